import type { Chunk } from "../../input/chunk.js";
import type { Settings } from "../../input/settings.js";
import { cellsOf } from "../../input/values/cells.js";
import { withMeasures } from "../../input/values/measures.js";
import { GroupState } from "../aggregate.js";
import { DISTINCT } from "./distinct.js";
import { MAX, MIN } from "./extreme.js";
import type { Statistic, StatisticKind, StatisticName } from "./statistic.js";
import { MEAN, SUM } from "./sum.js";

export const STATISTICS: Record<StatisticName, StatisticKind> = {
  sum: SUM,
  mean: MEAN,
  min: MIN,
  max: MAX,
  distinct: DISTINCT,
};

export interface StatisticOf {
  readonly name: StatisticName;
  readonly column: string;
}

/** Settings under which a chunk has a column of cells for each of these. */
export function measuring(settings: Settings, wanted: readonly StatisticOf[]): Settings {
  return withMeasures(
    settings,
    wanted.map(({ name, column }) => ({ column, type: STATISTICS[name].reads })),
  );
}

/** Those of one table. */
export class Statistics {
  /** What the table is opened with. */
  readonly kept: { readonly aggregates: readonly Statistic[]; readonly state: GroupState };
  readonly #names: readonly StatisticName[];

  constructor(names: readonly StatisticName[]) {
    this.#names = names;
    const state = new GroupState();
    this.kept = { aggregates: names.map((name, column) => STATISTICS[name].create(state, column)), state };
  }

  /** Gives a chunk of groups their cells: the results, or else what another table can go on from. */
  fill(chunk: Chunk, areResults: boolean): void {
    const { count, ordinals } = chunk.keys;
    chunk.setWidth(this.#names.length, 2 * this.#names.length);
    for (const [column, statistic] of this.kept.aggregates.entries()) {
      const cells = cellsOf(chunk, column);
      const finish = areResults ? STATISTICS[this.#names[column] as StatisticName].finish : undefined;
      cells.texts.clear();
      for (let row = 0; row < count; row++) {
        statistic.save(ordinals[row] as number, cells, row);
        finish?.(cells, row);
      }
    }
  }
}
