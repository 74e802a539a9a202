import { INSERT } from "../../assembly/abi.js";
import { GrowingArray } from "../collections/growing-array.js";
import { HashMap } from "../collections/hash-map.js";
import { asOptions, openStore } from "../collections/options.js";
import { builderFor } from "../keys/object-builder.js";
import type { NameIn, ValueAt } from "../keys/paths.js";
import type { Instances } from "../keys/rules.js";
import { select } from "../keys/selection.js";
import { ordinalsOf } from "../store/batches.js";
import { BulkLoad, checkIterable, isIndexable, knownLength } from "../store/bulk-load.js";
import { MAP_VALUES } from "../store/entries.js";
import { type Accumulator, accumulatorFor, Count } from "./accumulators.js";
import { optionsFrom } from "./arguments.js";
import { BLANK, keysOrBlank } from "./blank-keys.js";
import type { KeyOptions, OrOption } from "./count-by.js";
import { loadBy } from "./load.js";
import { checkOutputs, type Output, type Results, type ValueSource } from "./outputs.js";
import { Rows } from "./rows.js";
import { BLOCK_ITEMS, Gatherer, type ValueBlock } from "./value-block.js";

type OutputsOf<Item> = Record<string, Output<ValueSource<NoInfer<Item>>>>;

/**
 * Groups the items as `countBy` does, and gives each group an object with the names of `outputs`. An output is
 * "count", or `sum`, `mean`, `min`, `max` or `distinct` with a field name, a dotted path or a function.
 *
 * @example
 * aggregate(flights, ["origin", "destination"], { flights: "count", miles: { sum: "distance" } });
 */
export function aggregate<Item, Name extends NameIn<Item>, const Outputs extends OutputsOf<Item>>(
  items: Iterable<Item>,
  by: OrOption<readonly Name[]>,
  outputs: Outputs,
): HashMap<{ [Field in Name]: ValueAt<Item, Field> }, Results<Item, Outputs>>;
/** The same by the value of one field or dotted path. */
export function aggregate<Item, Name extends NameIn<Item>, const Outputs extends OutputsOf<Item>>(
  items: Iterable<Item>,
  by: OrOption<Name>,
  outputs: Outputs,
): HashMap<ValueAt<Item, Name>, Results<Item, Outputs>>;
/** The same by what a function gives for each item. */
export function aggregate<Item, Key, const Outputs extends OutputsOf<Item>>(
  items: Iterable<Item>,
  by: OrOption<(item: Item) => Key>,
  outputs: Outputs,
): HashMap<Key, Results<Item, Outputs>>;
/** The same by whole items. */
export function aggregate<Item, const Outputs extends OutputsOf<Item>>(
  items: Iterable<Item>,
  options: ({ by?: undefined } & KeyOptions) | undefined,
  outputs: Outputs,
): HashMap<Item, Results<Item, Outputs>>;
export function aggregate(
  items: Iterable<unknown>,
  argument: unknown,
  given: unknown,
  ...more: unknown[]
): HashMap<unknown, unknown> {
  checkIterable("aggregate", items);
  if (more.some((extra) => extra !== undefined))
    throw new TypeError(
      'aggregate takes three arguments; give several fields as a list, as in ["a", "b"], and options as { by, ... }',
    );
  const options = optionsFrom("aggregate", [argument], ["by", "instances", "blankKeys"]);
  const outputs = checkOutputs("aggregate", given);
  const instances = options.instances as Instances | undefined;
  const selection = options.by === undefined ? undefined : select("aggregate", options.by);
  const keyOf = keysOrBlank("aggregate", selection, options.blankKeys);
  const isReadByPosition = keyOf === undefined && (isIndexable(items) || items instanceof Rows);
  const takers = outputs.flatMap(([name, call]) =>
    call ? [[`aggregate: the output ${JSON.stringify(name)}`, call.source] as const] : [],
  );
  const gatherer = new Gatherer(takers, isReadByPosition ? items : undefined);
  const blocks = [...gatherer.blocks];
  const accumulators = outputs.map(([, call]) =>
    call ? accumulatorFor(call.name, blocks.shift() as ValueBlock, instances) : new Count(),
  );

  const store = openStore("aggregate", { instances, copyKeys: true }, MAP_VALUES);
  const { entries } = store;
  entries.layout = selection?.layout;
  const groups = new GrowingArray(Uint32Array, isReadByPosition ? knownLength(items) : BLOCK_ITEMS);
  const load = new BulkLoad(store, {
    operation: INSERT,
    accept: (entry) => groups.push(entries.ordinalAt(entry)),
    acceptAll(batch) {
      const ordinals = ordinalsOf(store, batch);
      for (let i = 0; i < batch.count; i++) groups.push(ordinals[i] as number);
      return true;
    },
  });
  const add = (block: Uint32Array): void => {
    for (const accumulator of accumulators) accumulator.add(block, store.size);
  };

  if (isReadByPosition) {
    loadBy(load, items, selection);
    const all = groups.finish();
    gatherer.eachBlock(items as unknown[], all.length, (from, length) => add(all.subarray(from, from + length)));
  } else {
    const endBlock = (): void => {
      store.flush();
      for (const block of gatherer.blocks) block.endBlock(groups.length);
      add(groups.finish());
      groups.length = 0;
    };
    loadBy(load, gathering(items, keyOf, gatherer, endBlock), keyOf === undefined ? selection : undefined);
    if (store.size > 0) for (const block of gatherer.blocks) block.checkFound();
  }

  const names = outputs.map(([name]) => name);
  const build = builderFor(names, names);
  const resultOf = (group: number, output: number): unknown => (accumulators[output] as Accumulator).resultOf(group);
  let group = 0;
  store.eachEntry((entry) => entries.setValueAt(entry, build(resultOf, group++)));
  return new HashMap(null, asOptions(store));
}

/** Gives the items, or their keys, and reads each one's values at once: an iterator may give one object many times. */
function* gathering(
  items: Iterable<unknown>,
  keyOf: ((item: unknown) => unknown) | undefined,
  gatherer: Gatherer,
  endBlock: () => void,
): Generator<unknown> {
  const one = [undefined as unknown];
  let [index, at] = [-1, 0];
  for (one[0] of items) {
    const key = keyOf === undefined ? one[0] : keyOf(one[0]);
    index++;
    if (key === BLANK) {
      for (const block of gatherer.blocks) block.lookAt(one[0]);
      continue;
    }
    gatherer.indexes[at] = index;
    gatherer.gather(one, 0, 1, at);
    yield key;
    at = (at + 1) % BLOCK_ITEMS;
    if (at === 0) endBlock();
  }
  endBlock();
}
