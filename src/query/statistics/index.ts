import { BATCH_KEYS } from "../../../assembly/abi.js";
import { Batch } from "../../engine/batch.js";
import type { Chunk } from "../../input/chunk.js";
import type { Settings } from "../../input/settings.js";
import { cellsOf } from "../../input/values/cells.js";
import { withMeasures } from "../../input/values/measures.js";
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
  readonly aggregates: readonly Statistic[];
  readonly #names: readonly StatisticName[];

  constructor(names: readonly StatisticName[]) {
    this.#names = names;
    this.aggregates = names.map((name, column) => STATISTICS[name].create(column));
  }

  /** Gives a chunk of groups their cells: the results, or else what another table can go on from. */
  fill(chunk: Chunk, areResults: boolean): void {
    const { count, ordinals } = chunk.keys;
    for (const [column, statistic] of this.aggregates.entries()) {
      if (chunk.values.length === column) {
        chunk.values.push(new Batch());
        chunk.numbers.push(new Float64Array(BATCH_KEYS), new Float64Array(BATCH_KEYS));
      }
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
