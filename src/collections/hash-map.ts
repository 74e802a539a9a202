import { ABSENT } from "../../assembly/abi.js";
import { pinHiddenClass } from "../engine/hidden-classes.js";
import { kindOf, NATIVE_MAP } from "../keys/classify.js";
import { equals } from "../keys/equals.js";
import { checkFunction } from "../keys/options.js";
import type { NameIn, ValueAt } from "../keys/paths.js";
import { FREEZE_MAP } from "../keys/refusals.js";
import { keyFunction } from "../keys/selection.js";
import { checkIterable } from "../store/bulk-load.js";
import { MAP_VALUES } from "../store/entries.js";
import type { Store } from "../store/store.js";
import { ENTRIES, KEYS, STORE, storeIteratedBy, visitKeys } from "../store/transfer.js";
import { iterate, VALUES } from "./iterator.js";
import { asOptions, type CollectionOptions, openStore, unusedStore } from "./options.js";
import * as shared from "./shared.js";

/**
 * A `Map` whose keys compare by value.
 *
 * @example
 * const grid = new HashMap<[number, number], string>();
 * grid.set([3, 4], "tree").get([3, 4]); // "tree"
 */
export class HashMap<Key, Value> implements ReadonlyMap<Key, Value> {
  readonly #store: Store;
  /** The same function as `entries`. */
  declare [Symbol.iterator]: () => MapIterator<[Key, Value]>;
  declare readonly [Symbol.toStringTag]: string;

