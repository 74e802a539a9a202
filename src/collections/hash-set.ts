import { ABSENT } from "../../assembly/abi.js";
import { pinHiddenClass } from "../engine/hidden-classes.js";
import { kindOf, NATIVE_SET } from "../keys/classify.js";
import { checkFunction } from "../keys/options.js";
import { FREEZE_SET } from "../keys/refusals.js";
import { addAll, BulkLoad, checkIterable } from "../store/bulk-load.js";
import { NOTHING } from "../store/entries.js";
import type { Store } from "../store/store.js";
import { KEYS, STORE, storeIteratedBy, visitKeys } from "../store/transfer.js";
import { iterate, KEY_PAIRS } from "./iterator.js";
import { asOptions, type CollectionOptions, openStore, unusedStore } from "./options.js";
import * as algebra from "./set-algebra.js";
import { operandOf, type SetLike, storeOperand } from "./set-operand.js";
import * as shared from "./shared.js";

/** @internal On a read-only subclass: makes another of its kind from a store. */
export const FROZEN: unique symbol = Symbol("keywise.frozen");

/**
 * A `Set` whose keys compare by value.
 *
 * @example
 * new HashSet([[1, 2], [1, 2], [3, 4]]).size; // 2
 */
export class HashSet<Key> implements ReadonlySet<Key> {
  readonly #store: Store;
  /** The same function as `values`. */
  declare keys: () => SetIterator<Key>;
  /** The same function as `values`. */
  declare [Symbol.iterator]: () => SetIterator<Key>;
  declare readonly [Symbol.toStringTag]: string;
  /** @internal */
  declare readonly [FROZEN]?: (store: Store) => HashSet<never>;

  constructor(items: Iterable<Key> | null = null, options?: CollectionOptions<Key>) {
    shared.exposeContents(this);
    this.#store = openStore("HashSet", options, NOTHING);
    if (items === null) return;
    // As with a native Set, a subclass's `add` sees the first items too.
    const { add } = this;
    checkFunction("new HashSet: `add`", add);
    checkIterable("new HashSet", items);
    if (add === OWN_ADD) addAll(new BulkLoad(this.#store), items);
    else for (const item of items) add.call(this, item);
  }

  /** @internal */
  get [STORE](): Store | undefined {
    return #store in this ? this.#store : undefined;
  }

  #writable(): Store {
    if (this[FROZEN] !== undefined) throw new TypeError("a frozenset cannot change; copy it with new HashSet(set)");
    return this.#store;
  }

  #derived<Result>(store: Store): HashSet<Result> {
    return (this[FROZEN]?.(store) as HashSet<Result> | undefined) ?? new HashSet<Result>(undefined, asOptions(store));
  }

  /** The number of keys. */
  get size(): number {
    return this.#store.size;
  }

  /** Adds the key, unless an equal one is there. */
  add(key: Key): this {
    this.#writable().write(key, undefined);
    return this;
  }

  /** Like `add`, and tells whether the key was new. */
  insert(key: Key): boolean {
    return this.#writable().insert(key, undefined) < 0;
  }

  /** Adds the key if it is new, and returns the stored one, so that equal values can share one object. */
  intern(key: Key): Key {
    const store = this.#writable();
    return store.keyAt(Math.abs(store.insert(key, undefined))) as Key;
  }

  /** Whether an equal key is there. */
  has(key: Key): boolean {
    return this.#store.find(key) !== ABSENT;
  }

  /** Removes the key, and tells whether it was there. */
  delete(key: Key): boolean {
    return this.#writable().delete(key);
  }

  /** Removes every key. */
  clear(): void {
    this.#writable().clear();
  }

  /** Adds every item, in order. Faster than a loop. */
  addAll(items: Iterable<Key>): this {
    const store = this.#writable();
    checkIterable("addAll", items);
    addAll(new BulkLoad(store), items);
    return this;
  }

  /** Removes every item that is there. */
  deleteAll(items: Iterable<Key>): this {
    const store = this.#writable();
    checkIterable("deleteAll", items);
    const source = storeIteratedBy(items, KEYS);
    if (source === undefined) for (const item of items) store.delete(item);
    else visitKeys(source, store, (key) => void store.entries.delete(store.findKey(key)));
    return this;
  }

