// Handing one store's keys to another, by the values that they had when added.

import { ABSENT } from "../../assembly/abi.js";
import { UNDECODABLE } from "../keys/decode.js";
import { type Encoder, encodeKey } from "../keys/encode.js";
import { sameKeying } from "../keys/keying.js";
import { returnWriter, takeWriter } from "../keys/writer.js";
import { KEEP_ITEMS, KEEP_OBJECTS } from "./entries.js";
import type { KeyStore } from "./store.js";

/** Under this name our collections give their store to the rest of the library. */
export const STORE: unique symbol = Symbol("keywise.store");

/** The store of one of our collections, or `undefined` for anything else. */
export function storeOf(value: unknown): KeyStore | undefined {
  return (value as { [STORE]?: KeyStore } | null | undefined)?.[STORE];
}

/** On our own iterator methods: whether they give KEYS or ENTRIES. */
export const GIVES: unique symbol = Symbol("keywise.gives");
export const KEYS = 0;
export const VALUES = 1;
export const ENTRIES = 2;

/** The store behind `items`, if iterating them gives just its KEYS or its ENTRIES. A subclass may do otherwise. */
export function storeIteratedBy(items: Iterable<unknown>, gives: number): KeyStore | undefined {
  return (items[Symbol.iterator] as { [GIVES]?: number })[GIVES] === gives ? storeOf(items) : undefined;
}

/**
 * Gets a key as an item and an encoder, to pass to a store's methods any number of times, with its value or
 * count. Returns true to stop the walk.
 */
// biome-ignore lint/suspicious/noConfusingVoidType: most visitors never stop
export type KeyVisitor = (item: unknown, encode: Encoder, value: unknown) => boolean | void;

/**
 * Walks `source` live, in a form fit for `target` and every store like it. Returns whether it was stopped.
 * `peek` sees each entry before any user code can move it.
 */
export function visitKeys(
  source: KeyStore,
  target: KeyStore,
  visit: KeyVisitor,
  peek?: (entry: number) => void,
): boolean {
  const alike = sameKeying(source.keying, target.keying);
  const { table, belongings } = source;
  const remembered = takeWriter(false);
  let key: unknown;
  const recall: Encoder = (writer) => {
    writer.copy(remembered);
    writer.lossy = remembered.lossy;
    writer.opaque = remembered.opaque;
    writer.parts = remembered.parts;
    return key;
  };
  target.layout ??= source.layout;

  const cursor = source.cursor();
  let stopped = false;
  for (let entry = source.next(cursor); entry !== ABSENT; entry = source.next(cursor)) {
    const value = source.valueAt(entry);
    const original = source.originalAt(entry);
    peek?.(entry);
    if (!alike) {
      const item = source.keeps === KEEP_ITEMS ? source.keyAt(entry) : source.rememberedKeyAt(entry);
      stopped = visit(item, target.keying.encode, value) === true;
    } else if (source.keeps !== target.keeps && needsAnotherOriginal(source, entry, target)) {
      stopped = visit(source.rememberedKeyAt(entry), encodeKey, value) === true;
    } else {
      const witness = belongings.witness(table.ordinalOf(entry));
      const item = original === undefined ? undefined : source.keyAt(entry);
      remembered.begin(0, false);
      remembered.copy(table.keyOf(entry));
      remembered.opaque = witness !== undefined || table.isOpaque(entry);
      remembered.parts = witness?.parts;
      // Whatever the source had to keep, so does the target.
      remembered.lossy = item === original && item !== undefined;
      if (remembered.opaque) key = source.rememberedKeyAt(entry);
      else key = source.keeps === KEEP_ITEMS ? undefined : item;
      stopped = visit(item, recall, value) === true;
    }
    if (stopped) break;
  }
  returnWriter(remembered);
  return stopped;
}

/** Between a store that copies keys and one that does not, a key that can be rebuilt is added afresh. */
function needsAnotherOriginal(source: KeyStore, entry: number, target: KeyStore): boolean {
  if (source.keeps === KEEP_ITEMS) return false;
  if (source.originalAt(entry) === undefined) return target.keeps === KEEP_OBJECTS;
  return source.decode(source.table.keyOf(entry)) !== UNDECODABLE;
}
