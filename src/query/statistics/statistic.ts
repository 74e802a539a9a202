import type { Measure } from "../../input/settings.js";
import type { Cells } from "../../input/values/cells.js";
import type { Aggregate, GroupState } from "../aggregate.js";

/**
 * An aggregate of one column of cells. What it knows of a group is a cell too. So a thread's partial result is a row
 * like any other, which `update` takes, and which can wait on disk.
 */
export interface Statistic extends Aggregate {
  /** Sets a row to the cell that stands for all of a group's, and adds one text. */
  save(group: number, to: Cells, row: number): void;
}

export type StatisticName = "sum" | "mean" | "min" | "max" | "distinct";

export interface StatisticKind {
  readonly reads: Measure["type"];
  create(state: GroupState, column: number): Statistic;
  /** Makes a result of what `save` gave. */
  finish?(cells: Cells, row: number): void;
}

/** Beyond this, what an aggregate holds on the JavaScript heap counts as more than any budget. */
export const MAX_HEAP_BYTES: number = 2 ** 29;
