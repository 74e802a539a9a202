// The least or the greatest of each group's cells. Of equal ones it is the first.

import { LONG, NO_VALUE, TIME, UNREAD } from "../../../assembly/rewrite/abi.js";
import type { Chunk } from "../../input/chunk.js";
import { type Cells, cellAt, cellsOf, compareCells, hasText, nearestDouble } from "../../input/values/cells.js";
import type { GroupState } from "../aggregate.js";
import { keepWinners, type Rule, type Winners } from "../rules.js";
import type { Statistic, StatisticKind } from "./statistic.js";
import { TextSlots } from "./text-slots.js";

// What is kept of each group's best cell, side by side.
/** Its amount, negated if the least is wanted. */
const RANK = 0;
/** Less UNREAD, so that it is 0 until the group's first row. */
const CODE = 1;
/** Its row's id, if that is wanted. */
const ID = 2;

/** The first row that may beat its group's best. V8 checks the arrays once if every turn uses them all. */
function firstRival(
  { numbers: state, stride }: GroupState,
  first: number,
  sign: number,
  { amounts, codes }: Cells,
  groups: Int32Array,
  from: number,
  to: number,
): number {
  // Converted here, the arguments are not checked again in each turn.
  let row = from | 0;
  for (const end = to | 0, base = first | 0, factor = Math.fround(sign); row < end; row++) {
    const at = (Math.imul(groups[row] as number, stride) + base) | 0;
    const code = (codes[row] as number) - UNREAD;
    // Under one code, amounts compare as their cells do.
    if (!(factor * (amounts[row] as number) < (state[at + RANK] as number)) || code !== state[at + CODE]) break;
  }
  return row;
}

export class Extreme implements Statistic, Winners {
  readonly #state: GroupState;
  readonly #offset: number;
  readonly #column: number;
  readonly #sign: 1 | -1;
  /** Or else it keeps the row's id, and only the texts that a comparison may need. */
  readonly #keepsSpelling: boolean;
  readonly #texts: TextSlots = new TextSlots();

  constructor(state: GroupState, column: number, best: "min" | "max", keepsSpelling: boolean) {
    this.#state = state;
    this.#offset = state.addFields(keepsSpelling ? ID : ID + 1);
    this.#column = column;
    this.#sign = best === "max" ? 1 : -1;
    this.#keepsSpelling = keepsSpelling;
  }

  bytesFor(groups: number): number {
    return this.#texts.bytesFor(groups);
  }

  update(chunk: Chunk, groups: Int32Array, known: number): void {
    if (known === 0) this.#texts.clear();
    const [state, sign, offset] = [this.#state, this.#sign, this.#offset];
    const { numbers } = state;
    const cells = cellsOf(chunk, this.#column);
    const { amounts, codes } = cells;
    for (let row = 0, { count } = chunk; row < count; row++) {
      row = firstRival(state, state.indexOf(0, offset), sign, cells, groups, row, count);
      if (row === count) return;
      const group = groups[row] as number;
      const at = state.indexOf(group, offset);
      const code = codes[row] as number;
      const rank = sign * (amounts[row] as number);
      const isAbove = code - UNREAD === numbers[at + CODE] && rank > (numbers[at + RANK] as number);
      if (group < 0 || !(isAbove || numbers[at + CODE] === 0 || this.#wins(group, cells, row))) continue;
      numbers[at + RANK] = rank;
      numbers[at + CODE] = code - UNREAD;
      if (!this.#keepsSpelling) numbers[at + ID] = chunk.idOf(row);
      if (this.#keepsSpelling ? hasText(code) : code === LONG) this.#texts.set(group, cells.texts.keyAt(row));
    }
  }

  winnerOf(group: number): number {
    return this.#field(group, ID);
  }

  save(group: number, { amounts, codes, texts }: Cells, row: number): void {
    amounts[row] = this.#sign * this.#field(group, RANK);
    codes[row] = this.#field(group, CODE) + UNREAD;
    if (hasText(codes[row])) texts.push(this.#texts.get(group));
    else texts.commit(texts.end);
  }

  #field(group: number, field: number): number {
    return this.#state.numbers[this.#state.indexOf(group, this.#offset + field)] as number;
  }

  #wins(group: number, cells: Cells, row: number): boolean {
    const own = cells.codes[row] as number;
    const amount = this.#sign * this.#field(group, RANK);
    const code = this.#field(group, CODE) + UNREAD;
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

export const MIN: StatisticKind = {
  reads: "ordered",
  create: (state, column) => new Extreme(state, column, "min", true),
};
export const MAX: StatisticKind = {
  reads: "ordered",
  create: (state, column) => new Extreme(state, column, "max", true),
};

/** Keeps the row of each group that is best by the query's one measure. */
export function keepExtreme(best: "min" | "max"): Rule {
  return keepWinners((state) => new Extreme(state, 0, best, false));
}
