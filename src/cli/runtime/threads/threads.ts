// Reading a large file on several threads.
//
// The main thread reads the file from its start to its end, as it would alone, and it alone gives notes and errors.
// Workers run ahead of it and do the query's task for their share of the ranges, each guessing that its range starts
// with a record. When the main reader reaches one, and stands between two records, the guess was right: it takes the
// worker's chunks and skips the range. Otherwise, or if the worker had any doubt, it reads the range itself. So no
// result depends on the threads.

import { closeSync } from "node:fs";
import { BATCH_KEYS } from "../../../../assembly/abi.js";
import type { Reader } from "../../../input/formats/reader.js";
import type { Input } from "../../../input/input.js";
import type { Pass } from "../../../input/pass.js";
import { numberedShapes } from "../../../keys/shapes.js";
import type { Delegation, Task } from "../../../query/task.js";
import { chunksOf, type FileInput } from "../../files/file-input.js";
import { read } from "../../files/system.js";
import { LEAD_RANGES, RANGE_BYTES, THREAD_BYTES, THREADED_FILE_BYTES } from "../thresholds.js";
import type { Workspace } from "../workspace.js";
import { Balance } from "./balance.js";
import { Cuts } from "./cuts.js";
import type { RangeResult } from "./messages.js";
import type { Pool } from "./pool.js";
import { isBetweenRecords, RangeResults } from "./range-results.js";

const GZIP_FIRST_BYTE = 0x1f;
/** Enough to go on with while the main thread reads a range of its own. */
const RANGES_PER_WORKER = 4;
/** A longer range, or head, holds very long lines, and would take a worker too much memory. */
const MAX_RANGE_BYTES = 2 * RANGE_BYTES + 64 * 1024;
/** After this many wasted ranges in a row, the workers are only wasting a core. */
const MAX_REJECTIONS = 16;
/** A worker is given enough ranges in one for so many records of each group, since merging a group costs several. */
const RECORDS_PER_GROUP = 12;
const MAX_JOINED_RANGES = 32;
/** For a count or a statistic of one group, in a worker's table and in its results. */
const CELL_BYTES = 128;
const NO_BYTES = new Uint8Array(0);

/** What to read in place of `input`. */
export function onThreads(input: FileInput, pass: Pass, delegation: Delegation, workspace: Workspace): Input {
  const isLarge = input.isSeekable && (input.size ?? 0) >= THREADED_FILE_BYTES;
  return isLarge
    ? { name: input.name, open: () => new ThreadedReading(input, pass, delegation, workspace).chunks() }
    : input;
}

/** One or more ranges in a row that a worker has been given. */
interface Order {
  readonly ranges: number;
  readonly answer: () => Promise<RangeResult | undefined>;
}

class ThreadedReading {
  readonly #input: FileInput;
  readonly #pass: Pass;
  readonly #delegation: Delegation;
  readonly #workspace: Workspace;
  readonly #balance: Balance = new Balance();
  readonly #results: RangeResults;
  readonly #orders: Map<number, Order> = new Map();
  readonly #spares: ArrayBuffer[] = [];
  #pool: Pool | undefined = undefined;
  /** The first range that has not been given to anyone. */
  #next: number = 0;
  /** As of the last one. */
  #recordsPerRange: number = 0;

  constructor(input: FileInput, pass: Pass, delegation: Delegation, workspace: Workspace) {
    this.#input = input;
    this.#pass = pass;
    this.#delegation = delegation;
    this.#workspace = workspace;
    this.#results = new RangeResults(pass, delegation);
  }

