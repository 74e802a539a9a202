// Takes every key of a data set to a store, by the fastest way that agrees with adding them one at a time.

import { BATCH_KEYS, COUNT, FIND, INSERT } from "../../assembly/abi.js";
import { Forecast } from "../engine/forecast.js";
import { pinHiddenClass } from "../engine/hidden-classes.js";
import { putNumber } from "../engine/numbers.js";
import { runIntegers } from "../engine/run-batch.js";
import { BUFFER_MIN_KEYS, FORECAST_MIN_ITEMS, MEMO_MIN_ITEMS } from "../engine/tuning.js";
import { type BinaryKind, hasFloats, plainView, typedArrayKind } from "../keys/binary.js";
import { describeValue } from "../keys/describe.js";
import type { EncodedKey } from "../keys/encoded-key.js";
import { BY_VALUE } from "../keys/keying.js";
import { COUNTS, RETAIN_OBJECTS } from "./entries.js";
import { Store } from "./store.js";
import { KEYS, storeIteratedBy, visitKeys } from "./transfer.js";
import { bufferFor, type Query, tryToBuffer, type WriteBuffer } from "./write-buffer.js";

/** Fewer items than this do not repay a write buffer. */
const MIN_BUFFERED_ITEMS = 128;
/** A read closes the write buffer. A query opens it again after this many keys. */
const KEYS_BETWEEN_OPENINGS = 16 * BATCH_KEYS;

export type KeyOf = (item: unknown) => unknown;

/** On an iterable that has a faster way than iterating: its method that takes a BulkLoad. */
export const LOAD: unique symbol = Symbol("keywise.load");

const ARRAY_VALUES = Array.prototype[Symbol.iterator];
const TYPED_ARRAY_VALUES = Uint8Array.prototype[Symbol.iterator];

export function checkIterable(caller: string, items: unknown): asserts items is Iterable<unknown> {
  if (typeof (items as Partial<Iterable<unknown>> | null | undefined)?.[Symbol.iterator] !== "function") {
    const advice = Symbol.asyncIterator in Object(items) ? "; for an async one, see keywise/docs/recipes.md" : "";
    throw new TypeError(`${caller} needs an iterable, not ${describeValue(items)}${advice}`);
  }
}

/** Whether reading by position gives what iterating would. */
export function isIndexable(items: Iterable<unknown>): items is Iterable<unknown> & ArrayLike<unknown> {
  const iterate = items[Symbol.iterator];
  return Array.isArray(items) ? iterate === ARRAY_VALUES : iterate === TYPED_ARRAY_VALUES && ArrayBuffer.isView(items);
}

/** The number of items if it is known without reading them, else 0. */
export function knownLength(items: Iterable<unknown>): number {
  return isIndexable(items) || LOAD in Object(items) ? (items as unknown[]).length : 0;
}

/** Says how many items are about to go in. */
export function expectItems(store: Store, items: number): void {
  if (items < FORECAST_MIN_ITEMS && store.list !== undefined) return;
  const { table } = store.entries;
  table.forecast = items >= FORECAST_MIN_ITEMS ? new Forecast(items, table.ordinals) : undefined;
}

/** A write buffer whose bytes can be written to, or `undefined` if keys have to go singly. */
export function openBuffer({ entries }: Store, query: Query | undefined): WriteBuffer | undefined {
  const buffer = bufferFor(entries, query);
  return buffer?.takesBytes() === false ? bufferFor(entries, query) : buffer;
}

type TakeIntegers = (
  numbers: Int32Array,
  kind: BinaryKind,
  query: Query | undefined,
  amount: number | undefined,
) => number;

export class BulkLoad {
  readonly store: Store;
  readonly #query: Query | undefined;
  /** What a counter adds for each item. */
  readonly #amount: number | undefined;
  #submitted: number = 0;
  /** A faster way for the first integers of a long array, which returns how many it took. */
  takeIntegers: TakeIntegers | undefined = undefined;

  /** With no query, each item is written. A query gets the item beside its entry, unless the items have a length. */
  constructor(store: Store, query?: Query, amount: number = 1) {
    this.store = store;
    this.#query = query;
    this.#amount = query === undefined && store.holds === COUNTS ? amount : undefined;
  }

  static {
    pinHiddenClass(new BulkLoad(new Store(BY_VALUE, RETAIN_OBJECTS, COUNTS)));
  }

  get addsKeys(): boolean {
    return this.#query?.operation !== FIND;
  }

  /** `take` is a way of the caller's own to go through the items. */
  all(items: Iterable<unknown>, take?: () => void): void {
    try {
      if (take === undefined) this.#take(items);
      else take();
    } finally {
      this.store.flush();
    }
  }