  constructor(entries: Iterable<readonly [Key, Value]> | null = null, options?: CollectionOptions<Key>) {
    shared.exposeContents(this);
    this.#store = openStore("HashMap", options, MAP_VALUES);
    if (entries === null) return;
    // As with a native Map, a subclass's `set` sees the first entries too.
    const { set } = this;
    if (set === OWN_SET) {
      setAll("new HashMap", this.#store, entries);
      return;
    }
    checkFunction("new HashMap: `set`", set);
    checkIterable("new HashMap", entries);
    shared.eachPair("new HashMap", entries, (key, value) => set.call(this, key as Key, value as Value));
  }

  /** Groups items, in order, under the key that `keyOf` gives each. */
  static groupBy<Key, Item>(items: Iterable<Item>, keyOf: (item: Item, index: number) => Key): HashMap<Key, Item[]>;
  /** The same by the value of a field or a dotted path. */
  static groupBy<Item, Name extends NameIn<Item>>(
    items: Iterable<Item>,
    by: Name,
  ): HashMap<ValueAt<Item, Name>, Item[]>;
  /** The same by several. Each key is an object of those fields. */
  static groupBy<Item, Name extends NameIn<Item>>(
    items: Iterable<Item>,
    by: readonly Name[],
  ): HashMap<{ [Field in Name]: ValueAt<Item, Field> }, Item[]>;
  static groupBy(items: Iterable<unknown>, by: unknown, ...more: unknown[]): HashMap<unknown, unknown[]> {
    checkIterable("HashMap.groupBy", items);
    const keyOf = typeof by === "function" ? by : keyFunction("HashMap.groupBy", by, more);
    const groups = new HashMap<unknown, unknown[]>();
    const store = groups.#store;
    let index = 0;
    for (const item of items) {
      const entry = store.insert(keyOf(item, index++), undefined);
      if (entry < 0) store.setValueAt(-entry, [item]);
      else (store.valueAt(entry) as unknown[]).push(item);
    }
    return groups;
  }

  /** @internal */
  get [STORE](): Store | undefined {
    return #store in this ? this.#store : undefined;
  }

  /** The number of entries. */
  get size(): number {
    return this.#store.size;
  }

  /** The value of an equal key, or `undefined`. */
  get(key: Key): Value | undefined {
    const store = this.#store;
    const entry = store.find(key);
    return entry === ABSENT ? undefined : (store.valueAt(entry) as Value);
  }

  /** Sets the value. If an equal key is there already, that key stays. */
  set(key: Key, value: Value): this {
    this.#store.write(key, value);
    return this;
  }

  /** Whether an equal key is there. */
  has(key: Key): boolean {
    return this.#store.find(key) !== ABSENT;
  }

  /** Removes the entry, and tells whether there was one. */
  delete(key: Key): boolean {
    return this.#store.delete(key);
  }

  /** Removes every entry. */
  clear(): void {
    this.#store.clear();
  }

  /** The key's value, which is first set to `value` if the key is absent. */
  getOrInsert(key: Key, value: Value): Value {
    const store = this.#store;
    return store.valueAt(Math.abs(store.insert(key, value))) as Value;
  }

  /** The key's value, which is first set to `compute(key)` if the key is absent. */
  getOrInsertComputed(key: Key, compute: (key: Key) => Value): Value {
    const store = this.#store;
    checkFunction("getOrInsertComputed: the callback", compute);
    return store.update("ensure", key, () => compute(shared.canonical(key))) as Value;
  }

  /** Sets the value to `next(old)`, in one lookup, and returns it. `old` is `undefined` for an absent key. */
  update(key: Key, next: (old: Value | undefined) => Value): Value {
    const store = this.#store;
    checkFunction("update: the callback", next);
    return store.update("update", key, next as (old: unknown) => unknown) as Value;
  }

  /** Sets every entry, in order. */
  setAll(entries: Iterable<readonly [Key, Value]>): this {
    setAll("setAll", this.#store, entries);
    return this;
  }

  /** The stored key that equals this one, or `undefined`. */
  getKey(key: Key): Key | undefined {
    return shared.getKey(this.#store, key) as Key | undefined;
  }

  /** `get` for many keys at once, and faster. */
  getEach(keys: Iterable<Key>): (Value | undefined)[] {
    const { entries } = this.#store;
    const values: unknown[] = [];
    shared.findEach("getEach", this.#store, keys, (entry) => {
      values.push(entry === ABSENT ? undefined : entries.valueAt(entry));
    });
    return values as (Value | undefined)[];
  }

  /** `has` for many keys at once, and faster: 1 where a key is there, else 0. */
  hasEach(keys: Iterable<Key>): Uint8Array {
    return shared.hasEach(this.#store, keys);
  }

  /** The keys, live and in insertion order. */
  keys(): MapIterator<Key> {
    return iterate(this.#store, KEYS);
  }

  /** The values, live and in insertion order. */
  values(): MapIterator<Value> {
    return iterate(this.#store, VALUES);
  }

  /** The `[key, value]` pairs, live and in insertion order. */
  entries(): MapIterator<[Key, Value]> {
    return iterate(this.#store, ENTRIES);
  }

  /** Calls back for each entry, live and in insertion order. */
  forEach(callback: (value: Value, key: Key, map: HashMap<Key, Value>) => void, thisArg: unknown = undefined): void {
    shared.forEach(this.#store, ENTRIES, this, callback, thisArg);
  }

  /** A shallow copy with the same options. */
  clone(): HashMap<Key, Value> {
    return new HashMap<Key, Value>(undefined, asOptions(this.#store.clone()));
  }

  /** Whether `other` is a `HashMap` or `Map` with equal keys and equal values, in any order. */
  equals(other: unknown): boolean {
    const store = this.#store;
    if (!(other instanceof HashMap) && kindOf(other) !== NATIVE_MAP) return false;
    const map = other as ReadonlyMap<unknown, unknown>;
    if (map.size !== store.size) return false;
    const theirs = shared.rekeyed(store, map, (copy) => setAll("equals", copy, map));
    if (theirs.size !== store.size) return false;
    return !visitKeys(store, theirs, (key, value) => {
      const entry = theirs.findKey(key);
      return entry === ABSENT || !equals(value, theirs.entries.valueAt(entry));
    });
  }

  /** The kept key objects that have changed since they were added. Their entries are still under the old values. */
  mutatedKeys(): Key[] {
    return shared.mutatedKeys(this.#store) as Key[];
  }

  /** Size, memory, and probe lengths, which expose a weak `hashCode`. Reads the whole table. */
  stats(): shared.CollectionStats {
    return shared.stats(this.#store);
  }

  /** The entries as an array, which the constructor takes back. */
  toJSON(): [Key, Value][] {
    return shared.copiedItems(this) ?? [...iterate<[Key, Value]>(this.#store, ENTRIES)];
  }

  static {
    pinHiddenClass(new HashMap(null, asOptions(unusedStore())));
    shared.finishPrototype(HashMap.prototype, "HashMap", ENTRIES, FREEZE_MAP);
  }
}

const OWN_SET = HashMap.prototype.set;

function setAll(caller: string, store: Store, entries: unknown): void {
  checkIterable(caller, entries);
  const source = storeIteratedBy(entries, ENTRIES);
  if (source === undefined) shared.eachPair(caller, entries, (key, value) => store.write(key, value));
  else visitKeys(source, store, (key, value) => store.writeKey(key, value));
  store.flush();
}
