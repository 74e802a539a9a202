// Which record of each group `unique` keeps.

import { BATCH_KEYS, FIND, INSERT, NO_ORDINAL } from "../../assembly/abi.js";
import { openStore } from "../collections/options.js";
import type { Batch } from "../engine/batch.js";
import type { KeyBytes } from "../engine/key-bytes.js";
import { applyBatch, ordinalsOf } from "../store/batches.js";
import { NOTHING } from "../store/entries.js";
import type { Store } from "../store/store.js";
import { Folder } from "./fold.js";
import type { Reader } from "./formats/reader.js";
import { changed } from "./input.js";
import { LookAlikes } from "./look-alikes.js";
import type { Settings } from "./options.js";

/** It gets the keys of the records that are taken, as they were spelled and in order. */
export interface Keeper {
  /** How many groups there are. It is final once the output has ended. */
  readonly distinct: number;
  readonly lookAlikes?: LookAlikes;
  /** Present once records have been judged whose fate is not yet known. */
  readonly backlog?: Backlog | undefined;
  /** True once `judge` has stopped deciding. The rest of that pass then only measures, and another follows. */
  readonly isDeferring?: boolean;
  /** Takes a batch of the first pass, if there are two. */
  measure(keys: Batch, reader: Reader): void;
  /** Follows that pass, and returns how many records the next will keep. */
  endMeasuring(): number;
  /** Returns 1 for each record that is kept, and 0 for the others. */
  judge(keys: Batch, reader: Reader): Uint8Array;
}

/** Holds output back, so that records can still be cut from it when the input has ended. */
export interface Backlog {
  /** A record starts at this offset in the coming output. `index` is that of its key in the batch, or -1. */
  mark(offset: number, index: number): void;
  /** Follows each batch. */
  take(output: Uint8Array): void;
  /** What is left of the output, in pieces that each end with a record. */
  release(onWritten: ((key: KeyBytes) => void) | undefined): Iterable<Uint8Array<ArrayBuffer>>;
}

/** For each group, the position of the record that it keeps: its last, or with "none" its only one. */
export class KeptPositions {
  groups: number = 0;
  /** Or -1. */
  positions: Float64Array = new Float64Array(BATCH_KEYS);
  readonly #keepsLast: boolean;

  constructor({ keep }: Settings) {
    this.#keepsLast = keep === "last";
  }

  add(group: number, position: number): void {
    if (group === this.positions.length) {
      const positions = new Float64Array(2 * group);
      positions.set(this.positions);
      this.positions = positions;
    }
    this.positions[group] = group === this.groups || this.#keepsLast ? position : -1;
    if (group === this.groups) this.groups++;
  }

  each(visit: (position: number) => void): void {
    for (const position of this.positions.subarray(0, this.groups)) if (position >= 0) visit(position);
  }
}

export class TableKeeper implements Keeper {
  readonly store: Store = openStore("uniqueStream", undefined, NOTHING);
  readonly lookAlikes: LookAlikes;
  readonly kept: KeptPositions;
  /** How many records this pass has had. */
  position: number = 0;
  readonly #keepsFirst: boolean;
  readonly #folder: Folder | undefined;
  readonly #verdicts: Uint8Array = new Uint8Array(BATCH_KEYS);

  constructor(settings: Settings) {
    this.#keepsFirst = settings.keep === "first";
    this.#folder = Folder.for(settings);
    this.lookAlikes = new LookAlikes(settings);
    this.kept = new KeptPositions(settings);
  }

  get distinct(): number {
    return this.store.size;
  }

  /** Returns the keys as they are compared, with their groups as `ordinals`. */
  group(operation: number, keys: Batch, reader: Reader): Batch {
    const compared = this.#folder?.fold(keys, reader) ?? keys;
    applyBatch(this.store, operation, compared);
    this.lookAlikes.add(keys, ordinalsOf(this.store, compared), this.distinct);
    return compared;
  }

  measure(keys: Batch, reader: Reader): void {
    const { ordinals } = this.group(INSERT, keys, reader);
    for (let i = 0; i < keys.count; i++) this.kept.add(ordinals[i] as number, this.position++);
  }

  endMeasuring(): number {
    let count = 0;
    this.kept.each(() => count++);
    this.position = 0;
    return count;
  }

  judge(keys: Batch, reader: Reader): Uint8Array {
    const verdicts = this.#verdicts;
    let nextGroup = this.distinct;
    const { ordinals } = this.group(this.#keepsFirst ? INSERT : FIND, keys, reader);
    for (let i = 0; i < keys.count; i++) {
      const group = ordinals[i] as number;
      if (group === NO_ORDINAL) throw changed(reader.text.name);
      if (this.#keepsFirst) {
        verdicts[i] = group === nextGroup ? 1 : 0;
        if (group === nextGroup) nextGroup++;
      } else {
        const position = this.kept.positions[group] as number;
        if (position >= 0 && position < this.position) throw changed(reader.text.name);
        verdicts[i] = position === this.position++ ? 1 : 0;
      }
    }
    return verdicts;
  }
}
