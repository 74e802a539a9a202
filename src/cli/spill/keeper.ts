// `unique` within a budget. Until its table is full, it is the plain TableKeeper.

import { ABSENT, BATCH_KEYS, FIND, INSERT } from "../../../assembly/abi.js";
import type { Batch } from "../../engine/batch.js";
import { applyBatch, bytesWith, ordinalsOf, reuse } from "../../store/batches.js";
import { expectItems } from "../../store/bulk-load.js";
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
  /** To keep "first": true from the first key that found no room, until the inputs are read again. */
  isDeferring: boolean = false;
  /** Where they cannot be, it holds the output from that key on. */
  backlog: DiskBacklog | undefined = undefined;
  readonly #run: Run;
  readonly #plain: TableKeeper;
  readonly #overflow: Overflow;
  readonly #forecast: (reader: Reader) => void;
  readonly #keepsFirst: boolean;
  readonly #verdicts: Uint8Array = new Uint8Array(BATCH_KEYS);
  /** The records to keep, once the first pass has spilled. */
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
    if (this.isDeferring) return this.#endDeferring();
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
    if (!this.#keepsFirst) return plain.judge(keys, reader);
    const first = plain.position;
    plain.position += keys.count;
    this.#forecast(reader);
    if (this.#hasRoomFor(keys)) return plain.judge(keys, reader);

    const compared = plain.group(FIND, keys, reader);
    const isFirstMiss = !this.isDeferring && !this.backlog && compared.entries.subarray(0, keys.count).includes(ABSENT);
    if (isFirstMiss) this.#putOffTheRest();
    if (this.isDeferring) this.#overflow.addAbsent(compared, compared, (i) => first + i);
    // With a backlog, a record whose key the table lacks is written for now, and cut later if it should not have been.
    const provisional = this.#run.job.settings.duplicates ? 0 : 1;
    for (let i = 0; i < keys.count; i++) verdicts[i] = compared.entries[i] === ABSENT ? provisional : 0;
    this.backlog?.beginBatch(keys, compared);
    return verdicts;
  }

  /** A second reading halves the disk that is needed, and saves time, unless it has to inflate. */
  #putOffTheRest(): void {
    const run = this.#run;
    this.isDeferring = run.inputs.every((input) => input.isSteady() && !/\.gz$/i.test(input.name));
    if (this.isDeferring) run.expectRereading();
    else
      this.backlog = new DiskBacklog(run, this.#overflow, () =>
        this.#spilledRecords(run.job.settings.duplicates ?? false),
      );
  }

  #endDeferring(): number {
    const groupsInMemory = this.distinct;
    this.#kept = this.#spilledRecords(true);
    this.#plain.position = 0;
    this.isDeferring = false;
    return this.distinct - groupsInMemory;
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

  /** Those that are the first of their group, or else the others. */
  #spilledRecords(areFirst: boolean): Bitmap {
    const chosen = new Bitmap();
    let nextGroup = 0;
    const take = (rows: Batch, positions: Float64Array): void => {
      for (let i = 0; i < rows.count; i++) {
        const isFirst = rows.ordinals[i] === nextGroup;
        if (isFirst) nextGroup++;
        if (rows.entries[i] === ABSENT) this.#overflow.add(rows, rows, i, positions[i] as number);
        else if (isFirst === areFirst) chosen.add(positions[i] as number);
      }
    };
    this.#eachPartition(take, () => {
      nextGroup = 0;
    });
    return chosen;
  }

  /** `take` gets each batch once the table has had it, and has to pass on the keys that found no room. */
  #eachPartition(take: (rows: Batch, positions: Float64Array) => void, endPartition: () => void): void {
    const { store } = this.#plain;
    expectItems(store, 0);
    for (const [partition, count] of this.#overflow.partitions()) {
      this.#earlierGroups += store.size;
      reuse(store, count);
      for (const rows of partition) {
        applyBatch(store, this.#hasRoomFor(rows) ? INSERT : FIND, rows);
        ordinalsOf(store, rows);
        take(rows, rows.positions);
      }
      endPartition();
    }
  }
}
