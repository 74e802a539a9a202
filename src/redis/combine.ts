// Combines a batch in a local table, so that each distinct key is encoded and sent once. All user code runs here.

import { INSERT } from "../../assembly/abi.js";
import { loadBy } from "../bulk/load.js";
import { addItems } from "../collections/counts.js";
import { GrowingArray } from "../collections/growing-array.js";
import { openStore } from "../collections/options.js";
import { kindOf, NATIVE_MAP } from "../keys/classify.js";
import { describeValue } from "../keys/describe.js";
import type { Selection } from "../keys/selection.js";
import { rememberedKey } from "../portable/remembered-key.js";
import { preview, Unportable } from "../portable/unportable.js";
import { BulkLoad, checkIterable, isIndexable, knownLength } from "../store/bulk-load.js";
import { COUNTS } from "../store/entries.js";
import type { Store } from "../store/store.js";
import { ENTRIES, storeIteratedBy } from "../store/transfer.js";
import { type KeyCodec, KeyList } from "./key-list.js";

export interface Grouped<Item> {
  /** The distinct keys, in first-seen order. */
  readonly keys: KeyList;
  /** For each of them, the first item that had it. */
  readonly firsts: Item[];
  /** For each item, the index of its key. */
  readonly codes: Uint32Array;
}

export function group<Item>(
  caller: string,
  codec: KeyCodec,
  items: Iterable<Item>,
  selection: Selection | undefined,
): Grouped<Item> {
  checkIterable(caller, items);
  const store = openStore(caller, undefined, COUNTS);
  const indexed = isIndexable(items) ? items : undefined;
  const codes = new GrowingArray(Uint32Array, knownLength(items));
  const firsts: Item[] = [];
  let position = 0;
  const accept = (entry: number, item: unknown): void => {
    const code = store.entries.ordinalAt(entry);
    if (code === firsts.length) firsts.push((indexed === undefined ? item : indexed[position]) as Item);
    codes.push(code);
    position++;
  };
  // Only a plain iterable has its items handed to `accept`.
  const source = indexed ?? { [Symbol.iterator]: () => items[Symbol.iterator]() };
  loadBy(new BulkLoad(store, { operation: INSERT, accept }), source, selection);
  const keys = new KeyList();
  store.eachEntry((entry) => keys.push(codec.encode(caller, keyAt(caller, store, entry))));
  return { keys, firsts, codes: codes.finish() };
}

/** Counts the items, or takes the counts of a Counter, HashMap or Map. A key may then come twice, as a Map's can. */
export function tally(caller: string, codec: KeyCodec, items: Iterable<unknown>): KeyList {
  const keys = new KeyList();
  const amounts: number[] = [];
  const add = (key: unknown, amount: unknown): void => {
    checkAmount(caller, key, amount);
    keys.push(codec.encode(caller, key));
    amounts.push(amount + 0);
  };
  const addStored = (store: Store): void => {
    store.eachEntry((entry) => {
      const amount = store.entries.valueAt(entry);
      add(keyAt(caller, store, entry), amount);
    });
  };

  const given = typeof items?.[Symbol.iterator] === "function" ? storeIteratedBy(items, ENTRIES) : undefined;
  if (given?.keying.itemsAreKeys) {
    addStored(given);
  } else if (given !== undefined || kindOf(items) === NATIVE_MAP) {
    for (const [key, amount] of items as Iterable<[unknown, unknown]>) add(key, amount);
  } else {
    const store = openStore(caller, undefined, COUNTS);
    addItems(caller, store, items, 1);
    addStored(store);
  }
  keys.amounts = amounts;
  return keys;
}

function checkAmount(caller: string, key: unknown, amount: unknown): asserts amount is number {
  if (Number.isSafeInteger(amount)) return;
  const problem = `the count of ${preview(key)} must be a whole number below 2^53, not ${describeValue(amount)}`;
  throw new (typeof amount === "number" ? RangeError : TypeError)(`${caller}: ${problem}`);
}

function keyAt(caller: string, store: Store, entry: number): unknown {
  try {
    return rememberedKey(store, entry);
  } catch (error) {
    throw error instanceof Unportable ? error.toError(caller, "key", store.entries.retainedAt(entry)) : error;
  }
}
