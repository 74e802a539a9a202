// Matching the records of two inputs by key. The old one is read first, and so comes first in each partition too.

import { BATCH_KEYS, OVERRUN_BYTES } from "../../assembly/abi.js";
import type { Batch } from "../engine/batch.js";
import { holdsKey, type KeyBytes, type Memory, memoryOf } from "../engine/key-bytes.js";
import { byteLengthOf, type Chunk } from "../input/chunk.js";
import type { Reader } from "../input/formats/reader.js";
import { copyOf } from "../input/key-batch.js";
import { type Aggregate, GroupState } from "./aggregate.js";
import { ChunkFile } from "./chunk-file.js";
import { eachRecord, Findings, NO_BYTES } from "./findings.js";
import type { GroupTable } from "./group-table.js";
import type { Query } from "./query.js";

export type Change = "added" | "removed" | "changed";

/** Added to the id of a removed record, so that those come last. */
export const REMOVED_ID: number = 2 ** 50;

export interface MatchingPlan {
  /**
   * Present if each key stands for one record, whose first column of values is then compared. It is asked only about
   * texts that differ. Without it, equal records are matched in their order.
   */
  readonly differ: ((before: KeyBytes, after: KeyBytes) => boolean) | undefined;
  /** The column of values that an added or removed record is reported with. */
  readonly wholeColumn: number | undefined;
  /** May change each chunk's keys. */
  readonly rekey?: ((chunk: Chunk) => Chunk) | undefined;
}

/** The first record whose key is that of an earlier one in its input. */
export interface Repeat {
  readonly id: number;
  readonly file: number;
  readonly lines: readonly [number, number];
  readonly key: KeyBytes;
}

const OLD = 0;
const NEW = 1;

// What is kept of each group, side by side. Without `differ`, that is how many records each input has. With it:
/** Of its last record, negated if that is a new one. */
const LINE = 0;
/** The address after the old record's compared text, which starts where the last group's ends. */
const TEXT_END = 1;
const STRIDE = 2;

const PAGE_BYTES = 2 ** 20;
/** Above the length of any page. */
const PAGE_STEP = 2 ** 31;

export class Matching implements Aggregate {
  /** Their texts are the old record's and the new one's. */
  readonly findings: Findings<Change>;
  /** Which is found first depends on the budget, so none is thrown on the way. */
  repeat: Repeat | undefined = undefined;
  /** The id of the new input's first record. */
  firstNewId: number = Infinity;
  readonly #query: Query;
  readonly #plan: MatchingPlan;
  readonly #table: GroupTable;
  readonly #state: GroupState = new GroupState();
  /** The old rows at hand, with their groups unless each has its own. It is read when the new ones have shown which are gone. */
  #log: ChunkFile;
  readonly #groupColumn: Float64Array = new Float64Array(BATCH_KEYS);
  readonly #pages: Memory[] = [];
  #page: number = 0;
  #pageEnd: number = 0;
  #textBytes: number = 0;

  constructor(query: Query, plan: MatchingPlan) {
    this.#query = query;
    this.#plan = plan;
    this.#state.addFields(STRIDE);
    this.#table = query.openTable({ aggregates: [this], state: this.#state }, plan.differ && "matched");
    this.#log = new ChunkFile(query.runtime, this.#table.spareBytes);
    this.findings = new Findings<Change>(["added", "removed", "changed"], query.runtime, this.#table.spareBytes);
  }

  async run(): Promise<void> {
    const { rekey } = this.#plan;
    await this.#query.run({
      take: (chunk, reader) => this.#take(rekey?.(chunk) ?? chunk, reader),
      needs: () => ({ needsRecords: false, needsKeyless: true }),
    });
    for (const _ of this.#table.replay((chunk) => this.#take(chunk, undefined))) this.#reportRemoved();
    this.#query.note("could not match");
  }

  bytesFor(): number {
    return this.#textBytes;
  }

