import { ABSENT } from "../../assembly/abi.js";
import type { Cursor } from "../engine/cursor.js";
import type { KeyStore } from "../store/store.js";
import { KEYS, VALUES } from "../store/transfer.js";

/** A set's `entries()`: each key twice. */
export const KEY_PAIRS = 3;

/** A live iterator, like a native collection's: it sees later additions, skips deletions, and once done stays done. */
class CollectionIterator {
  #store: KeyStore | undefined;
  #cursor: Cursor | undefined;
  readonly #gives: number;

  constructor(store: KeyStore, gives: number) {
    this.#store = store;
    this.#cursor = store.cursor();
    this.#gives = gives;
  }

  next(): IteratorResult<unknown, undefined> {
    const store = this.#store;
    const entry = store?.next(this.#cursor as Cursor) ?? ABSENT;
    if (store === undefined || entry === ABSENT) {
      this.#store = undefined;
      this.#cursor = undefined;
      return { value: undefined, done: true };
    }
    return { value: read(store, entry, this.#gives), done: false };
  }

  static {
    // %IteratorPrototype% brings Symbol.iterator, and the iterator helpers where the runtime has them.
    Object.setPrototypeOf(CollectionIterator.prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values())));
    Object.defineProperty(CollectionIterator.prototype, Symbol.toStringTag, {
      value: "keywise Iterator",
      configurable: true,
    });
  }
}

function read(store: KeyStore, entry: number, gives: number): unknown {
  if (gives === VALUES) return store.valueAt(entry);
  const key = store.keyAt(entry);
  if (gives === KEYS) return key;
  return [key, gives === KEY_PAIRS ? key : store.valueAt(entry)];
}

/** `gives` is KEYS, VALUES, ENTRIES or KEY_PAIRS. */
export function iterate<Item>(store: KeyStore, gives: number): MapIterator<Item> & SetIterator<Item> {
  return new CollectionIterator(store, gives) as unknown as MapIterator<Item> & SetIterator<Item>;
}
