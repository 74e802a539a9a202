// Counting a large file on several threads.
//
// The main thread reads the file from its start to its end, as it would alone, and it alone gives notes and errors.
// Workers run ahead of it and count their share of the ranges, each guessing that its range starts with a record. When
// the main reader reaches one, and stands between two records, the guess was right: it adds the worker's counts and
// skips the range. Otherwise, or if the worker had any doubt, it reads the range itself. So no result depends on the
// threads.

import { closeSync } from "node:fs";
import { numberedShapes } from "../../keys/shapes.js";
import type { Reader } from "../../stream/formats/reader.js";
import type { Input } from "../../stream/input.js";
import type { Pass } from "../../stream/pass.js";
import { chunksOf, type FileInput } from "../files.js";
import { machineCores } from "../machine.js";
import type { Run } from "../run.js";
import type { SpillingCounts } from "../spill/counts.js";
import { read } from "../system.js";
import { LEAD_RANGES, RANGE_BYTES, THREAD_BYTES, THREADED_FILE_BYTES } from "../thresholds.js";
import { Cuts } from "./cuts.js";
import type { Digest } from "./messages.js";
import type { Pool } from "./pool.js";

const GZIP_FIRST_BYTE = 0x1f;
/** With fewer records for each group in a range, merging takes the main thread as long as reading would. */
const MIN_RECORDS_PER_GROUP = 4;
/** One to count, and one to go on with while the main thread is busy. */
const RANGES_PER_WORKER = 2;
/** A longer range, or head, holds very long lines, and would take a worker too much memory. */
const MAX_RANGE_BYTES = 2 * RANGE_BYTES + 64 * 1024;
/** After this many doubtful ranges in a row, the workers are only wasting a core. */
const MAX_DOUBTS = 16;

export class Threads {
  readonly #pass: Pass;
  /** How many threads may start beside the main one. */
  readonly #workers: number = 0;
  #reader: Reader | undefined = undefined;

  /** It takes the workers' memory from the budget, so it comes before the table is given the rest. */
  constructor(run: Run, pass: Pass) {
    this.#pass = pass;
    // Bun and Deno do not share descriptors between threads in the same way.
    if (!run.inputs.some(isLarge) || "bun" in process.versions || "deno" in process.versions) return;
    const { memory } = run.workspace;
    const wanted = run.job.threads ?? machineCores();
    const workers = Math.min(wanted - 1, Math.floor(memory / 2 / THREAD_BYTES));
    if (workers < 1) return;
    this.#workers = workers;
    run.workspace.allot((workers * THREAD_BYTES) / memory);
  }

  begin(reader: Reader): void {
    this.#reader = reader;
  }

  wrap(input: FileInput, counts: SpillingCounts): Input {
    this.#reader = undefined;
    return isLarge(input) ? { name: input.name, open: () => this.#read(input, counts) } : input;
  }

  async *#read(input: FileInput, counts: SpillingCounts): AsyncGenerator<Uint8Array> {
    const { name, size = 0, progress } = input;
    const pass = this.#pass;
    const descriptor = input.openDescriptor();
    const buffer = new Uint8Array(128 * 1024);
    const cuts = new Cuts(name, descriptor, size);
    const answers = new Map<number, () => Promise<Digest | undefined>>();
    let mayStart = this.#workers > 0 && read(name, descriptor, buffer.subarray(0, 1), 0)[0] !== GZIP_FIRST_BYTE;
    let headEnd: number | undefined;
    let pool: Pool | undefined;
    let asked = 0;
    let doubts = 0;
    progress.opened(input);
    try {
      for (let index = 0; cuts.at(index) < Infinity; index++) {
        const [start, end] = [cuts.at(index), cuts.at(index + 1)];
        for (; pool !== undefined && answers.size < RANGES_PER_WORKER * pool.size; asked++) {
          if (cuts.at(asked + 1) === Infinity) break;
          // The main thread takes its turn too.
          if (asked % (pool.size + 1) === 0) continue;
          const range = { start: cuts.at(asked), end: cuts.at(asked + 1) };
          const state = { given: [...pass.notes.given], isWatching: this.#reader?.falseAlarms !== undefined };
          if (range.end - range.start <= MAX_RANGE_BYTES) answers.set(asked, pool.ask({ ...range, ...state }));
        }
        const answer = answers.get(index);
        answers.delete(index);
        const digest = await answer?.();
        const [records, groups] = [pass.records, counts.distinct];
        if (digest !== undefined && this.#canSkip(digest)) {
          for (const keys of (pool as Pool).keysOf(digest)) counts.add(keys);
          this.#skip(digest);
          progress.advance(end - start);
          doubts = 0;
        } else {
          for (const chunk of chunksOf(name, descriptor, start, end, buffer)) {
            progress.advance(chunk.length);
            yield chunk;
          }
          if (answer !== undefined) doubts++;
        }

        const isHopeless = doubts === MAX_DOUBTS || (digest !== undefined && !combinesWell(digest));
        if (pool !== undefined && (isHopeless || digest?.hasOwnShapes)) {
          // New workers will be told the shapes that this range has brought.
          mayStart = !isHopeless;
          answers.clear();
          await pool.close();
          pool = undefined;
        }
        if (headEnd === undefined && this.#isBetweenRecords && end <= MAX_RANGE_BYTES) headEnd = end;
        const isWorthIt = combinesWell({ records: pass.records - records, groups: counts.distinct - groups });
        if (
          mayStart &&
          headEnd !== undefined &&
          isWorthIt &&
          !counts.hasSpilled &&
          size - end >= THREADED_FILE_BYTES / 2
        ) {
          mayStart = false;
          pool = await this.#startPool(name, descriptor, headEnd);
          asked = index + 1 + LEAD_RANGES;
        }
      }
    } finally {
      await pool?.close();
      closeSync(descriptor);
    }
  }

  get #isBetweenRecords(): boolean {
    const reader = this.#reader;
    return reader?.isSettled === true && reader.scanner.length === 0 && (reader.text.encoding ?? "utf-8") === "utf-8";
  }

  /** The first text beyond ASCII, and the first record without its key, are named in messages, so they must be read. */
  #canSkip({ hasOwnShapes, isUndecided, keyless, records }: Digest): boolean {
    const pass = this.#pass;
    const knowsEncoding = isUndecided || this.#reader?.text.encoding !== undefined;
    const knowsKeyless = keyless === 0 || (pass.keyless > 0 && (records > keyless || pass.records > pass.keyless));
    return this.#isBetweenRecords && !hasOwnShapes && knowsEncoding && knowsKeyless;
  }

  #skip({ records, keyless, emptyRows, lines }: Digest): void {
    const reader = this.#reader as Reader;
    this.#pass.records += records;
    this.#pass.keyless += keyless;
    reader.emptyRows += emptyRows;
    reader.scanner.skipLines(lines);
  }

  async #startPool(name: string, descriptor: number, headEnd: number): Promise<Pool> {
    const { Pool } = await import("./pool.js");
    const { dialect, text } = this.#reader as Reader;
    const { spell, choice, onNote, ...options } = text.settings;
    const [shapes, wantsNotes] = [numberedShapes(), onNote !== undefined];
    return new Pool(this.#workers, { name, descriptor, headEnd, dialect, shapes, options, wantsNotes });
  }
}

function isLarge({ isSeekable, size = 0 }: FileInput): boolean {
  return isSeekable && size >= THREADED_FILE_BYTES;
}

function combinesWell({ records, groups }: Pick<Digest, "records" | "groups">): boolean {
  return records >= MIN_RECORDS_PER_GROUP * groups;
}