  update(chunk: Chunk, groups: Int32Array, known: number, size: number): void {
    if (known === size) return;
    if (known === 0) this.#page = this.#pageEnd = this.#textBytes = 0;
    const texts = chunk.file === OLD && this.#plan.differ ? chunk.values[0] : undefined;
    if (texts === undefined) return;
    const [state, address] = [this.#state.numbers, this.#keep(texts.bytes.subarray(0, byteLengthOf(texts)))];
    for (let row = 0, next = known; next < size; row++) {
      if (groups[row] !== next) continue;
      state[this.#state.indexOf(next++, TEXT_END)] = address + (texts.ends[row] as number);
    }
  }

  #take(chunk: Chunk, reader: Reader | undefined): void {
    const { file, count } = chunk;
    const groups = this.#table.sink(chunk);
    if (file === NEW) this.firstNewId = Math.min(this.firstNewId, chunk.firstRow);
    eachRecord(chunk, reader, (rows, row, isKeyed) => {
      if (!isKeyed) this.#reportWhole(file, rows, row, rows.keys.startOf(row) !== rows.keys.ends[row]);
      else if ((groups[row] as number) >= 0) this.#match(rows, row, this.#state.indexOf(groups[row] as number, 0));
    });
    if (file !== OLD || count === 0 || (this.#table.isPartial && groups.subarray(0, count).every((group) => group < 0)))
      return;
    const { wholeColumn, differ } = this.#plan;
    this.#groupColumn.set(groups);
    const values = wholeColumn === undefined ? [] : chunk.values.slice(wholeColumn, wholeColumn + 1);
    this.#log.addAll(chunk.with({ values, numbers: differ ? [] : [this.#groupColumn] }));
  }

  #match(chunk: Chunk, row: number, at: number): void {
    const [state, { differ }, { file }] = [this.#state.numbers, this.#plan, chunk];
    if (differ === undefined) {
      const records = ++(state[at + file] as number);
      if (file === NEW && records > (state[at + OLD] as number)) this.#reportWhole(NEW, chunk, row, true);
      return;
    }
    const line = chunk.numbers[0]?.[row] as number;
    const sign = file === OLD ? 1 : -1;
    const earlier = sign * (state[at + LINE] as number);
    if (earlier <= 0) state[at + LINE] = sign * line;
    else if (chunk.idOf(row) < (this.repeat?.id ?? Infinity))
      this.repeat = { id: chunk.idOf(row), file, lines: [earlier, line], key: copyOf(chunk.keys.keyAt(row)) };
    if (file === OLD || this.repeat !== undefined) return;
    if (earlier === 0) this.#reportWhole(NEW, chunk, row, true);
    else this.#compare(chunk, row, at);
  }

  #compare(chunk: Chunk, row: number, at: number): void {
    const after = (chunk.values[0] as Batch).keyAt(row);
    const end = this.#state.numbers[at + TEXT_END] as number;
    const page = Math.floor(end / PAGE_STEP);
    const start = Math.max(0, (this.#state.numbers[at - STRIDE + TEXT_END] as number) - page * PAGE_STEP) | 0;
    const length = ((end - page * PAGE_STEP) | 0) - start;
    const { bytes, view } = this.#pages[page] as Memory;
    if (length === after.end - after.start && holdsKey(view, start, after)) return;
    const texts = [{ bytes, view, start, end: start + length }, { ...after }] as const;
    if (this.#plan.differ?.(...texts))
      this.findings.add({ kind: "changed", id: chunk.idOf(row), key: chunk.keys.keyAt(row), numbers: [], texts });
  }

  #reportWhole(
    file: number,
    chunk: Chunk,
    row: number,
    hasKey: boolean,
    column: number | undefined = this.#plan.wholeColumn,
  ): void {
    const whole = chunk.values[column ?? -1]?.keyAt(row) ?? NO_BYTES;
    this.findings.add({
      kind: file === OLD ? "removed" : "added",
      id: chunk.idOf(row) + (file === OLD ? REMOVED_ID : 0),
      key: hasKey ? chunk.keys.keyAt(row) : undefined,
      numbers: [],
      texts: file === OLD ? [whole, NO_BYTES] : [NO_BYTES, whole],
    });
  }

  /** Each new record uses up the earliest old one with its key. */
  #reportRemoved(): void {
    const state = this.#state.numbers;
    let next = 0;
    for (const chunk of this.#log.read()) {
      const [groups] = chunk.numbers;
      for (let row = 0, { count } = chunk; row < count; row++) {
        const group = groups === undefined ? next++ : (groups[row] as number);
        const at = this.#state.indexOf(group, 0);
        const isGone =
          groups === undefined ? (state[at + LINE] as number) > 0 : group >= 0 && (state[at + NEW] as number)-- <= 0;
        if (isGone) this.#reportWhole(OLD, chunk, row, true, 0);
      }
    }
    this.#log.close();
    this.#log = new ChunkFile(this.#query.runtime, this.#table.spareBytes);
  }

  /** Returns the address of the copy. Pages are used again by each partition. */
  #keep(bytes: Uint8Array): number {
    const needed = bytes.length + OVERRUN_BYTES;
    if (this.#pageEnd > 0 && this.#pageEnd + needed > (this.#pages[this.#page]?.bytes.length ?? 0)) {
      this.#page++;
      this.#pageEnd = 0;
    }
    if (needed > (this.#pages[this.#page]?.bytes.length ?? 0))
      this.#pages[this.#page] = memoryOf(new ArrayBuffer(Math.max(PAGE_BYTES, needed)));
    this.#pages[this.#page]?.bytes.set(bytes, this.#pageEnd);
    this.#pageEnd += bytes.length;
    this.#textBytes += bytes.length;
    return this.#page * PAGE_STEP + this.#pageEnd - bytes.length;
  }
}
