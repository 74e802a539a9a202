// Adding to, combining and comparing counts, by the rules of Python's Counter.

import { ABSENT } from "../../assembly/abi.js";
import { kindOf, NATIVE_MAP, PLAIN } from "../keys/classify.js";
import { describeValue } from "../keys/describe.js";
import type { Encoder } from "../keys/encode.js";
import { checkIterable, Feed } from "../store/feed.js";
import type { KeyStore } from "../store/store.js";
import { ADD_COUNTS } from "../store/task.js";
import { ENTRIES, storeIteratedBy, visitKeys } from "../store/transfer.js";
import { eachPair, rekeyed } from "./shared.js";

export function checkCount(count: unknown): asserts count is number {
  if (Number.isFinite(count)) return;
  const problem = `a count must be a finite number, not ${describeValue(count)}`;
  throw typeof count === "number" ? new RangeError(problem) : new TypeError(problem);
}

export function addCount(store: KeyStore, item: unknown, encode: Encoder, amount: unknown): void {
  // So small an amount cannot take any finite count to infinity, so the sum needs no check and can wait.
  if (typeof amount === "number" && Math.abs(amount) <= Number.MAX_SAFE_INTEGER) {
    store.submit(ADD_COUNTS, item, encode, amount);
    return;
  }
  checkCount(amount);
  store.submitNow(ADD_COUNTS, item, encode, amount);
}

export function countOf(store: KeyStore, item: unknown, encode: Encoder): number {
  const entry = store.find(item, encode);
  return entry === ABSENT ? 0 : store.table.countOf(entry);
}

/** Whether `items` is a Counter, HashMap or Map, and so is read as counts. */
function holdsCounts(items: Iterable<unknown>): boolean {
  return storeIteratedBy(items, ENTRIES) !== undefined || kindOf(items) === NATIVE_MAP;
}

export function addEntries(caller: string, store: KeyStore, entries: Iterable<unknown>, sign: number): void {
  const add = (item: unknown, encode: Encoder, count: unknown): void => {
    checkCount(count);
    addCount(store, item, encode, sign * count);
  };
  const source = storeIteratedBy(entries, ENTRIES);
  if (source === undefined) eachPair(caller, entries, (key, count) => add(key, store.keying.encode, count));
  else visitKeys(source, store, add);
  store.settle();
}

export function addItems(caller: string, store: KeyStore, items: unknown, sign: number): void {
  if (kindOf(items) === PLAIN && !(Symbol.iterator in (items as object))) {
    throw new TypeError(`${caller} needs an iterable; for an object of counts, pass new Map(Object.entries(counts))`);
  }
  checkIterable(caller, items);
  if (holdsCounts(items)) addEntries(caller, store, items, sign);
  else new Feed(store, ADD_COUNTS, sign).all(items);
}

/** The other side of an operation, under the equality of `store`. */
export function countsOf(caller: string, store: KeyStore, other: unknown): KeyStore {
  const entries = other as Iterable<unknown>;
  if (typeof entries?.[Symbol.iterator] !== "function" || !holdsCounts(entries)) {
    throw new TypeError(`${caller} needs a Counter, or a map of counts, not ${describeValue(other)}`);
  }
  const isCounter = storeIteratedBy(entries, ENTRIES)?.counted;
  return rekeyed(store, isCounter ? other : undefined, (copy) => addEntries(caller, copy, entries, 1));
}

/** The positive results of `operate`, for the keys of `store` and then for those that only `other` has. */
export function combine(
  store: KeyStore,
  other: KeyStore | undefined,
  operate: (mine: number, theirs: number) => number,
): KeyStore {
  const result = store.emptyLike();
  eachCountPair(store, other, (mine, theirs, item, encode) => {
    const count = operate(mine, theirs);
    if (count > 0) addCount(result, item, encode, count);
    return false;
  });
  return result;
}

/** Whether `holds` for every key of either side, where an absent key counts 0. */
export function everyCount(
  store: KeyStore,
  other: KeyStore,
  holds: (mine: number, theirs: number) => boolean,
): boolean {
  return !eachCountPair(store, other, (mine, theirs) => !holds(mine, theirs));
}

function eachCountPair(
  store: KeyStore,
  other: KeyStore | undefined,
  visit: (mine: number, theirs: number, item: unknown, encode: Encoder) => boolean,
): boolean {
  const stopped = visitKeys(store, store, (item, encode, mine) =>
    visit(mine as number, other === undefined ? 0 : countOf(other, item, encode), item, encode),
  );
  if (stopped || other === undefined) return stopped;
  return visitKeys(other, store, (item, encode, theirs) => {
    return store.find(item, encode) === ABSENT && visit(0, theirs as number, item, encode);
  });
}
