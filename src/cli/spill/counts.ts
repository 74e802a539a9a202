// `count` within a budget. Until its table is full, it is the plain Counts. After that, each table's worth of groups
// is sorted into a run on disk, and the runs are merged.

import { ABSENT } from "../../../assembly/abi.js";
import type { Batch } from "../../engine/batch.js";
import { bytesWith, reuse } from "../../store/batches.js";
import { expectItems } from "../../store/bulk-load.js";
import type { Store } from "../../store/store.js";
import { Counts } from "../../stream/counts.js";
import type { Reader } from "../../stream/formats/reader.js";
import type { LookAlikes } from "../../stream/look-alikes.js";
import type { Settings } from "../../stream/options.js";
import { firstSeenBatches, rankedBatches } from "../../stream/tally.js";
import type { Run } from "../run.js";
import { forecaster } from "./forecast.js";
import { mergedRuns, type Order } from "./merge.js";
import { Overflow } from "./overflow.js";
import { POSITIONS_AND_AMOUNTS, type RowReader, RowWriter } from "./rows.js";

/** For each group: its first position, and its place when the groups are sorted. */
const BYTES_BESIDE_GROUP = 20;
/** The groups of the first table have their ordinals as positions, and come before any on disk. */
const FIRST_SPILLED_POSITION = 2 ** 32;

export class SpillingCounts {
  readonly #run: Run;
  readonly #settings: Settings;
  readonly #plain: Counts;
  readonly #overflow: Overflow;
  readonly #forecast: (reader: Reader) => void;
  /** With folding, spellings may at any time take as much again as the groups. */
  readonly #tables: number;
  #position: number = FIRST_SPILLED_POSITION;
  /** The groups of the tables that have been emptied. */
  #earlierGroups: number = 0;

  constructor(run: Run, settings: Settings) {
    const allowance = run.workspace.allot();
    this.#run = run;
    this.#settings = settings;
    this.#plain = new Counts(settings);
    this.#overflow = new Overflow(run.workspace, allowance, POSITIONS_AND_AMOUNTS);
    this.#forecast = forecaster(run, this.#plain.groups, allowance);
    this.#tables = settings.ignoreCase || settings.trim || settings.normalize ? 2 : 1;
  }

  /** It is final after `finish`. */
  get distinct(): number {
    return this.#earlierGroups + this.#plain.groups.size;
  }

  get hasSpilled(): boolean {
    return this.#overflow.isOpen;
  }

  get lookAlikes(): LookAlikes {
    return this.#plain.lookAlikes;
  }

  add(keys: Batch, reader?: Reader): void {
    const first = this.#position;
    this.#position += keys.count;
    if (reader !== undefined) this.#forecast(reader);
    if (this.#hasRoomFor(keys)) this.#plain.add(keys, reader);
    else this.#addToKnown(keys, reader, (i) => first + i);
  }

  /** The groups that `top` and `min` leave, with their counts as amounts. They can be read any number of times. */
  finish(order: Order): Iterable<Batch> {
    const { top, min } = this.#settings;
    const plain = this.#plain;
    const sorted = (): Iterable<Batch> =>
      order === "first seen" ? firstSeenBatches(plain.finish()) : rankedBatches(plain.finish(), top, min);
    if (!this.#overflow.isOpen) return sorted();

    const writer = new RowWriter(this.#run.workspace, POSITIONS_AND_AMOUNTS);
    const runs = [writeRun(writer, sorted(), undefined)];
    let firstPositions = new Float64Array(0);
    expectItems(plain.groups, 0);
    for (const [partition, count] of this.#overflow.partitions()) {
      this.#earlierGroups += plain.groups.size;
      for (const store of [plain.groups, plain.spellings]) if (store !== undefined) reuse(store, count);
      for (const rows of partition) {
        if (!this.#hasRoomFor(rows)) {
          this.#addToKnown(rows, undefined, (i) => rows.positions[i] as number);
          continue;
        }
        let next = plain.groups.size;
        const ordinals = plain.add(rows);
        firstPositions = withRoom(firstPositions, plain.groups.size);
        for (let i = 0; i < rows.count; i++)
          if (ordinals?.[i] === next) firstPositions[next++] = rows.positions[i] as number;
      }
      runs.push(writeRun(writer, sorted(), firstPositions));
    }
    return mergedRuns(runs, order, top ?? Infinity, this.#run.status);
  }

  /** The look at look-alike keys ends after a bounded number, and must see the same ones under any budget. */
  #hasRoomFor(keys: Batch): boolean {
    const { groups, spellings, lookAlikes } = this.#plain;
    const bytesOf = (store: Store): number => bytesWith(store, keys);
    const bytes = spellings === undefined ? this.#tables * bytesOf(groups) : bytesOf(groups) + bytesOf(spellings);
    return lookAlikes.isLooking || this.#overflow.admits(groups.size, bytes + BYTES_BESIDE_GROUP * groups.size);
  }

  #addToKnown(keys: Batch, reader: Reader | undefined, positionOf: (index: number) => number): void {
    const { entries } = this.#plain.groups;
    const compared = this.#plain.find(keys, reader);
    for (let i = 0; i < keys.count; i++) {
      const entry = compared.entries[i] as number;
      if (entry === ABSENT) this.#overflow.add(compared, keys, i, positionOf(i));
      else entries.write(entry, keys.amounts[i]);
    }
  }
}

function writeRun(writer: RowWriter, batches: Iterable<Batch>, firstPositions: Float64Array | undefined): RowReader {
  const start = writer.file.length;
  for (const batch of batches) {
    for (let i = 0; i < batch.count; i++) {
      const ordinal = batch.ordinals[i] as number;
      writer.add(batch.keyAt(i), firstPositions?.[ordinal] ?? ordinal, batch.amounts[i] as number);
    }
  }
  return writer.reader(start);
}

function withRoom(array: Float64Array<ArrayBuffer>, length: number): Float64Array<ArrayBuffer> {
  if (length <= array.length) return array;
  const longer = new Float64Array(2 * length);
  longer.set(array);
  return longer;
}
