// Handing one store's keys to another, by the values that they had when added.

import { ABSENT } from "../../assembly/abi.js";
import { decodeKey, UNDECODABLE } from "../keys/decode.js";
import type { EncodedKey } from "../keys/encoded-key.js";
import { sameKeying } from "../keys/keying.js";
import { NOTHING, RETAIN_ITEMS, RETAIN_OBJECTS } from "./entries.js";
import { rememberedValue } from "./remembered.js";
import type { Store } from "./store.js";

/** Under this name our collections give their store to the rest of the library. */
export const STORE: unique symbol = Symbol("keywise.store");

/** The store of one of our collections, or `undefined` for anything else. */
export function storeOf(value: unknown): Store | undefined {
  return (value as { [STORE]?: Store } | null | undefined)?.[STORE];
}

/** On our own iterator methods: whether they give KEYS or ENTRIES. */
export const GIVES: unique symbol = Symbol("keywise.gives");
export const KEYS = 0;
export const ENTRIES = 1;

/** The store behind `items`, if iterating them gives just its KEYS or its ENTRIES. A subclass may do otherwise. */
export function storeIteratedBy(items: Iterable<unknown>, gives: number): Store | undefined {
  return (items[Symbol.iterator] as { [GIVES]?: number })[GIVES] === gives ? storeOf(items) : undefined;
}

/**
 * Gets a key, to pass to a store's methods any number of times, with its value or count, and if the walk was asked
 * for it, what iteration would have given. Returns true to stop the walk.
 */
// biome-ignore lint/suspicious/noConfusingVoidType: most visitors never stop
export type KeyVisitor = (key: EncodedKey, value: unknown, shown: unknown) => boolean | void;

/** Walks `source` live, with keys fit for `target` and every store like it. Returns whether it was stopped. */
export function visitKeys(source: Store, target: Store, visit: KeyVisitor, shows: boolean = false): boolean {
  const { entries } = source;
  const alike = sameKeying(source.keying, target.keying);
  const cursor = source.cursor();
  // Later, a new order of properties would change the keys that the target has.
  if (target.size === 0) target.entries.layout ??= entries.layout;
  for (let entry = cursor.next(); entry !== ABSENT; entry = cursor.next()) {
    const value = source.holds === NOTHING ? undefined : entries.valueAt(entry);
    const shown = shows ? entries.keyAt(entry) : undefined;
    const stored = entries.recall(entry);
    let key = stored;
    if (!alike || (entries.retains !== target.traits.retains && retainsOtherwise(stored, target))) {
      key = target.encode(entries.retains === RETAIN_ITEMS ? stored.item : rememberedValue(source, stored));
      stored.release();
    }
    const stops = visit(key, value, shown) === true;
    key.release();
    if (stops) return true;
  }
  return false;
}

/** Between a store that copies keys and one that does not, a key that can be rebuilt is added afresh. */
function retainsOtherwise(stored: EncodedKey, target: Store): boolean {
  if (stored.value === undefined) return target.traits.retains === RETAIN_OBJECTS;
  return stored.item === undefined && decodeKey(stored, undefined) !== UNDECODABLE;
}
