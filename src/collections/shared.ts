// What the three collections do alike. Each has its own thin method over these,
// so that a method refuses a receiver of another class, as native ones do.

import { ABSENT, FIND } from "../../assembly/abi.js";
import { describeValue } from "../keys/describe.js";
import { sameKeying } from "../keys/keying.js";
import { checkFunction } from "../keys/options.js";
import { WAY_OUT } from "../keys/refusals.js";
import { BulkLoad, checkIterable, knownLength } from "../store/bulk-load.js";
import { hasChanged, retainedOf } from "../store/remembered.js";
import type { Store } from "../store/store.js";
import { ENTRIES, GIVES, KEYS, storeOf } from "../store/transfer.js";
import { GrowingArray } from "./growing-array.js";
import { INSPECT, inspector } from "./inspect.js";
import { iterate } from "./iterator.js";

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

/**
 * Jest prints a diff from copies, by their `toJSON`. A copy has no private fields, but it has what each getter gave,
 * as a property of its own.
 */
const ITEMS = Symbol();

/** The items, if this is such a copy. */
export function copiedItems<Item>(collection: Iterable<Item>): Item[] | undefined {
  return Object.getOwnPropertyDescriptor(collection, ITEMS)?.value;
}

const CONTENTS = Symbol("contents");

/** Node's `assert` compares own properties, and the only getters that it reads are an error's, such as `cause`. */
class Contents {
  readonly #owner: ReadonlyMap<unknown, unknown>;

  constructor(owner: object) {
    this.#owner = owner as ReadonlyMap<unknown, unknown>;
  }

  get cause(): unknown {
    return new Map(this.#owner.entries());
  }

  get [Symbol.toStringTag](): string {
    return "Contents";
  }

  static {
    Object.setPrototypeOf(Contents.prototype, Error.prototype);
  }
}

export function exposeContents(collection: object, source: object = collection): void {
  (collection as Record<symbol, unknown>)[CONTENTS] = new Contents(source);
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
    [ITEMS]: {
      get() {
        return [...this];
      },
    },
  });
  if (gives === KEYS) Object.defineProperty(prototype, "keys", { value: iterator, ...method });
}

export function getKey(store: Store, key: unknown): unknown {
  const entry = store.find(key);
  return entry === ABSENT ? undefined : store.keyAt(entry);
}

/** Looks up many keys in batches, and tells `accept` each one's entry, or ABSENT. */
export function findEach(caller: string, store: Store, keys: unknown, accept: (entry: number) => void): void {
  checkIterable(caller, keys);
  new BulkLoad(store, { operation: FIND, accept }).all(keys);
}

export function hasEach(store: Store, keys: unknown): Uint8Array {
  checkIterable("hasEach", keys);
  const flags = new GrowingArray(Uint8Array, knownLength(keys));
  findEach("hasEach", store, keys, (entry) => flags.push(entry === ABSENT ? 0 : 1));
  return flags.finish();
}

export function forEach(store: Store, gives: number, collection: object, callback: unknown, thisArg: unknown): void {
  checkFunction("forEach: the callback", callback);
  const call = callback as (...args: unknown[]) => void;
  if (gives === KEYS) for (const key of iterate(store, KEYS)) call.call(thisArg, key, key, collection);
  else for (const pair of iterate<unknown[]>(store, ENTRIES)) call.call(thisArg, pair[1], pair[0], collection);
}

export function mutatedKeys(store: Store): unknown[] {
  const mutated: unknown[] = [];
  store.eachEntry((entry) => {
    const key = store.entries.recall(entry);
    if (hasChanged(store.keying, key)) mutated.push(retainedOf(store.keying, key));
    key.release();
  });
  return mutated;
}

export function stats(store: Store): CollectionStats {
  const { size } = store;
  let total = 0;
  let maxProbeLength = 0;
  const bytes = store.measure((length) => {
    total += length;
    maxProbeLength = Math.max(maxProbeLength, length);
  });
  return { size, bytes, meanProbeLength: size === 0 ? 0 : total / size, maxProbeLength };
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
export function rekeyed(store: Store, other: unknown, fill: (copy: Store) => void): Store {
  const theirs = storeOf(other);
  if (theirs !== undefined && sameKeying(store.keying, theirs.keying)) return theirs;
  const copy = store.emptyLike();
  fill(copy);
  return copy;
}
