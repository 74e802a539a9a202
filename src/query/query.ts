// What every query does before its operator: read the source, test each row against other files, and give notes.

import type { Chunk } from "../input/chunk.js";
import type { Reader } from "../input/formats/reader.js";
import type { Fate, Pass } from "../input/pass.js";
import type { Settings } from "../input/settings.js";
import { readMeasures } from "../input/values/measures.js";
import { FilterStep, type RowFilter } from "./filter.js";
import { GroupTable, type TableOptions } from "./group-table.js";
import { BlankMatches, type BlankOutcome } from "./notes/blank-matches.js";
import { LookAlikes } from "./notes/look-alikes.js";
import type { Runtime } from "./runtime.js";
import type { Source } from "./source.js";
import type { Delegation, Task } from "./task.js";

/** The first records show how long one is. */
const SAMPLE_RECORDS = 20_000;

/** What a query does with its rows. */
export interface Operator {
  /** Comes before an input's first chunk. */
  begin?(reader: Reader): void;
  take(chunk: Chunk, reader: Reader | undefined): void;
  /** What it needs of other threads, or `undefined` while they cannot help. */
  needs(): Pick<Task, "statistics" | "needsRecords" | "needsKeyless"> | undefined;
}

/** What the summary of a run tells. */
export interface Figures {
  /** Those that have a key, and that the other files let through. */
  readonly records: number;
  readonly distinct: number | undefined;
  readonly leftOut: number;
}

export class Query {
  readonly source: Source;
  readonly runtime: Runtime;
  readonly settings: Settings;
  readonly filter: RowFilter | undefined;
  /** The first reading, which alone gives notes. */
  pass: Pass | undefined = undefined;
  #table: GroupTable | undefined = undefined;
  readonly #lookAlikes: LookAlikes;
  #blankMatches: BlankMatches | undefined;
  #records: number = 0;
  #leftOut: number = 0;
  #sampledBytes: number = 0;

  constructor(source: Source, runtime: Runtime, filter?: RowFilter) {
    this.source = source;
    this.runtime = runtime;
    this.settings = source.settings;
    this.filter = filter;
    this.#lookAlikes = new LookAlikes(this.settings);
    this.#blankMatches = filter && filter.hasBlankKey !== false ? BlankMatches.for(this.settings) : undefined;
  }

  get figures(): Figures {
    return { records: this.#records, distinct: this.#table?.distinct, leftOut: this.#leftOut };
  }

  /** Makes the table of the query's groups. With `ofRepeats`, two blank keys that meet in it get a note. */
  openTable(options: TableOptions, ofRepeats?: BlankOutcome): GroupTable {
    if (ofRepeats) this.#blankMatches = BlankMatches.for(this.settings, ofRepeats);
    this.#table = new GroupTable(this.runtime, this.settings, { ...options, lookAlikes: this.#lookAlikes });
    return this.#table;
  }

  /** Begins a reading. `steps` pauses after each piece of input, and `end` must follow it. */
  read(operator: Operator): { steps: AsyncIterable<void>; end(): void } {
    const isFirst = this.pass === undefined;
    const step = this.filter && new FilterStep(this.filter);
    const blankMatches = isFirst ? this.#blankMatches : undefined;
    let records = 0;
    const take = (chunk: Chunk, reader?: Reader): void => {
      const { amounts, count } = chunk.keys;
      // A row that has just been scanned stands for one record.
      if (reader !== undefined) records += count;
      else for (let row = 0; row < count; row++) records += amounts[row] as number;
      operator.take(chunk, reader);
    };
    let isDelegated = false;
    const delegation: Delegation = {
      task: () => this.#taskFor(operator, blankMatches, isFirst),
      groups: () => this.#table?.size ?? 0,
      hasRoomFor: (rows, bytes) => !isFirst || (this.#table?.hasRoomFor(rows, bytes) ?? true),
      take: (chunk) => {
        isDelegated = true;
        reading.pass.give(chunk, 0);
        isDelegated = false;
      },
      leaveOut: (count) => {
        if (step !== undefined) step.leftOut += count;
      },
    };
    const consumer = {
      begin: (reader: Reader): void => {
        // No two labels look alike, and to look takes a twentieth of a histogram's time.
        if (reader.buckets.length === this.settings.fields.length) this.#lookAlikes.stop();
        operator.begin?.(reader);
      },
      take: (chunk: Chunk, reader: Reader | undefined): void => {
        const passing = isDelegated ? chunk : (step?.apply(chunk, reader) ?? chunk);
        if (reader !== undefined) blankMatches?.add(reader, step?.passes, this.filter);
        if (reader !== undefined && isFirst) this.#forecast(reader);
        take(reader !== undefined && isFirst ? readMeasures(passing, reader) : passing, reader);
      },
    };
    const reading = this.source.read(consumer, isFirst, delegation);
    this.pass ??= reading.pass;
    const end = (): void => {
      reading.end();
      this.#records = records;
      this.#leftOut = step?.leftOut ?? 0;
    };
    return { steps: reading.steps, end };
  }

  /** One whole reading. */
  async run(operator: Operator): Promise<void> {
    const { steps, end } = this.read(operator);
    for await (const _ of steps);
    end();
  }

  /** Gives the notes that had to wait for the end. `fate` is that of the records that lack their key. */
  note(fate: Fate | undefined): void {
    const pass = this.pass as Pass;
    pass.noteKeyless(fate);
    this.#blankMatches?.note();
    this.#lookAlikes.note(pass.notes);
  }

  #taskFor(operator: Operator, blankMatches: BlankMatches | undefined, readsMeasures: boolean): Task | undefined {
    const needs = operator.needs();
    // Rows that a thread has left out or added up cannot be checked against another reading.
    if (needs === undefined || (this.source.isReread && (this.filter !== undefined || needs.statistics !== undefined)))
      return undefined;
    // To send every record costs more than to scan it.
    if (needs.needsRecords && this.filter === undefined) return undefined;
    const keyLists = this.filter === undefined ? [] : this.filter.keyLists?.();
    return keyLists && { ...needs, keyLists, readsMeasures, watchesBlanks: blankMatches?.isLooking ?? false };
  }

  #forecast({ starts, ends, count }: Reader): void {
    const { records } = this.pass as Pass;
    if (records - count >= SAMPLE_RECORDS) return;
    const { bytes } = this.source.inputs;
    this.#sampledBytes += (ends[count - 1] as number) - (starts[0] as number);
    if (records >= SAMPLE_RECORDS && bytes !== undefined)
      this.#table?.expect((bytes * records) / this.#sampledBytes - records);
  }
}