  #take(items: Iterable<unknown>): void {
    const { store } = this;
    const source = storeIteratedBy(items, KEYS);
    if (isIndexable(items)) {
      this.takeIndexed(items, undefined);
    } else if (source !== undefined) {
      const shows = this.#query?.operation === INSERT;
      visitKeys(source, store, (key, _, shown) => this.#submit(key, shown), shows);
    } else if (LOAD in Object(items)) {
      (items as unknown as { [LOAD](load: BulkLoad): void })[LOAD](this);
    } else {
      for (const item of items) this.takeItem(item, this.#query && item);
    }
  }

  takeItem(item: unknown, beside?: unknown): void {
    const { store } = this;
    const query = this.#query;
    if (query === undefined) store.write(item, this.#amount);
    else if (!store.entries.holdsOpaque) this.takeKey(store.encode(item), beside);
    else query.accept(this.addsKeys ? Math.abs(store.insert(item, undefined)) : store.find(item), beside);
  }

  /** Releases the key. */
  takeKey(key: EncodedKey, beside?: unknown): void {
    this.#submit(key, beside);
    key.release();
  }

  #submit(key: EncodedKey, beside: unknown): void {
    const { store } = this;
    const query = this.#query;
    if (query === undefined) {
      store.writeKey(key, this.#amount);
      return;
    }
    const { entries } = store;
    const { pending, ordinals } = entries.table;
    // A query's answers go through the buffer faster than singly, however small the table.
    const opens = ++this.#submitted % KEYS_BETWEEN_OPENINGS === MIN_BUFFERED_ITEMS || ordinals >= BUFFER_MIN_KEYS;
    if ((opens || pending) && tryToBuffer(entries, query, key, beside)) return;
    query.accept(this.addsKeys ? Math.abs(store.insertKey(key, undefined)) : store.findKey(key), beside);
  }

  /** The write buffer, to put DATA straight into, or `undefined` if keys have to go singly. */
  openBuffer(): WriteBuffer | undefined {
    const buffer = openBuffer(this.store, this.#query);
    if (this.#amount !== undefined) buffer?.amounts.fill(this.#amount, buffer.count);
    return buffer;
  }

  /** Takes the items, or what `keyOf` gives for each. */
  takeIndexed(items: ArrayLike<unknown>, keyOf: KeyOf | undefined): void {
    const isLong = items.length >= MIN_BUFFERED_ITEMS && this.store.keying.itemsAreKeys;
    const kind = isLong && keyOf === undefined ? typedArrayKind(items) : undefined;
    let next = kind?.startsWith("Big") === false ? this.#takeNumbers(items as Int32Array, kind) : 0;
    while (next < items.length) {
      const key = keyOf === undefined ? items[next++] : keyOf(items[next++]);
      const buffer = isLong && typeof key === "string" ? bufferFor(this.store.entries, this.#query) : undefined;
      if (buffer?.tryAddText(key as string, this.#amount) === true) next = this.#takeTexts(buffer, items, next, keyOf);
      else this.takeItem(key);
    }
  }

  /** Fills the buffer with a run of strings. Returns where it stopped. */
  #takeTexts(buffer: WriteBuffer, items: ArrayLike<unknown>, from: number, keyOf: KeyOf | undefined): number {
    const { flushes } = buffer;
    let next = from;
    while (next < items.length && buffer.count < BATCH_KEYS) {
      const key = keyOf === undefined ? items[next++] : keyOf(items[next++]);
      if (typeof key === "string" && buffer.flushes === flushes && buffer.tryAddText(key, this.#amount)) continue;
      this.takeItem(key);
      break;
    }
    return next;
  }

  /** Returns how many it took. */
  #takeNumbers(numbers: Int32Array, kind: BinaryKind): number {
    let next = this.takeIntegers?.(numbers, kind, this.#query, this.#amount) ?? 0;
    while (next < numbers.length) {
      const buffer = this.openBuffer();
      if (buffer === undefined) break;
      next = putNumbers(buffer, numbers, next);
    }
    return next;
  }
}

/** `load.all`, for a load that adds keys. Knowing how many may come, it lets the index grow straight to its likely size. */
export function addAll(load: BulkLoad, items: Iterable<unknown>, take?: () => void): void {
  expectItems(load.store, knownLength(items));
  load.takeIntegers = (numbers, kind, query, amount) => {
    const { entries } = load.store;
    if (numbers.length < MEMO_MIN_ITEMS || hasFloats(kind) || entries.holdsOpaque) return 0;
    const integers = {
      array: plainView(numbers, kind) as Int32Array,
      isUnsigned: kind === "Uint32Array",
      amount: amount ?? 0,
    };
    entries.beginBatch();
    return runIntegers(entries.table, amount === undefined ? INSERT : COUNT, integers, query?.accept);
  };
  try {
    load.all(items, take);
  } finally {
    expectItems(load.store, 0);
  }
}

/** Fills the buffer, and returns where in `numbers` it stopped. */
function putNumbers(buffer: WriteBuffer, numbers: ArrayLike<number>, from: number): number {
  const to = Math.min(numbers.length, from + BATCH_KEYS - buffer.count);
  for (let i = from; i < to; i++) buffer.commit(putNumber(buffer.view, buffer.end, numbers[i] as number));
  return to;
}
