// What the three collections do alike. Each has its own thin method over these,
// so that a method refuses a receiver of another class, as native ones do.

import { ABSENT, FIND, NO_ORDINAL } from "../../assembly/abi.js";
import { describeValue } from "../keys/describe.js";
import { sameKeying } from "../keys/keying.js";
import { checkFunction } from "../keys/options.js";
import { WAY_OUT } from "../keys/refusals.js";
import { checkIterable, Feed, knownLength } from "../store/feed.js";
import { GrowingArray } from "../store/growing-array.js";
import type { KeyStore } from "../store/store.js";
import { ENTRIES, GIVES, KEYS, storeOf } from "../store/transfer.js";
import { INSPECT, inspector } from "./inspect.js";

/** What `stats()` reports. */
export interface CollectionStats {
  /** The number of keys. */
  size: number;
  /** The WebAssembly memory that the index and the entries fill. Values and kept objects are not counted. */
  bytes: number;
  /** The buckets read plus the other keys compared, to find a key. Near 1.1 with a good hash; 0 when empty. */
  meanProbeLength: number;
  /** The same for the key that is hardest to find. */
  maxProbeLength: number;
}

/** Gives a collection's prototype what a class body cannot: aliases that are the same function, and hidden members. */
export function finishPrototype(prototype: object, name: string, gives: number, wayOut: string): void {
  const iterator = Reflect.get(prototype, gives === KEYS ? "values" : "entries");
  Object.defineProperty(iterator, GIVES, { value: gives });
  const method = { writable: true, configurable: true };
  Object.defineProperties(prototype, {
    [Symbol.iterator]: { value: iterator, ...method },
    [Symbol.toStringTag]: { value: name, configurable: true },
    [INSPECT]: { value: inspector(gives === ENTRIES), ...method },
    [WAY_OUT]: { value: wayOut },
  });
  if (gives === KEYS) Object.defineProperty(prototype, "keys", { value: iterator, ...method });
}

export function has(store: KeyStore, key: unknown): boolean {
  return store.find(key, store.keying.encode) !== ABSENT;
}

export function getKey(store: KeyStore, key: unknown): unknown {
  const entry = store.find(key, store.keying.encode);
  return entry === ABSENT ? undefined : store.keyAt(entry);
}

/** Looks up many keys in batches, and tells `accept` each one's ordinal, or NO_ORDINAL. */
export function findEach(caller: string, store: KeyStore, keys: unknown, accept: (ordinal: number) => void): void {
  checkIterable(caller, keys);
  new Feed(store, { operation: FIND, accept }).all(keys);
}

export function hasEach(store: KeyStore, keys: unknown): Uint8Array {
  checkIterable("hasEach", keys);
  const flags = new GrowingArray(Uint8Array, knownLength(keys));
  findEach("hasEach", store, keys, (ordinal) => flags.push(ordinal === NO_ORDINAL ? 0 : 1));
  return flags.finish();
}

/** Walks the entries live. `visit` may run user code once it has read what it needs of its entry. */
export function eachEntry(store: KeyStore, visit: (entry: number) => void): void {
  const cursor = store.cursor();
  for (let entry = store.next(cursor); entry !== ABSENT; entry = store.next(cursor)) visit(entry);
}

export function forEach(store: KeyStore, gives: number, collection: object, callback: unknown, thisArg: unknown): void {
  checkFunction("forEach: the callback", callback);
  eachEntry(store, (entry) => {
    const key = store.keyAt(entry);
    (callback as (...args: unknown[]) => void).call(
      thisArg,
      gives === KEYS ? key : store.valueAt(entry),
      key,
      collection,
    );
  });
}

export function mutatedKeys(store: KeyStore): unknown[] {
  const mutated: unknown[] = [];
  eachEntry(store, (entry) => {
    const original = store.originalAt(entry);
    if (store.hasChanged(entry)) mutated.push(original);
  });
  return mutated;
}

export function stats(store: KeyStore): CollectionStats {
  const { size, table } = store;
  let total = 0;
  let maxProbeLength = 0;
  eachEntry(store, (entry) => {
    const length = table.probeLength(entry);
    total += length;
    maxProbeLength = Math.max(maxProbeLength, length);
  });
  return { size, bytes: table.bytes, meanProbeLength: size === 0 ? 0 : total / size, maxProbeLength };
}

/** Calls `add` with the two halves of each entry, closing the iterator on an error as `new Map(entries)` does. */
export function eachPair(
  caller: string,
  entries: Iterable<unknown>,
  add: (key: unknown, value: unknown) => void,
): void {
  for (const entry of entries) {
    if (Object(entry) !== entry) {
      throw new TypeError(`${caller} needs [key, value] entries, not ${describeValue(entry)}`);
    }
    add((entry as unknown[])[0], (entry as unknown[])[1]);
  }
}

/** As in native collections, a key of -0 is 0. */
export function canonical<Key>(key: Key): Key {
  return key === 0 ? (0 as Key) : key;
}

/** The store of `other` if it compares keys as `store` does, or else one that does, which `fill` has filled. */
export function rekeyed(store: KeyStore, other: unknown, fill: (copy: KeyStore) => void): KeyStore {
  const theirs = storeOf(other);
  if (theirs !== undefined && sameKeying(store.keying, theirs.keying)) return theirs;
  const copy = store.emptyLike();
  fill(copy);
  return copy;
}
