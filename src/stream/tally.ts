import { rank } from "../collections/ranking.js";
import { Batch } from "../engine/batch.js";
import { decodeKey } from "../keys/decode.js";
import type { Layout } from "../keys/shapes.js";
import { copyEntries } from "../store/batches.js";
import type { Store } from "../store/store.js";
import type { Family } from "./formats/reader.js";

/**
 * A counter's `top` keys that have a count of at least `min`: the most common first, and ties as first seen. Each
 * batch has their counts in `amounts` and their `ordinals`, and is good until the next. The entries are ranked once,
 * when first asked for, and can be read any number of times as long as the store does not change.
 */
export function rankedBatches(store: Store, top: number = Infinity, min: number = -Infinity): Iterable<Batch> {
  return batchesOf(store, () => atLeast(min, rank(store, top), store));
}

/** The same for all its keys, in the order first seen. */
export function firstSeenBatches(store: Store): Iterable<Batch> {
  return batchesOf(store, () => {
    const cursor = store.cursor();
    return new Uint32Array(store.size).map(() => cursor.next());
  });
}

function batchesOf(store: Store, choose: () => Uint32Array): Iterable<Batch> {
  let chosen: Uint32Array | undefined;
  return {
    *[Symbol.iterator](): Generator<Batch> {
      chosen ??= choose();
      const batch = new Batch();
      for (let from = 0; from < chosen.length; from += batch.count) {
        copyEntries(store.entries, chosen, from, batch);
        yield batch;
      }
    },
  };
}

function atLeast(min: number, ranked: Uint32Array, { entries }: Store): Uint32Array {
  const last = ranked.findLastIndex((entry) => (entries.valueAt(entry) as number) >= min);
  return ranked.subarray(0, last + 1);
}

/** What the counted keys are like. */
export interface Origin {
  /** Absent if every input was empty. */
  readonly family: Family | undefined;
  /** The names in every key and their order, if keys are objects of chosen fields or of CSV columns. */
  readonly layout: Layout | undefined;
  /** Whether an input started with a byte-order mark. */
  readonly hasMark: boolean;
}

/** The result of counting. */
export class Tally implements Origin {
  readonly family: Family | undefined;
  readonly layout: Layout | undefined;
  readonly hasMark: boolean;
  readonly #batches: Iterable<Batch>;

  constructor(batches: Iterable<Batch>, { family, layout, hasMark }: Origin) {
    this.family = family;
    this.layout = layout;
    this.hasMark = hasMark;
    this.#batches = batches;
  }

  /** The keys that `top` and `min` leave, the most common first, with their counts in `amounts`. */
  batches(): Iterable<Batch> {
    return this.#batches;
  }

  /** A key of one of those batches, as a value. */
  keyIn(batch: Batch, position: number): unknown {
    return decodeKey(batch.keyAt(position), this.layout);
  }

  /** All the batches' keys as values. Each is rebuilt only when it is reached. */
  *mostCommon(): Generator<[key: unknown, count: number]> {
    for (const batch of this.batches()) {
      for (let i = 0; i < batch.count; i++) yield [this.keyIn(batch, i), batch.amounts[i] as number];
    }
  }
}
