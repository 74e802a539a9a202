// Takes every key of a data set to a store, by the fastest way that agrees with adding them one at a time.

import { BATCH_KEYS, COUNT, INSERT } from "../../assembly/abi.js";
import { Forecast } from "../engine/forecast.js";
import { FORECAST_MIN_ITEMS } from "../engine/tuning.js";
import { typedArrayKind } from "../keys/binary.js";
import { describeValue } from "../keys/describe.js";
import { type Encoder, encodeKey } from "../keys/encode.js";
import type { Selection } from "../keys/selection.js";
import { KEEP_ITEMS, KEEP_OBJECTS } from "./entries.js";
import { Rows } from "./rows.js";
import { MAX_RUN_TEXT, Runs } from "./runs.js";
import type { KeyStore } from "./store.js";
import type { Task } from "./task.js";
import { KEYS, storeIteratedBy, visitKeys } from "./transfer.js";

/** Fewer items than this do not repay setting up runs. */
const MIN_RUN_ITEMS = 128;
/** After a run that was not all ASCII strings, this many items go singly before the next try. */
const ITEMS_AFTER_A_MISS = 16 * BATCH_KEYS;

type KeyOf = (item: unknown) => unknown;

const NOTHING = Symbol("nothing left over");
const ARRAY_VALUES = Array.prototype[Symbol.iterator];
const TYPED_ARRAY_VALUES = Uint8Array.prototype[Symbol.iterator];

export function checkIterable(caller: string, items: unknown): asserts items is Iterable<unknown> {
  if (typeof (items as Partial<Iterable<unknown>> | null | undefined)?.[Symbol.iterator] !== "function") {
    throw new TypeError(`${caller} needs an iterable, not ${describeValue(items)}`);
  }
}

/** Whether reading by position gives what iterating would. */
export function isIndexable(items: Iterable<unknown>): items is Iterable<unknown> & ArrayLike<unknown> {
  const iterate = items[Symbol.iterator];
  return Array.isArray(items) ? iterate === ARRAY_VALUES : iterate === TYPED_ARRAY_VALUES && ArrayBuffer.isView(items);
}

export class Feed {
  readonly #store: KeyStore;
  readonly #task: Task;
  readonly #amount: number;
  readonly #selection: Selection | undefined;
  readonly #encode: Encoder;

  /**
   * A COUNT task adds `amount` for each item. Any other gets the item as its payload, unless the items are
   * indexable or rows. `selection` picks each item's key for a store that itself takes whole keys.
   */
  constructor(store: KeyStore, task: Task, amount: number = 1, selection?: Selection) {
    this.#store = store;
    this.#task = task;
    this.#amount = amount;
    this.#selection = selection ?? store.keying.selection;
    this.#encode = selection?.encode ?? store.keying.encode;
  }

  all(items: Iterable<unknown>): void {
    const { table } = this.#store;
    const length = knownLength(items);
    if (length >= FORECAST_MIN_ITEMS) table.forecast = new Forecast(length, table.ordinals);
    try {
      this.#dispatch(items);
    } finally {
      table.forecast = undefined;
      this.#store.settle();
    }
  }

  #dispatch(items: Iterable<unknown>): void {
    const store = this.#store;
    const counting = this.#task.operation === COUNT;
    if (isIndexable(items)) {
      this.#indexable(items, this.#encode, this.#selection?.keyOf);
    } else if (items instanceof Rows) {
      this.#rows(items);
    } else {
      const source = this.#encode === store.keying.encode ? storeIteratedBy(items, KEYS) : undefined;
      if (source === undefined) {
        for (const item of items) store.submit(this.#task, item, this.#encode, counting ? this.#amount : item);
        return;
      }
      let shown: unknown = this.#amount;
      const show = (entry: number): void => {
        shown = source.keyAt(entry);
      };
      const peek = this.#task.operation === INSERT && this.#task.accept !== undefined ? show : undefined;
      visitKeys(source, store, (item, encode) => store.submit(this.#task, item, encode, shown), peek);
    }
  }

  /** Whether keys may be taken apart from their items. */
  get #takesBareKeys(): boolean {
    return this.#store.keeps !== KEEP_ITEMS && this.#store.keying.equalsSource === undefined;
  }

  #rows(rows: Rows): void {
    const store = this.#store;
    const { length } = rows;
    const column = this.#takesBareKeys && length > 0 ? rows.column(this.#selection) : undefined;
    if (column !== undefined) {
      this.#indexable(column, encodeKey, undefined);
    } else if (!this.#takesBareKeys) {
      for (const row of rows) store.submit(this.#task, row, this.#encode, this.#amount);
    } else if (length > 0) {
      const encode = rows.encoder(this.#selection, store.keeps === KEEP_OBJECTS) as Encoder;
      if (this.#selection === undefined) store.layout ??= rows.layout;
      for (let position = 0; position < length; position++) store.submit(this.#task, position, encode, this.#amount);
    }
  }

  #indexable(items: ArrayLike<unknown>, encode: Encoder, keyOf: KeyOf | undefined): void {
    const store = this.#store;
    const bare = this.#takesBareKeys && (encode === encodeKey || keyOf !== undefined);
    if (!bare || store.holdsOpaque || items.length < MIN_RUN_ITEMS) {
      for (let i = 0; i < items.length; i++) store.submit(this.#task, items[i], encode, this.#amount);
      return;
    }
    const runs = new Runs(store, this.#task, this.#amount);
    const kind = typedArrayKind(items);
    if (keyOf === undefined && kind?.startsWith("Big") === false) {
      runs.submitNumbers(items as Int32Array, kind);
    } else {
      for (let from = 0; from < items.length; ) from = this.#stretch(items, from, keyOf, runs);
    }
  }

  /** Takes a run of strings. If that was no gain, it goes on singly for a while. Returns where it stopped. */
  #stretch(items: ArrayLike<unknown>, from: number, keyOf: KeyOf | undefined, runs: Runs): number {
    const store = this.#store;
    const { ends } = runs;
    let joined = "";
    let count = 0;
    let key: unknown = NOTHING;
    let wasAscii = true;
    try {
      for (; count < BATCH_KEYS && from + count < items.length && joined.length < MAX_RUN_TEXT; count++) {
        key = keyOf === undefined ? items[from + count] : keyOf(items[from + count]);
        if (typeof key !== "string" || key.length > MAX_RUN_TEXT || store.holdsOpaque) break;
        joined += key;
        ends[count] = joined.length;
        key = NOTHING;
      }
    } finally {
      if (count > 0) wasAscii = runs.submitTexts(joined, count);
    }
    let next = from + count;
    if (key === NOTHING && wasAscii) return next;
    if (key !== NOTHING) {
      store.submit(this.#task, key, encodeKey, this.#amount);
      next++;
    }
    for (; next < from + ITEMS_AFTER_A_MISS && next < items.length; next++) {
      store.submit(this.#task, keyOf === undefined ? items[next] : keyOf(items[next]), encodeKey, this.#amount);
    }
    return next;
  }
}

/** The number of items if it is known without reading them, else 0. */
export function knownLength(items: Iterable<unknown>): number {
  return isIndexable(items) || items instanceof Rows ? items.length : 0;
}