  async *chunks(): AsyncGenerator<Uint8Array> {
    const { name, size = 0, progress } = this.#input;
    const { descriptor, length, end: endReading } = this.#input.beginReading();
    const buffer = new Uint8Array(128 * 1024);
    const cuts = new Cuts(name, descriptor, Math.min(size, length));
    let mayStart =
      this.#workspace.workers > 0 && read(name, descriptor, buffer.subarray(0, 1), 0)[0] !== GZIP_FIRST_BYTE;
    let headEnd: number | undefined;
    let rejections = 0;
    let position = 0;
    progress.opened(this.#input);
    try {
      for (let index = 0; cuts.at(index) < Infinity; index++) {
        this.#askAhead(cuts, index);
        const order = this.#orders.get(index);
        this.#orders.delete(index);
        const result = await order?.answer();
        const [began, recordsBefore] = [performance.now(), this.#pass.records];
        const isTaken = result !== undefined && this.#results.tryToTake(result);
        if (isTaken) this.#spares.push(result.chunks.buffer);
        const ranges = isTaken ? (order as Order).ranges : 1;
        const [start, end] = [cuts.at(index), Math.min(cuts.at(index + ranges), length)];
        position = start;
        for (const chunk of isTaken ? [NO_BYTES] : chunksOf(name, descriptor, start, end, buffer)) {
          position += chunk.length;
          yield chunk;
        }
        index += ranges - 1;
        progress.advance((isTaken ? end : position) - start);
        this.#recordsPerRange = (this.#pass.records - recordsBefore) / ranges;
        this.#balance.record(isTaken ? "result" : "own", (performance.now() - began) / ranges);
        if (order !== undefined) {
          rejections = isTaken ? 0 : rejections + order.ranges;
          if (result !== undefined) this.#balance.record("worker", result.milliseconds / order.ranges);
        }

        if (rejections >= MAX_REJECTIONS || result?.hasOwnShapes) {
          // New workers will be told the shapes that this range has brought.
          mayStart = rejections < MAX_REJECTIONS;
          await this.#stop();
        }
        if (headEnd === undefined && isBetweenRecords(this.#pass) && end <= MAX_RANGE_BYTES) headEnd = end;
        if (mayStart && headEnd !== undefined && size - end >= THREADED_FILE_BYTES / 2) {
          mayStart = !(await this.#tryToStart(descriptor, headEnd));
          this.#next = index + 1 + LEAD_RANGES;
        }
      }
      endReading(position);
    } finally {
      await this.#stop();
      closeSync(descriptor);
    }
  }

  #askAhead(cuts: Cuts, index: number): void {
    const [pool, { notes, reader }] = [this.#pool, this.#pass];
    this.#next = Math.max(this.#next, index);
    while (pool !== undefined && this.#hasTimeFor(pool, index)) {
      const ranges = this.#rangesToJoin(cuts, pool.size);
      const [first, start, end] = [this.#next, cuts.at(this.#next), cuts.at(this.#next + ranges)];
      if (end === Infinity) return;
      this.#next++;
      if (end - start > ranges * MAX_RANGE_BYTES || !this.#balance.delegates(pool.size, ranges)) continue;
      const watchesBlanks = this.#delegation.task()?.watchesBlanks ?? true;
      const state = { given: [...notes.given], isWatching: reader?.falseAlarms !== undefined, watchesBlanks };
      const maxGroups = ranges > 1 ? 2 * this.#delegation.groups() : undefined;
      const answer = pool.ask({ start, end, maxGroups, ...state, spare: this.#spares.pop() });
      this.#orders.set(first, { ranges, answer });
      this.#next = first + ranges;
    }
  }

  /** A long order is given late, when more is known of everyone's speed. */
  #hasTimeFor({ size: workers }: Pool, index: number): boolean {
    const isFar = this.#next - index > 4 * RANGES_PER_WORKER * workers;
    return this.#orders.size < workers * (isFar ? 2 : RANGES_PER_WORKER);
  }

  /** Where groups are too many to repeat within one range, a worker can still add them up over several. */
  #rangesToJoin(cuts: Cuts, workers: number): number {
    const [delegation, groups] = [this.#delegation, this.#delegation.groups()];
    const left = ((this.#input.size as number) - cuts.at(this.#next)) / RANGE_BYTES;
    const wanted = (RECORDS_PER_GROUP * groups) / this.#recordsPerRange;
    const ranges = Math.floor(Math.min(wanted, left / (workers + 1), MAX_JOINED_RANGES));
    const pays = ranges > 1 && 4 * ranges >= wanted && 4 * groups < this.#pass.records;
    const statistics = pays ? delegation.task()?.statistics : undefined;
    if (statistics === undefined) return 1;
    // A worker has a table of up to twice the groups, and two results under way. Each of these may hold every key.
    const groupBytes = 2 * groups * CELL_BYTES * (1 + statistics.length);
    return this.#tryToSetAside(workers * (THREAD_BYTES + groupBytes + 3 * ranges * RANGE_BYTES)) ? ranges : 1;
  }

  #tryToSetAside(bytes: number): boolean {
    const more = Math.max(0, bytes - this.#workspace.threadBytes);
    if (!this.#delegation.hasRoomFor(BATCH_KEYS + 1, more)) return false;
    this.#workspace.threadBytes += more;
    return true;
  }

  async #tryToStart(descriptor: number, headEnd: number): Promise<boolean> {
    const { workers } = this.#workspace;
    const task: Task | undefined = this.#delegation.task();
    // Rows that are not added up fill the ranges that are under way.
    const bytes = workers * THREAD_BYTES * (task?.statistics ? 1 : 2);
    if (task === undefined || !this.#tryToSetAside(bytes)) return false;
    const { Pool } = await import("./pool.js");
    const { dialect, text } = this.#pass.reader as Reader;
    const { spell, choice, onNote, ...options } = text.settings;
    const [name, shapes, wantsNotes] = [this.#input.name, numberedShapes(), onNote !== undefined];
    this.#pool = new Pool(workers, { name, descriptor, headEnd, dialect, shapes, options, wantsNotes, task });
    return true;
  }

  async #stop(): Promise<void> {
    this.#orders.clear();
    await this.#pool?.close();
    this.#pool = undefined;
  }
}
