import { hash } from "../keys/hash.js";
import { HAS_MEMBERS } from "../keys/instances.js";
import { addAll, BulkLoad, checkIterable } from "../store/bulk-load.js";
import { NOTHING } from "../store/entries.js";
import type { Store } from "../store/store.js";
import { storeOf } from "../store/transfer.js";
import { FROZEN, HashSet } from "./hash-set.js";
import { asOptions, openStore } from "./options.js";
import type { SetLike } from "./set-operand.js";

type Changing = "add" | "insert" | "intern" | "delete" | "clear" | "addAll" | "deleteAll" | "retainAll";
type Deriving = "union" | "intersection" | "difference" | "symmetricDifference" | "clone";

/** A read-only `HashSet` that can itself be a key. What its methods make is frozen too. */
export interface FrozenSet<Key> extends Omit<HashSet<Key>, Changing | Deriving> {
  /** The same for equal sets, whatever their order. */
  hashCode(): number;
  /** The keys in either set. */
  union<Other>(other: SetLike<Other>): Derived<Key | Other>;
  /** The keys in both sets. */
  intersection<Other>(other: SetLike<Other>): Derived<Key & Other>;
  /** The keys that the other set lacks. */
  difference<Other>(other: SetLike<Other>): Derived<Key>;
  /** The keys in exactly one of the sets. */
  symmetricDifference<Other>(other: SetLike<Other>): Derived<Key | Other>;
  /** An equal frozenset. */
  clone(): FrozenSet<Key>;
}

/** `ReadonlySet` demands a whole `Set` of these methods, so the type must own to methods that only throw. */
type Derived<Key> = FrozenSet<Key> & Record<"add" | "delete" | "clear", (...refused: unknown[]) => never>;

const FrozenSetClass = /* @__PURE__ */ (() =>
  class FrozenSet<Key> extends HashSet<Key> {
    #code: number | undefined = undefined;

    static {
      const freeze = (store: Store): unknown => new FrozenSet(undefined, asOptions(store));
      Object.defineProperties(FrozenSet.prototype, { [FROZEN]: { value: freeze }, [HAS_MEMBERS]: { value: true } });
    }

    hashCode(): number {
      this.#code ??= unorderedCode(storeOf(this) as Store);
      return this.#code;
    }
  })();

/** Sums what the keys' codes hash to: a user's codes may be as regular as 1 + 4 = 2 + 3. */
function unorderedCode(store: Store): number {
  let sum = 0;
  store.eachEntry((entry) => {
    sum = (sum + hash(store.entries.codeAt(entry))) | 0;
  });
  return hash(sum);
}

/**
 * A read-only `HashSet` that is itself a key, equal to any other with the same members in any order.
 *
 * @example
 * new HashSet([frozenset(["a", "b"]), frozenset(["b", "a"])]).size; // 1
 */
export function frozenset<Key = never>(items?: Iterable<Key> | null): FrozenSet<Key> {
  const store = openStore("frozenset", undefined, NOTHING);
  if (items !== undefined && items !== null) {
    checkIterable("frozenset", items);
    addAll(new BulkLoad(store), items);
  }
  return new FrozenSetClass<Key>(undefined, asOptions(store)) as unknown as FrozenSet<Key>;
}
