// Results that come out in one order, although they are found one partition at a time.

import { BATCH_KEYS } from "../../assembly/abi.js";
import { Chunk } from "../input/chunk.js";
import { ChunkFile, LONG_BYTES } from "./chunk-file.js";
import type { Runtime } from "./runtime.js";

/** An order of rows. Those that it finds equal come in the order of their ids. */
export interface Ranking<Rank = unknown> {
  rankOf(chunk: Chunk, row: number): Rank;
  /** Negative if `a` comes first. */
  compare(a: Rank, b: Rank): number;
}

interface RankedRow {
  readonly chunk: Chunk;
  readonly row: number;
  readonly id: number;
  readonly rank: unknown;
}

export interface RunOptions {
  /** By default, rows come in the order of their ids. */
  readonly ranking?: Ranking;
  /** Only so many rows are wanted. */
  readonly limit?: number | undefined;
  /** The rows stay in memory up to this size. */
  readonly heldBytes: number;
}

/** What is sorted at a time. */
const SORTED_CHUNKS = 16;
/** What the chunks of the runs that are being merged may take. */
const MERGE_BYTES = 32 * 2 ** 20;
const CHUNK_BYTES = 64 * 1024;

/** A run, and its first row that has not been taken. */
class Head implements RankedRow {
  chunk!: Chunk;
  row: number = 0;
  id: number = 0;
  rank: unknown = undefined;
  readonly #chunks: Iterator<Chunk>;
  readonly #ranking: Ranking | undefined;

  constructor(chunks: Iterator<Chunk>, ranking: Ranking | undefined) {
    this.#ranking = ranking;
    this.#chunks = chunks;
  }

  /** Returns false at the end of the run. */
  advance(): boolean {
    if (this.chunk === undefined || ++this.row === this.chunk.count) {
      const next = this.#chunks.next();
      if (next.done) return false;
      this.chunk = next.value;
      this.row = 0;
    }
    this.id = this.chunk.idOf(this.row);
    this.rank = this.#ranking?.rankOf(this.chunk, this.row);
    return true;
  }
}

type Run = readonly [start: number, end: number];

/** Runs of rows, each of them sorted. Iterating merges them, and can be done any number of times. */
export class Runs implements Iterable<Chunk> {
  readonly #runtime: Runtime;
  readonly #ranking: Ranking | undefined;
  readonly #compare: (a: RankedRow, b: RankedRow) => number;
  readonly #limit: number;
  readonly #file: ChunkFile;
  readonly #runs: Run[] = [];
  #start: number = 0;

  constructor(runtime: Runtime, { ranking, limit = Infinity, heldBytes }: RunOptions) {
    this.#runtime = runtime;
    this.#ranking = ranking;
    this.#compare = (a, b) => ranking?.compare(a.rank, b.rank) || a.id - b.id;
    this.#limit = limit;
    this.#file = new ChunkFile(runtime, heldBytes);
  }

  add(chunk: Chunk, row: number): void {
    this.#file.add(chunk, row);
  }

  /** Ends the run, after adding `chunks` to it. */
  endRun(chunks: Iterable<Chunk> = []): void {
    for (const chunk of chunks) for (let row = 0; row < chunk.count; row++) this.add(chunk, row);
    const run = [this.#start, this.#file.flush()] as const;
    if (run[1] > run[0]) this.#runs.push(run);
    this.#start = run[1];
  }

  /** Makes runs of rows that are in no order. */
  sort(chunks: Iterable<Chunk>): void {
    const copies: Chunk[] = [];
    const rows: RankedRow[] = [];
    let taken = 0;
    /** No row that comes after this one can be wanted. */
    let last: RankedRow | undefined;
    const endRun = (): void => {
      for (const { chunk, row } of rows.sort(this.#compare).slice(0, this.#limit)) this.add(chunk, row);
      this.endRun();
      last = rows[this.#limit - 1] ?? last;
      rows.length = taken = 0;
    };
    for (const given of chunks) {
      copies[taken] ??= new Chunk();
      const chunk = (copies[taken] as Chunk).clear(given);
      for (let row = 0; row < given.count; row++) {
        const ranked = { chunk, row: chunk.count, id: given.idOf(row), rank: this.#ranking?.rankOf(given, row) };
        if (last !== undefined && this.#compare(ranked, last) > 0) continue;
        rows.push(ranked);
        chunk.append(given, row);
      }
      if (chunk.count > 0 && (++taken === SORTED_CHUNKS || chunk.keys.end > 2 * CHUNK_BYTES)) endRun();
    }
    endRun();
  }

  *[Symbol.iterator](): Generator<Chunk> {
    const { progress, maxPartitions } = this.#runtime;
    const runs = this.#runs;
    const width = Math.max(2, Math.min(4 * maxPartitions, Math.floor(MERGE_BYTES / this.#file.longest)));
    progress.begin("writing", this.#start);
    while (runs.length > width) {
      const start = this.#start;
      this.endRun(this.#merged(runs.splice(0, Math.min(width, runs.length - width + 1))));
      progress.extend(this.#start - start);
    }
    yield* this.#merged(runs);
  }

  *#merged(runs: readonly Run[]): Generator<Chunk> {
    const compare = this.#compare;
    // A sorted array is a binary heap.
    const heap = runs
      .map((run) => new Head(this.#file.read(...run), this.#ranking))
      .filter((head) => head.advance())
      .sort(compare);
    const merged = new Chunk();
    for (let taken = 0, bytes = 0; heap.length > 0 && taken < this.#limit; taken++) {
      const first = heap[0] as Head;
      const { chunk, row } = first;
      const rowBytes = chunk.bytesOf(row);
      if (merged.count === BATCH_KEYS || (merged.count > 0 && bytes + rowBytes > CHUNK_BYTES)) {
        yield merged;
        merged.keys.clear();
        bytes = 0;
      }
      if (rowBytes > LONG_BYTES) {
        yield chunk.only(row);
      } else {
        (merged.count === 0 ? merged.clear(chunk) : merged).append(chunk, row);
        bytes += rowBytes;
      }
      const next = first.advance() ? first : (heap.pop() as Head);
      if (heap.length > 0) siftDown(heap, next, compare);
    }
    if (merged.count > 0) yield merged;
  }
}

/** Puts `head` in the place of the heap's first. */
function siftDown(heap: Head[], head: Head, compare: (a: Head, b: Head) => number): void {
  let parent = 0;
  for (let child = 1; child < heap.length; child = 2 * parent + 1) {
    if (child + 1 < heap.length && compare(heap[child + 1] as Head, heap[child] as Head) < 0) child++;
    if (compare(head, heap[child] as Head) < 0) break;
    heap[parent] = heap[child] as Head;
    parent = child;
  }
  heap[parent] = head;
}
