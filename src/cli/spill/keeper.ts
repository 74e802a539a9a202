// `unique` within a budget. Until its table is full, it is the plain TableKeeper.

import { ABSENT, BATCH_KEYS, FIND, INSERT } from "../../../assembly/abi.js";
import type { Batch } from "../../engine/batch.js";
import { bytesWith, ordinalsOf, reuse } from "../../store/footprint.js";
import type { Reader } from "../../stream/formats/reader.js";
import { type Keeper, TableKeeper } from "../../stream/keeper.js";
import type { LookAlikes } from "../../stream/look-alikes.js";
import type { Run } from "../run.js";
import { DiskBacklog } from "./backlog.js";
import { Bitmap } from "./bitmap.js";
import { forecaster } from "./forecast.js";
import { Overflow } from "./overflow.js";
import { POSITIONS } from "./rows.js";

/** KeptPositions, whose array may be half empty, and has a twin while it grows. */
const POSITION_BYTES = 16;

export class SpillingKeeper implements Keeper {
  /** To keep "first": holds the output from the first key that found no room. */
  backlog: DiskBacklog | undefined = undefined;
  readonly #run: Run;
  readonly #plain: TableKeeper;
  readonly #overflow: Overflow;
  readonly #forecast: (reader: Reader) => void;
  readonly #keepsFirst: boolean;
  readonly #verdicts: Uint8Array = new Uint8Array(BATCH_KEYS);
  /** Otherwise: the records to keep, once the first pass has spilled. */
  #kept: Bitmap | undefined = undefined;
  /** The groups of the tables that have been emptied. */
  #earlierGroups: number = 0;

  constructor(run: Run) {
    const allowance = run.workspace.allot();
    this.#run = run;
    this.#plain = new TableKeeper(run.job.settings);
    this.#overflow = new Overflow(run.workspace, allowance, POSITIONS);
    this.#forecast = forecaster(run, this.#plain.store, allowance);
    this.#keepsFirst = run.job.settings.keep === "first";
  }

  get distinct(): number {
    return this.#earlierGroups + this.#plain.distinct;
  }

  get lookAlikes(): LookAlikes {
    return this.#plain.lookAlikes;
  }

  measure(keys: Batch, reader: Reader): void {
    const plain = this.#plain;
    this.#forecast(reader);
    if (this.#hasRoomFor(keys)) {
      plain.measure(keys, reader);
      return;
    }
    const first = plain.position;
    this.#measureFound(plain.group(FIND, keys, reader), (i) => first + i);
    plain.position += keys.count;
  }

  endMeasuring(): number {
    const { kept } = this.#plain;
    if (!this.#overflow.isOpen) return this.#plain.endMeasuring();
    const bitmap = new Bitmap();
    let count = 0;
    const markKept = (): void => {
      kept.each((position) => {
        bitmap.add(position);
        count++;
      });
      kept.groups = 0;
    };
    markKept();
    this.#eachPartition((rows, positions) => this.#measureFound(rows, (i) => positions[i] as number), markKept);
    this.#kept = bitmap;
    this.#plain.position = 0;
    return count;
  }

  judge(keys: Batch, reader: Reader): Uint8Array {
    const plain = this.#plain;
    const verdicts = this.#verdicts;
    if (this.#kept !== undefined) {
      for (let i = 0; i < keys.count; i++) verdicts[i] = this.#kept.at(plain.position++);
      return verdicts;
    }
    if (this.#keepsFirst) this.#forecast(reader);
    if (!this.#keepsFirst || this.#hasRoomFor(keys)) return plain.judge(keys, reader);

    // A record whose key the table lacks is written for now, and cut later if it should not have been.
    const compared = plain.group(FIND, keys, reader);
    const provisional = this.#run.job.settings.duplicates ? 0 : 1;
    for (let i = 0; i < keys.count; i++) {
      verdicts[i] = compared.entries[i] === ABSENT ? provisional : 0;
      if (compared.entries[i] === ABSENT)
        this.backlog ??= new DiskBacklog(this.#run, this.#overflow, () => this.#recordsToCut());
    }
    this.backlog?.beginBatch(keys, compared);
    return verdicts;
  }

  /** The look at look-alike keys ends after a bounded number, and must see the same ones under any budget. */
  #hasRoomFor(keys: Batch): boolean {
    const { store, lookAlikes } = this.#plain;
    const beside = this.#keepsFirst ? 0 : POSITION_BYTES * store.size;
    return lookAlikes.isLooking || this.#overflow.admits(store.size, bytesWith(store, keys) + beside);
  }

  #measureFound(keys: Batch, positionOf: (index: number) => number): void {
    for (let i = 0; i < keys.count; i++) {
      if (keys.entries[i] === ABSENT) this.#overflow.add(keys, keys, i, positionOf(i));
      else this.#plain.kept.add(keys.ordinals[i] as number, positionOf(i));
    }
  }

  #recordsToCut(): Bitmap {
    const { duplicates = false } = this.#run.job.settings;
    const cut = new Bitmap();
    let nextGroup = 0;
    const take = (rows: Batch, positions: Float64Array): void => {
      for (let i = 0; i < rows.count; i++) {
        const isFirst = rows.ordinals[i] === nextGroup;
        if (isFirst) nextGroup++;
        if (rows.entries[i] === ABSENT) this.#overflow.add(rows, rows, i, positions[i] as number);
        else if (isFirst === duplicates) cut.add(positions[i] as number);
      }
    };
    this.#eachPartition(take, () => {
      nextGroup = 0;
    });
    return cut;
  }

  /** `take` gets each batch once the table has had it, and has to pass on the keys that found no room. */
  #eachPartition(take: (rows: Batch, positions: Float64Array) => void, endPartition: () => void): void {
    const { store } = this.#plain;
    store.expect(0);
    for (const [partition, count] of this.#overflow.partitions()) {
      this.#earlierGroups += store.size;
      reuse(store, count);
      for (const rows of partition) {
        store.run(this.#hasRoomFor(rows) ? INSERT : FIND, rows);
        ordinalsOf(store, rows);
        take(rows, rows.positions);
      }
      endPartition();
    }
  }
}
