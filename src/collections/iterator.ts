import { ABSENT } from "../../assembly/abi.js";
import type { Cursor } from "../engine/cursor.js";
import type { Epoch } from "../engine/epoch.js";
import { pinHiddenClass } from "../engine/hidden-classes.js";
import type { Entries } from "../store/entries.js";
import type { Store } from "../store/store.js";
import { KEYS } from "../store/transfer.js";
import { unusedStore } from "./options.js";

export const VALUES = 2;
/** A set's `entries()`: each key twice. */
export const KEY_PAIRS = 3;

/**
 * A live iterator, like a native collection's: it sees later additions, skips deletions, and once done stays done.
 * It leaves a list a list, and follows it if it becomes a table.
 */
class CollectionIterator {
  readonly #gives: number;
  /** Whatever gives the keys and values of entries: the store while it is a list, then its entries, then nothing. */
  #source: Store | Entries | undefined;
  #cursor: Cursor | undefined = undefined;
  #list: unknown[] | undefined = undefined;
  #ordinal: number = 0;

  constructor(store: Store, gives: number) {
    this.#gives = gives;
    this.#source = store;
  }

  /** It makes its result in one place, so that an engine that inlines it can do without. */
  next(): IteratorResult<unknown> {
    const entry = this.#cursor === undefined ? this.#nextInList() : this.#cursor.next();
    const source = this.#source as Entries;
    const gives = this.#gives;
    let value: unknown;
    if (entry === ABSENT) {
      this.#source = this.#cursor = this.#list = undefined;
    } else {
      const key = gives === VALUES ? undefined : source.keyAt(entry);
      value = gives === KEYS || gives === KEY_PAIRS ? key : source.valueAt(entry);
      if (gives !== KEYS && gives !== VALUES) value = [key, value];
    }
    return { value, done: entry === ABSENT };
  }

  #nextInList(): number {
    const store = this.#source as Store | undefined;
    if (store === undefined) return ABSENT;
    const { list, listed, listing } = store;
    if (list === undefined) {
      this.#cursor = store.cursor(this.#list?.[0] as Epoch | undefined, this.#ordinal);
      this.#source = store.entries;
      this.#list = undefined;
      return this.#cursor.next();
    }
    if (listing === undefined || this.#ordinal === listed) return ABSENT;
    this.#list = list;
    return this.#ordinal++ * listing.width + 1;
  }

  static {
    // %IteratorPrototype% brings Symbol.iterator, and the iterator helpers where the runtime has them.
    Object.setPrototypeOf(CollectionIterator.prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values())));
    Object.defineProperty(CollectionIterator.prototype, Symbol.toStringTag, {
      value: "keywise Iterator",
      configurable: true,
    });
    pinHiddenClass(new CollectionIterator(unusedStore(), KEYS));
  }
}

/** `gives` is KEYS, VALUES, ENTRIES or KEY_PAIRS. */
export function iterate<Item>(store: Store, gives: number): MapIterator<Item> & SetIterator<Item> {
  return new CollectionIterator(store, gives) as unknown as MapIterator<Item> & SetIterator<Item>;
}
