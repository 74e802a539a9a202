import type { Cause } from "../../../input/notes.js";
import type { Settings } from "../../../input/settings.js";
import type { Task } from "../../../query/task.js";

/** What a worker is started with. */
export interface Assignment {
  readonly name: string;
  readonly descriptor: number;
  /** Where the first records end. Reading them puts a worker's reader in the state that the main one's was in. */
  readonly headEnd: number;
  /** The main reader's. A worker whose own differs can be of no help. */
  readonly dialect: string;
  /** The main thread's numbered shapes, so that both threads encode a key as the same bytes. */
  readonly shapes: readonly (readonly string[])[];
  readonly options: Omit<Settings, "spell" | "choice" | "onNote">;
  readonly wantsNotes: boolean;
  readonly task: Task;
}

/** A part of the file that starts after a line end, and ends with one. */
export interface Range {
  readonly start: number;
  readonly end: number;
  /** Present if it is several ranges in one, whose rows must be added up into no more groups than this. */
  readonly maxGroups: number | undefined;
  /** The notes that the main reader has given, and will not give again. */
  readonly given: readonly Cause[];
  /** Whether the main thread still counts its reader's false alarms, and still looks for blank keys. */
  readonly isWatching: boolean;
  readonly watchesBlanks: boolean;
  /** The buffer of an earlier result, which spares the worker fresh pages. */
  readonly spare: ArrayBuffer | undefined;
}

/** What a range holds, if it starts with a record. A worker answers `undefined` for one that it has rejected. */
export interface RangeResult {
  /**
   * Serialized. Their row ids and lines count from the start of the range. If the task needs records, they are the last
   * column of values.
   */
  readonly chunks: Uint8Array<ArrayBuffer>;
  readonly rows: number;
  /** Whether the worker has numbered a shape itself. If so, the keys mean nothing to another thread. */
  readonly hasOwnShapes: boolean;
  readonly records: number;
  readonly keyless: number;
  readonly leftOut: number;
  readonly emptyRows: number;
  readonly lines: number;
  /** For each column that is read as values: all that it has shown this worker, and the range's cells with no value. */
  readonly columns: readonly (readonly [id: string, shown: number, gaps: number])[];
  /** Whether the worker has yet to meet text beyond ASCII, and so to guess the encoding. */
  readonly isUndecided: boolean;
  readonly milliseconds: number;
}
