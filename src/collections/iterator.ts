import { ABSENT } from "../../assembly/abi.js";
import { pinHiddenClass } from "../engine/hidden-classes.js";
import type { Store } from "../store/store.js";
import { KEYS } from "../store/transfer.js";
import { Walk } from "../store/walk.js";
import { unusedStore } from "./options.js";

export const VALUES = 2;
/** A set's `entries()`: each key twice. */
export const KEY_PAIRS = 3;

/** A live iterator, like a native collection's: it sees later additions, skips deletions, and once done stays done. */
class CollectionIterator {
  #walk: Walk | undefined;
  readonly #gives: number;

  constructor(store: Store, gives: number) {
    this.#walk = new Walk(store);
    this.#gives = gives;
  }

  /** It makes its result in one place, so that an engine that inlines it can do without. */
  next(): IteratorResult<unknown> {
    const walk = this.#walk;
    const entry = walk === undefined ? ABSENT : walk.next();
    const done = entry === ABSENT;
    if (done) this.#walk = undefined;
    return { value: done ? undefined : read((walk as Walk).store, entry, this.#gives), done };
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

function read(store: Store, entry: number, gives: number): unknown {
  if (gives === VALUES) return store.valueAt(entry);
  const key = store.keyAt(entry);
  if (gives === KEYS) return key;
  return [key, gives === KEY_PAIRS ? key : store.valueAt(entry)];
}

/** `gives` is KEYS, VALUES, ENTRIES or KEY_PAIRS. */
export function iterate<Item>(store: Store, gives: number): MapIterator<Item> & SetIterator<Item> {
  return new CollectionIterator(store, gives) as unknown as MapIterator<Item> & SetIterator<Item>;
}
