import { ABSENT } from "../../assembly/abi.js";
import { pinHiddenClass } from "../engine/hidden-classes.js";
import { describeValue } from "../keys/describe.js";
import { FREEZE_MAP } from "../keys/refusals.js";
import { checkIterable } from "../store/bulk-load.js";
import { COUNTS } from "../store/entries.js";
import type { Store } from "../store/store.js";
import { ENTRIES, KEYS, STORE } from "../store/transfer.js";
import {
  addCount,
  addEntries,
  addItems,
  checkCount,
  combine,
  countAt,
  countsOf,
  everyCount,
  isSmall,
} from "./counts.js";
import { iterate, VALUES } from "./iterator.js";
import { asOptions, type CollectionOptions, openStore, unusedStore } from "./options.js";
import { rank } from "./ranking.js";
import * as shared from "./shared.js";

/** Items to count, or a `Counter`, `HashMap` or `Map`, which is read as counts. */
export type Countable<Key> = ReadonlyMap<Key, number> | Iterable<Key>;

/**
 * Counts keys that compare by value, as Python's `Counter` does. It iterates `[key, count]`. A count may be any
 * finite number, and whole ones are exact up to 2^53.
 *
 * @example
 * new Counter("banana").mostCommon(2); // [["a", 3], ["n", 2]]
 */
export class Counter<Key> implements ReadonlyMap<Key, number> {
  readonly #store: Store;
  /** The same function as `entries`. */
  declare [Symbol.iterator]: () => MapIterator<[Key, number]>;
  declare readonly [Symbol.toStringTag]: string;

