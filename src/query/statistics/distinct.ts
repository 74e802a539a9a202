// How many different values each group has. A second table holds the pairs of a key and a value, so that one enormous
// group can go to disk too. The first row with each pair gets the cell 1 and the others 0, and those are summed.

import { BATCH_KEYS } from "../../../assembly/abi.js";
import { NO_VALUE } from "../../../assembly/rewrite/abi.js";
import { Batch } from "../../engine/batch.js";
import { copyKey } from "../../engine/key-bytes.js";
import { Chunk } from "../../input/chunk.js";
import type { Settings } from "../../input/settings.js";
import { cellsOf } from "../../input/values/cells.js";
import { GroupTable } from "../group-table.js";
import { KeyNormalizer } from "../normalizer.js";
import type { Runtime } from "../runtime.js";
import type { StatisticKind } from "./statistic.js";
import { SUM } from "./sum.js";

export const DISTINCT: StatisticKind = { ...SUM, reads: "key" };

const MEMORY_SHARE = 1 / 3;
/** After the key and the value: the key's length, and the column. */
const TAIL_BYTES = 6;

export class FirstPairs {
  readonly #table: GroupTable;
  readonly #normalizers: readonly (KeyNormalizer | undefined)[];
  /** For each column that is counted so, its ones and zeros. */
  readonly #marks: readonly (Float64Array | undefined)[];
  readonly #pairs: Batch = new Batch();
  readonly #zeros: Float64Array = new Float64Array(BATCH_KEYS);
  readonly #noTexts: Batch = new Batch();

  /** Returns `undefined` if no measure is of keys. */
  static for(runtime: Runtime, settings: Settings): FirstPairs | undefined {
    return settings.measures?.some(({ type }) => type === "key") ? new FirstPairs(runtime, settings) : undefined;
  }

  private constructor(runtime: Runtime, settings: Settings) {
    const asSpelled = { ...settings, ignoreCase: false, trim: false, normalize: undefined };
    this.#table = new GroupTable(runtime, asSpelled, { share: MEMORY_SHARE });
    this.#normalizers = [0, 1].map(() => KeyNormalizer.for({ ...settings, onNote: undefined }));
    this.#marks =
      settings.measures?.map(({ type }) => (type === "key" ? new Float64Array(BATCH_KEYS) : undefined)) ?? [];
  }

  /** The same rows, with marks in the place of values. A pair that has gone to disk has 0 for now. */
  mark(chunk: Chunk): Chunk {
    const marked = chunk.with({ values: [...chunk.values], numbers: [...chunk.numbers] });
    const keys = this.#normalizers[0]?.fold(chunk.keys) ?? chunk.keys;
    for (const [column, marks] of this.#marks.entries()) {
      if (marks === undefined) continue;
      const { codes, texts } = cellsOf(chunk, column);
      const pairs = this.#pairsOf(keys, this.#normalizers[1]?.fold(texts) ?? texts, column);
      this.#markFirsts(chunk.with({ keys: pairs, values: [chunk.keys], numbers: [codes], file: column }));
      marked.numbers.splice(2 * column, 2, marks, this.#zeros);
      marked.values[column] = this.#noTexts;
    }
    this.#noTexts.count = chunk.count;
    return marked;
  }

  /** Follows the last chunk. It gives rows that stand for no record, and have only the marks that were yet to come. */
  replay(take: (chunk: Chunk) => void): void {
    const noValues = new Float64Array(BATCH_KEYS).fill(NO_VALUE);
    const takePairs = (pairs: Chunk): void => {
      const rows = new Chunk(pairs.values[0]);
      const marks = this.#markFirsts(pairs);
      rows.keys.amounts.fill(0);
      this.#noTexts.count = rows.count;
      rows.values = this.#marks.map(() => this.#noTexts);
      rows.numbers = this.#marks.flatMap((own) => (own === marks ? [marks, this.#zeros] : [noValues, noValues]));
      take(rows);
    };
    for (const _ of this.#table.replay(takePairs));
  }

  /** The pairs' file is their column. */
  #markFirsts(pairs: Chunk): Float64Array {
    const marks = this.#marks[pairs.file] as Float64Array;
    const codes = pairs.numbers[0] as Float64Array;
    let next = this.#table.size;
    const groups = this.#table.sink(pairs);
    for (let row = 0; row < pairs.count; row++) {
      const isFirst = groups[row] === next ? 1 : 0;
      marks[row] = codes[row] === NO_VALUE ? 0 : isFirst;
      next += isFirst;
    }
    return marks;
  }

  #pairsOf(keys: Batch, values: Batch, column: number): Batch {
    const pairs = this.#pairs;
    pairs.clear();
    pairs.reserve(keys.startOf(keys.count) + values.startOf(keys.count) + TAIL_BYTES * keys.count);
    for (let row = 0; row < keys.count; row++) {
      const [key, value] = [keys.keyAt(row), values.keyAt(row)];
      const end = pairs.end + key.end - key.start + value.end - value.start;
      copyKey(key, pairs, pairs.end);
      copyKey(value, pairs, pairs.end + key.end - key.start);
      pairs.view.setInt32(end, key.end - key.start, true);
      pairs.view.setUint16(end + 4, column, true);
      pairs.commit(end + TAIL_BYTES);
    }
    return pairs;
  }
}
