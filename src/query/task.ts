// The part of a query that another thread can do for a range of a file. It is plain data, so that it can be sent.

import type { Chunk } from "../input/chunk.js";
import type { KeySchema } from "../snapshot/header.js";
import type { StatisticName } from "./statistics/statistic.js";

/** The outcome of `--in` and `--not-in` for the keys that compare in one way. */
export interface KeyList {
  /** Serialized chunks of keys as they are compared. */
  readonly keys: Uint8Array;
  /** Whether these keys pass, or all the others do. */
  readonly isAllowed: boolean;
  /** Present if JSON keys of this schema compare by their source text. */
  readonly asText: KeySchema | undefined;
}

export interface Task {
  /** Rows that fail one of these are left out. */
  readonly keyLists: readonly KeyList[];
  /** Whether the query's measures are read. */
  readonly readsMeasures: boolean;
  /** Present if the rows of one group may be added up into one, with these. */
  readonly statistics?: readonly StatisticName[] | undefined;
  /** Whether each row comes with its record, and whether records that lack their key matter too. */
  readonly needsRecords: boolean;
  readonly needsKeyless: boolean;
  /** Whether a key of only blank fields may call for a note. */
  readonly watchesBlanks: boolean;
}

/** What a query offers to other threads. */
export interface Delegation {
  /** `undefined` while the query has to see each record itself. */
  task(): Task | undefined;
  /** How many groups the query has so far. */
  groups(): number;
  /** Whether so many rows, of so many bytes, would stay in memory. */
  hasRoomFor(rows: number, bytes: number): boolean;
  /** Takes rows that have passed the task's key lists. */
  take(chunk: Chunk): void;
  /** So many records have not. */
  leaveOut(records: number): void;
}