  /** Removes every key that is not among the items. */
  retainAll(items: Iterable<Key>): this {
    const store = this.#writable();
    checkIterable("retainAll", items);
    const retained = store.emptyLike();
    addAll(new BulkLoad(retained), items);
    algebra.removeWhere(store, storeOperand(store, retained), false);
    return this;
  }

  /** The stored key that equals this one, or `undefined`. */
  getKey(key: Key): Key | undefined {
    return shared.getKey(this.#store, key) as Key | undefined;
  }

  /** `has` for many keys at once, and faster: 1 where a key is there, else 0. */
  hasEach(keys: Iterable<Key>): Uint8Array {
    return shared.hasEach(this.#store, keys);
  }

  /** The keys in either set. Like all set methods, it compares by this set's equality. */
  union<Other>(other: SetLike<Other>): HashSet<Key | Other> {
    return this.#derived(algebra.union(this.#store, operandOf("union", this.#store, other)));
  }

  /** The keys in both sets. */
  intersection<Other>(other: SetLike<Other>): HashSet<Key & Other> {
    return this.#derived(algebra.intersection(this.#store, operandOf("intersection", this.#store, other)));
  }

  /** The keys that the other set lacks. */
  difference<Other>(other: SetLike<Other>): HashSet<Key> {
    return this.#derived(algebra.difference(this.#store, operandOf("difference", this.#store, other)));
  }

  /** The keys in exactly one of the sets. */
  symmetricDifference<Other>(other: SetLike<Other>): HashSet<Key | Other> {
    return this.#derived(
      algebra.symmetricDifference(this.#store, operandOf("symmetricDifference", this.#store, other)),
    );
  }

  /** Whether the other set has every key of this one. */
  isSubsetOf(other: SetLike<unknown>): boolean {
    return algebra.isSubsetOf(this.#store, operandOf("isSubsetOf", this.#store, other));
  }

  /** Whether this set has every key of the other. */
  isSupersetOf(other: SetLike<unknown>): boolean {
    return algebra.isSupersetOf(this.#store, operandOf("isSupersetOf", this.#store, other));
  }

  /** Whether the sets share no key. */
  isDisjointFrom(other: SetLike<unknown>): boolean {
    return algebra.isDisjointFrom(this.#store, operandOf("isDisjointFrom", this.#store, other));
  }

  /** The keys, live and in insertion order. */
  values(): SetIterator<Key> {
    return iterate(this.#store, KEYS);
  }

  /** A `[key, key]` pair for each key, as a native `Set` gives. */
  entries(): SetIterator<[Key, Key]> {
    return iterate(this.#store, KEY_PAIRS);
  }

  /** Calls back for each key, live and in insertion order. */
  forEach(callback: (key: Key, sameKey: Key, set: HashSet<Key>) => void, thisArg: unknown = undefined): void {
    shared.forEach(this.#store, KEYS, this, callback, thisArg);
  }

  /** A shallow copy with the same options. */
  clone(): HashSet<Key> {
    return this.#derived(this.#store.clone());
  }

  /** Whether `other` is a `HashSet`, frozenset or `Set` with equal keys, in any order. */
  equals(other: unknown): boolean {
    const store = this.#store;
    if (!(other instanceof HashSet) && kindOf(other) !== NATIVE_SET) return false;
    if ((other as SetLike<unknown>).size !== store.size) return false;
    const operand = operandOf("equals", store, other);
    return operand.size === store.size && algebra.isSubsetOf(store, operand);
  }

  /** The kept key objects that have changed since they were added. The set still holds their old values. */
  mutatedKeys(): Key[] {
    return shared.mutatedKeys(this.#store) as Key[];
  }

  /** Size, memory, and probe lengths, which expose a weak `hashCode`. Reads the whole table. */
  stats(): shared.CollectionStats {
    return shared.stats(this.#store);
  }

  /** The keys as an array, which the constructor takes back. */
  toJSON(): Key[] {
    return shared.copiedItems(this) ?? [...iterate<Key>(this.#store, KEYS)];
  }

  static {
    pinHiddenClass(new HashSet(null, asOptions(unusedStore())));
    shared.finishPrototype(HashSet.prototype, "HashSet", KEYS, FREEZE_SET);
  }
}

const OWN_ADD = HashSet.prototype.add;
