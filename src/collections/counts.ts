// Adding to, combining and comparing counts, by the rules of Python's Counter.

import { ABSENT } from "../../assembly/abi.js";
import { kindOf, NATIVE_MAP, PLAIN } from "../keys/classify.js";
import { describeValue } from "../keys/describe.js";
import type { EncodedKey } from "../keys/encoded-key.js";
import { addAll, BulkLoad, checkIterable } from "../store/bulk-load.js";
import { COUNTS } from "../store/entries.js";
import type { Store } from "../store/store.js";
import { ENTRIES, storeIteratedBy, visitKeys } from "../store/transfer.js";
import { eachPair, rekeyed } from "./shared.js";

export function checkCount(count: unknown): asserts count is number {
  if (Number.isFinite(count)) return;
  const problem = `a count must be a finite number, not ${describeValue(count)}`;
  throw typeof count === "number" ? new RangeError(problem) : new TypeError(problem);
}

/** So small an amount cannot take any finite count to infinity, so the sum needs no check and can wait. */
export function isSmall(amount: unknown): amount is number {
  return typeof amount === "number" && Math.abs(amount) <= Number.MAX_SAFE_INTEGER;
}

/** `amount` is finite. Adding 0 to it turns -0 into 0. */
export function addCount(store: Store, key: EncodedKey, amount: number): void {
  if (Math.abs(amount) <= Number.MAX_SAFE_INTEGER) {
    store.writeKey(key, amount + 0);
    return;
  }
  const entry = store.insertKey(key, amount);
  if (entry < 0) return;
  const count = countAt(store, entry);
  if (!Number.isFinite(count + amount)) throw new RangeError(`a count of ${count} plus ${amount} is not finite`);
  store.entries.setValueAt(entry, count + amount);
}

export function countAt(store: Store, entry: number): number {
  return entry === ABSENT ? 0 : (store.valueAt(entry) as number);
}

/** Whether `items` is a Counter, HashMap or Map, and so is read as counts. */
function holdsCounts(items: Iterable<unknown>): boolean {
  return storeIteratedBy(items, ENTRIES) !== undefined || kindOf(items) === NATIVE_MAP;
}

export function addEntries(caller: string, store: Store, entries: Iterable<unknown>, sign: number): void {
  const add = (key: EncodedKey, count: unknown): void => {
    checkCount(count);
    addCount(store, key, sign * count);
  };
  const source = storeIteratedBy(entries, ENTRIES);
  if (source !== undefined) {
    visitKeys(source, store, add);
  } else {
    eachPair(caller, entries, (item, count) => {
      checkCount(count);
      if (isSmall(count)) return store.write(item, sign * count + 0);
      const key = store.encode(item);
      add(key, count);
      key.release();
    });
  }
  store.flush();
}

export function addItems(caller: string, store: Store, items: unknown, sign: number): void {
  if (kindOf(items) === PLAIN && !(Symbol.iterator in (items as object))) {
    throw new TypeError(`${caller} needs an iterable; for an object of counts, pass new Map(Object.entries(counts))`);
  }
  checkIterable(caller, items);
  if (holdsCounts(items)) addEntries(caller, store, items, sign);
  else addAll(new BulkLoad(store, undefined, sign), items);
}

/** The other side of an operation, under the equality of `store`. */
export function countsOf(caller: string, store: Store, other: unknown): Store {
  const entries = other as Iterable<unknown>;
  if (typeof entries?.[Symbol.iterator] !== "function" || !holdsCounts(entries)) {
    throw new TypeError(`${caller} needs a Counter, or a map of counts, not ${describeValue(other)}`);
  }
  const isCounter = storeIteratedBy(entries, ENTRIES)?.holds === COUNTS;
  return rekeyed(store, isCounter ? other : undefined, (copy) => addEntries(caller, copy, entries, 1));
}

/** The positive results of `operate`, for the keys of `store` and then for those that only `other` has. */
export function combine(
  store: Store,
  other: Store | undefined,
  operate: (mine: number, theirs: number) => number,
): Store {
  const result = store.emptyLike();
  eachCountPair(store, other, (mine, theirs, key) => {
    const count = operate(mine, theirs);
    if (count > 0) addCount(result, key, count);
    return false;
  });
  return result;
}

/** Whether `holds` for every key of either side, where an absent key counts 0. */
export function everyCount(store: Store, other: Store, holds: (mine: number, theirs: number) => boolean): boolean {
  return !eachCountPair(store, other, (mine, theirs) => !holds(mine, theirs));
}

function eachCountPair(
  store: Store,
  other: Store | undefined,
  visit: (mine: number, theirs: number, key: EncodedKey) => boolean,
): boolean {
  const stopped = visitKeys(store, store, (key, mine) =>
    visit(mine as number, other === undefined ? 0 : countAt(other, other.findKey(key)), key),
  );
  if (stopped || other === undefined) return stopped;
  return visitKeys(other, store, (key, theirs) => {
    return store.findKey(key) === ABSENT && visit(0, theirs as number, key);
  });
}
