import { MAX_ENTRY_HEADER } from "../../assembly/abi.js";
import { sharedHeap } from "../engine/shared-heaps.js";
import { describeValue } from "../keys/describe.js";
import { BY_VALUE, keyingFrom } from "../keys/keying.js";
import { checkBoolean, checkOptions } from "../keys/options.js";
import type { Instances } from "../keys/rules.js";
import type { By } from "../keys/selection.js";
import { COUNTS, RETAIN_ITEMS, RETAIN_OBJECTS, RETAIN_UNCOPYABLE } from "../store/entries.js";
import { Store } from "../store/store.js";

/** How to tell items apart, where their whole value is not the way. */
export interface EqualityOptions<Key> {
  /** Compare by a field or a dotted path, a list of them, or a function's result. Lookups take whole items too. */
  by?: By<Key> | undefined;
  /**
   * How to compare instances of classes that do not say how, such as a driver's rows: by "identity", the default; by
   * "value", their `toJSON()` or else their own fields; by what a function returns; or to "refuse" them.
   */
  instances?: Instances | undefined;
  /** Your own hash function. Give it with `equals`, and not with `by`. */
  hash?: ((key: Key) => number | bigint) | undefined;
  /** Your own equality, asked only when hashes match. The stored key comes first. */
  equals?: ((stored: Key, sought: Key) => boolean | null) | undefined;
}

/** The options of `HashMap`, `HashSet` and `Counter`. */
export interface CollectionOptions<Key> extends EqualityOptions<Key> {
  /**
   * Keep no reference to data keys, and rebuild them on iteration, so that they cost no JavaScript heap.
   * Not with `by`, `hash` or `equals`. Without them it is the default for `Counter`.
   */
  copyKeys?: boolean | undefined;
  /** How many keys to reserve room for. */
  capacity?: number | undefined;
}

const OPTION_NAMES = ["by", "hash", "equals", "copyKeys", "capacity", "instances"];
/** A guess: room that goes unused is never touched. */
const RESERVED_ENTRY_BYTES = MAX_ENTRY_HEADER + 8;

/** The store for a new collection. Inside the library, `options` may be a store that is ready to use. */
export function openStore(caller: string, options: unknown, holds: number): Store {
  const counted = holds === COUNTS;
  if (options instanceof Store) return options;
  // A runtime that cannot run the module should say so now, and not at some later key.
  sharedHeap(0);
  if (options === undefined) return new Store(BY_VALUE, counted ? RETAIN_UNCOPYABLE : RETAIN_OBJECTS, holds);
  checkOptions(caller, options, OPTION_NAMES);
  const { copyKeys, capacity } = options as CollectionOptions<unknown>;
  const keying = keyingFrom(caller, options as CollectionOptions<unknown>);
  checkBoolean(`${caller}: \`copyKeys\``, copyKeys);
  if (copyKeys && !keying.itemsAreKeys) {
    throw new TypeError(
      `${caller}: \`copyKeys\` cannot go with \`by\`, \`hash\` or \`equals\`, which keep whole items`,
    );
  }
  if (capacity !== undefined && !(Number.isInteger(capacity) && capacity >= 0)) {
    const problem = `${caller}: \`capacity\` must be a whole number, 0 or more, not ${describeValue(capacity)}`;
    throw typeof capacity === "number" ? new RangeError(problem) : new TypeError(problem);
  }
  const retains = !keying.itemsAreKeys ? RETAIN_ITEMS : (copyKeys ?? counted) ? RETAIN_UNCOPYABLE : RETAIN_OBJECTS;
  const store = new Store(keying, retains, holds);
  if (capacity !== undefined) store.entries.reserve(capacity, capacity * RESERVED_ENTRY_BYTES);
  return store;
}

/** For an instance that pins its hidden class, which is made on import and so must not need the module. */
export function unusedStore(): Store {
  return new Store(BY_VALUE, RETAIN_OBJECTS, COUNTS);
}

/** Passes a ready store where a constructor takes options. */
export function asOptions(store: Store): never {
  return store as never;
}