  /** Starts from the counts in a `Counter`, `HashMap` or `Map`. */
  constructor(counts: ReadonlyMap<Key, number>, options?: CollectionOptions<Key>);
  /** Counts the items. */
  constructor(items?: Iterable<Key> | null, options?: CollectionOptions<Key>);
  constructor(items: Countable<Key> | null = null, options?: CollectionOptions<Key>) {
    shared.exposeContents(this);
    this.#store = openStore("Counter", options, COUNTS);
    if (items !== null) addItems("new Counter", this.#store, items, 1);
  }

  /** From `[key, count]` pairs, such as `[...counter]`. The counts of equal keys add up. */
  static fromEntries<Key>(entries: Iterable<readonly [Key, number]>, options?: CollectionOptions<Key>): Counter<Key> {
    checkIterable("Counter.fromEntries", entries);
    const counter = new Counter<Key>(undefined, options);
    addEntries("Counter.fromEntries", counter.#store, entries, 1);
    return counter;
  }

  /** @internal */
  get [STORE](): Store | undefined {
    return #store in this ? this.#store : undefined;
  }

  /** The number of keys, those with a count of zero or less included. */
  get size(): number {
    return this.#store.size;
  }

  /** The count, or 0 for an absent key, which stays absent. */
  get(key: Key): number {
    return countAt(this.#store, this.#store.find(key));
  }

  /** Sets the count. */
  set(key: Key, count: number): this {
    const store = this.#store;
    checkCount(count);
    const entry = store.insert(key, count + 0);
    if (entry > 0) store.setValueAt(entry, count + 0);
    return this;
  }

  /** Adds `amount` to the count. */
  add(key: Key, amount: number = 1): this {
    const store = this.#store;
    if (isSmall(amount)) {
      store.write(key, amount + 0);
    } else {
      checkCount(amount);
      const encoded = store.encode(key);
      addCount(store, encoded, amount);
      encoded.release();
    }
    return this;
  }

  /** Counts every item, or adds the counts of a `Counter`, `HashMap` or `Map`. */
  addAll(items: Countable<Key>): this {
    addItems("addAll", this.#store, items, 1);
    return this;
  }

  /** The opposite of `addAll`. Counts may go to zero and below, and their keys stay. */
  subtractAll(items: Countable<Key>): this {
    addItems("subtractAll", this.#store, items, -1);
    return this;
  }

  /** Whether the key is there, whatever its count. */
  has(key: Key): boolean {
    return this.#store.find(key) !== ABSENT;
  }

  /** Removes the key, and tells whether it was there. */
  delete(key: Key): boolean {
    return this.#store.delete(key);
  }

  /** Removes every key. */
  clear(): void {
    this.#store.clear();
  }

  /** The stored key that equals this one, or `undefined`. */
  getKey(key: Key): Key | undefined {
    return shared.getKey(this.#store, key) as Key | undefined;
  }

  /** `has` for many keys at once, and faster: 1 where a key is there, else 0. */
  hasEach(keys: Iterable<Key>): Uint8Array {
    return shared.hasEach(this.#store, keys);
  }

  /** The sum of the counts. */
  total(): number {
    let total = 0;
    for (const count of iterate<number>(this.#store, VALUES)) total += count;
    return total;
  }

  /** The `n` highest counts, or all of them, highest first. Ties keep the order in which they were first seen. */
  mostCommon(n: number = Number.POSITIVE_INFINITY): [Key, number][] {
    const store = this.#store;
    if (typeof n !== "number" || Math.trunc(n) !== n) {
      throw new TypeError(`mostCommon needs a whole number, not ${describeValue(n)}`);
    }
    return Array.from(rank(store, Math.max(n, 0)), (entry) => [
      store.entries.keyAt(entry) as Key,
      countAt(store, entry),
    ]);
  }

  /** Each key, as often as its count. Counts of zero or less give nothing, and a fraction is a `TypeError`. */
  elements(): IterableIterator<Key> {
    return repeat(iterate<[Key, number]>(this.#store, ENTRIES));
  }

  /** The sums. Like Python's operators, this and the next five keep only positive counts. */
  plus(other: ReadonlyMap<Key, number>): Counter<Key> {
    return this.#combined(countsOf("plus", this.#store, other), (mine, theirs) => mine + theirs);
  }

  /** The differences that are positive. */
  minus(other: ReadonlyMap<Key, number>): Counter<Key> {
    return this.#combined(countsOf("minus", this.#store, other), (mine, theirs) => mine - theirs);
  }

  /** The higher of each two counts, where positive. */
  union(other: ReadonlyMap<Key, number>): Counter<Key> {
    return this.#combined(countsOf("union", this.#store, other), Math.max);
  }

  /** The lower of each two counts, where positive. */
  intersection(other: ReadonlyMap<Key, number>): Counter<Key> {
    return this.#combined(countsOf("intersection", this.#store, other), Math.min);
  }

  /** The positive counts: Python's `+counter`. */
  positive(): Counter<Key> {
    return this.#combined(undefined, (mine) => mine);
  }

  /** The negative counts, made positive: Python's `-counter`. */
  negated(): Counter<Key> {
    return this.#combined(undefined, (mine) => -mine);
  }

  #combined(other: Store | undefined, operate: (mine: number, theirs: number) => number): Counter<Key> {
    return new Counter<Key>(undefined, asOptions(combine(this.#store, other, operate)));
  }

  /** Whether no count is higher than the other's. An absent key counts 0. */
  isSubsetOf(other: ReadonlyMap<Key, number>): boolean {
    return everyCount(this.#store, countsOf("isSubsetOf", this.#store, other), (mine, theirs) => mine <= theirs);
  }

  /** Whether no count is lower than the other's. An absent key counts 0. */
  isSupersetOf(other: ReadonlyMap<Key, number>): boolean {
    return everyCount(this.#store, countsOf("isSupersetOf", this.#store, other), (mine, theirs) => mine >= theirs);
  }

  /** Whether `other` is a `Counter` with the same counts, in any order. An absent key counts 0. */
  equals(other: unknown): boolean {
    const store = this.#store;
    return (
      other instanceof Counter && everyCount(store, countsOf("equals", store, other), (mine, theirs) => mine === theirs)
    );
  }

  /** The keys, live and in insertion order. */
  keys(): MapIterator<Key> {
    return iterate(this.#store, KEYS);
  }

  /** The counts, live and in insertion order. */
  values(): MapIterator<number> {
    return iterate(this.#store, VALUES);
  }

  /** The `[key, count]` pairs, live and in insertion order. */
  entries(): MapIterator<[Key, number]> {
    return iterate(this.#store, ENTRIES);
  }

  /** Calls back for each key, live and in insertion order. */
  forEach(callback: (count: number, key: Key, counter: Counter<Key>) => void, thisArg: unknown = undefined): void {
    shared.forEach(this.#store, ENTRIES, this, callback, thisArg);
  }

  /** A copy with the same options. */
  clone(): Counter<Key> {
    return new Counter<Key>(undefined, asOptions(this.#store.clone()));
  }

  /** The kept key objects that have changed since they were added. Copied keys cannot change. */
  mutatedKeys(): Key[] {
    return shared.mutatedKeys(this.#store) as Key[];
  }

  /** Size, memory, and probe lengths, which expose a weak `hashCode`. Reads the whole table. */
  stats(): shared.CollectionStats {
    return shared.stats(this.#store);
  }

  /** The entries as an array, which `Counter.fromEntries` takes back. */
  toJSON(): [Key, number][] {
    return shared.copiedItems(this) ?? [...iterate<[Key, number]>(this.#store, ENTRIES)];
  }

  static {
    pinHiddenClass(new Counter(null, asOptions(unusedStore())));
    shared.finishPrototype(Counter.prototype, "Counter", ENTRIES, FREEZE_MAP);
  }
}

function* repeat<Key>(entries: Iterable<[Key, number]>): Generator<Key, undefined> {
  for (const [key, count] of entries) {
    if (!Number.isInteger(count)) throw new TypeError(`elements cannot repeat a key ${count} times`);
    for (let i = 0; i < count; i++) yield key;
  }
}
