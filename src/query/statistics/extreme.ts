// The least or the greatest of each group's cells. Of equal ones it is the first.

import { LONG, NO_VALUE, TIME, UNREAD } from "../../../assembly/rewrite/abi.js";
import type { Chunk } from "../../input/chunk.js";
import { type Cells, cellAt, cellsOf, compareCells, hasText, nearestDouble } from "../../input/values/cells.js";
import { grown, prefetch } from "../aggregate.js";
import { keepWinners, type Rule, type Winners } from "../rules.js";
import type { Statistic, StatisticKind } from "./statistic.js";
import { TextSlots } from "./text-slots.js";

// What is kept of each group's best cell, side by side.
const AMOUNT = 0;
/** UNREAD until the group's first row. */
const CODE = 1;
const ID = 2;
const STRIDE = 3;

/** The first row that may beat its group's best. A loop with no call in it checks its arrays only once. */
function firstRival(
  state: Float64Array,
  sign: number,
  { amounts, codes }: Cells,
  groups: Int32Array,
  from: number,
  to: number,
): number {
  for (let row = from; row < to; row++) {
    const at = STRIDE * (groups[row] as number);
    if (at < 0) continue;
    // Under one code, amounts compare as their cells do.
    const isWorse = sign * (amounts[row] as number) < sign * (state[at + AMOUNT] as number);
    if (!isWorse || codes[row] !== state[at + CODE]) return row;
  }
  return to;
}

export class Extreme implements Statistic, Winners {
  readonly #column: number;
  readonly #sign: 1 | -1;
  /** Otherwise it keeps only the texts that a comparison may need. */
  readonly #keepsSpelling: boolean;
  readonly #texts: TextSlots = new TextSlots();
  #state: Float64Array = new Float64Array(0);

  constructor(column: number, best: "min" | "max", keepsSpelling: boolean) {
    this.#column = column;
    this.#sign = best === "max" ? 1 : -1;
    this.#keepsSpelling = keepsSpelling;
  }

  bytesFor(groups: number): number {
    return 16 * STRIDE * groups + this.#texts.bytesFor(groups);
  }

  update(chunk: Chunk, groups: Int32Array, known: number, size: number): void {
    if (known < size) this.#state = grown(this.#state, STRIDE * known, STRIDE * size, UNREAD);
    if (known === 0) this.#texts.clear();
    const [state, sign] = [this.#state, this.#sign];
    const cells = cellsOf(chunk, this.#column);
    const { amounts, codes } = cells;
    const { count } = chunk;
    prefetch(state, STRIDE, groups, count, size);
    for (let row = 0; row < count; row++) {
      row = firstRival(state, sign, cells, groups, row, count);
      if (row === count) return;
      const group = groups[row] as number;
      const at = STRIDE * group;
      if (state[at + CODE] !== UNREAD && !this.#wins(group, cells, row)) continue;
      const code = codes[row] as number;
      state[at + AMOUNT] = amounts[row] as number;
      state[at + CODE] = code;
      state[at + ID] = chunk.idOf(row);
      if (this.#keepsSpelling ? hasText(code) : code === LONG) this.#texts.set(group, cells.texts.keyAt(row));
    }
  }

  winnerOf(group: number): number {
    return this.#state[STRIDE * group + ID] as number;
  }

  save(group: number, { amounts, codes, texts }: Cells, row: number): void {
    amounts[row] = this.#state[STRIDE * group + AMOUNT] as number;
    codes[row] = this.#state[STRIDE * group + CODE] as number;
    if (hasText(codes[row])) texts.push(this.#texts.get(group));
    else texts.commit(texts.end);
  }

  #wins(group: number, cells: Cells, row: number): boolean {
    const own = cells.codes[row] as number;
    const amount = this.#state[STRIDE * group + AMOUNT] as number;
    const code = this.#state[STRIDE * group + CODE] as number;
    if (own === NO_VALUE || code === NO_VALUE) return own !== NO_VALUE;
    const rank = this.#sign * nearestDouble(cells.amounts[row] as number, own);
    const best = this.#sign * nearestDouble(amount, code);
    if (rank !== best) return rank > best;
    if (own <= TIME) return this.#sign * (code - own) > 0;
    // A double tells any two numbers apart, unless one is LONG.
    if (own !== LONG && code !== LONG) return false;
    const text = code === LONG ? this.#texts.textOf(group) : "";
    return this.#sign * compareCells(cellAt(cells, row), { amount, code, text }) > 0;
  }
}

export const MIN: StatisticKind = { reads: "ordered", create: (column) => new Extreme(column, "min", true) };
export const MAX: StatisticKind = { reads: "ordered", create: (column) => new Extreme(column, "max", true) };

/** Keeps the row of each group that is best by the query's one measure. */
export function keepExtreme(best: "min" | "max"): Rule {
  return keepWinners(() => new Extreme(0, best, false));
}
