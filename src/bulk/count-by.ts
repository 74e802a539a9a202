import { Counter } from "../collections/counter.js";
import { asOptions, openStore } from "../collections/options.js";
import type { NameIn, ValueAt } from "../keys/paths.js";
import type { Instances } from "../keys/rules.js";
import { select } from "../keys/selection.js";
import { BulkLoad, checkIterable } from "../store/bulk-load.js";
import { COUNTS } from "../store/entries.js";
import { optionsFrom } from "./arguments.js";
import { BLANK, type BlankKeys, keysOrBlank } from "./blank-keys.js";
import { loadBy } from "./load.js";
import { Rows, TALLY } from "./rows.js";

export type KeyOptions = { instances?: Instances | undefined; blankKeys?: BlankKeys | undefined };
export type OrOption<By> = By | ({ by: By } & KeyOptions);

/**
 * Counts the items, into a `Counter` with copied keys. A map's items are its entries.
 *
 * @example
 * countBy(new Int32Array([7, 7, 8])).get(7); // 2
 */
export function countBy<Item>(items: Iterable<Item>, options?: { by?: undefined } & KeyOptions): Counter<Item>;
/** Counts the items by the value of one field. */
export function countBy<Item, Name extends keyof Item & (string | number)>(
  items: Iterable<Item>,
  by: OrOption<Name>,
): Counter<Item[Name]>;
/** Counts the items by the value at a dotted path. */
export function countBy<Item, Name extends NameIn<Item>>(
  items: Iterable<Item>,
  by: OrOption<Name>,
): Counter<ValueAt<Item, Name>>;
/**
 * Counts the items by several fields. Each key is an object of those fields, in that order.
 *
 * @example
 * countBy(flights, ["origin", "destination"]).mostCommon(10);
 */
export function countBy<Item, Name extends keyof Item & (string | number)>(
  items: Iterable<Item>,
  by: OrOption<readonly Name[]>,
): Counter<{ [Field in Name]: Item[Field] }>;
/** The same where some are dotted paths, each of which is one name in the key. */
export function countBy<Item, Name extends NameIn<Item>>(
  items: Iterable<Item>,
  by: OrOption<readonly Name[]>,
): Counter<{ [Field in Name]: ValueAt<Item, Field> }>;
/** Counts the items by what a function gives for each. */
export function countBy<Item, Key>(items: Iterable<Item>, by: OrOption<(item: Item) => Key>): Counter<Key>;
export function countBy(items: Iterable<unknown>, argument?: unknown, ...more: unknown[]): Counter<unknown> {
  checkIterable("countBy", items);
  const { by, instances, blankKeys } = optionsFrom("countBy", [argument, ...more], ["by", "instances", "blankKeys"]);
  const selection = by === undefined ? undefined : select("countBy", by);
  const store = openStore("countBy", { instances }, COUNTS);
  store.entries.layout = selection?.layout;
  const keyOf = keysOrBlank("countBy", selection, blankKeys);
  const tally = keyOf === undefined && items instanceof Rows ? items[TALLY](selection) : undefined;
  store.entries.layout ??= tally?.layout;
  if (tally !== undefined) for (const [key, count] of tally.counts) store.write(key, count);
  else if (keyOf === undefined) loadBy(new BulkLoad(store), items, selection);
  else loadBy(new BulkLoad(store), filledKeys(items, keyOf), undefined);
  return new Counter(undefined, asOptions(store));
}

function* filledKeys(items: Iterable<unknown>, keyOf: (item: unknown) => unknown): Generator<unknown> {
  for (const item of items) {
    const key = keyOf(item);
    if (key !== BLANK) yield key;
  }
}
