// Exact sums. Doubles would make a sum depend on its order, and so on the threads. A sum is a whole number of its
// group's smallest unit, which a double holds up to 2^53. Beyond that it overflows into a bigint.

import { DOUBLE, LONG, MAX_SCALE, NO_VALUE, SPELLED, WEIGHT } from "../../../assembly/rewrite/abi.js";
import { nearestQuotient } from "../../bulk/quotient.js";
import type { Chunk } from "../../input/chunk.js";
import { pushValue } from "../../input/key-batch.js";
import { type Cells, cellAt, cellsOf, decimalOf, POWERS_OF_TEN } from "../../input/values/cells.js";
import { type Decimal, decimalText, digitsAt } from "../../input/values/decimal.js";
import type { GroupState } from "../aggregate.js";
import { MAX_HEAP_BYTES, type Statistic, type StatisticKind } from "./statistic.js";

// What is kept of each group, side by side.
const TOTAL = 0;
const SCALE = 1;
const VALUES = 2;
const FIELDS = 3;

const EXACT = 2 ** 53;
/** Of an overflow that has few digits, with its place in the map. */
const OVERFLOW_BYTES = 160;

/** Returns the first row that needs more than an addition. V8 checks the arrays once if every turn uses them all. */
function addUsual(
  { numbers: state, stride }: GroupState,
  first: number,
  { amounts, codes }: Cells,
  groups: Int32Array,
  from: number,
  to: number,
): number {
  let row = from | 0;
  for (const end = to | 0, base = first | 0; row < end; row++) {
    const at = (Math.imul(groups[row] as number, stride) + base) | 0;
    const code = codes[row] as number;
    const total = (state[at + TOTAL] as number) + (amounts[row] as number);
    if (code !== state[at + SCALE] || code > MAX_SCALE || !(Math.abs(total) < EXACT)) break;
    state[at + TOTAL] = total;
    (state[at + VALUES] as number)++;
  }
  return row;
}

class Sum implements Statistic {
  readonly #state: GroupState;
  readonly #offset: number;
  readonly #column: number;
  readonly #overflows: Map<number, Decimal> = new Map();
  #overflowBytes: number = 0;

  constructor(state: GroupState, column: number) {
    this.#state = state;
    this.#offset = state.addFields(FIELDS);
    this.#column = column;
  }

  bytesFor(): number {
    return this.#overflowBytes > MAX_HEAP_BYTES ? Infinity : this.#overflowBytes;
  }

  update(chunk: Chunk, groups: Int32Array, known: number): void {
    if (known === 0) {
      this.#overflows.clear();
      this.#overflowBytes = 0;
    }
    const state = this.#state;
    const cells = cellsOf(chunk, this.#column);
    for (let row = 0, { count } = chunk; row < count; row++) {
      row = addUsual(state, state.indexOf(0, this.#offset), cells, groups, row, count);
      if (row < count && (groups[row] as number) >= 0 && cells.codes[row] !== NO_VALUE)
        this.#addAtOtherScale(state.indexOf(groups[row] as number, this.#offset), cells, row);
    }
  }

  #addAtOtherScale(at: number, cells: Cells, row: number): void {
    const state = this.#state.numbers;
    const code = cells.codes[row] as number;
    const scale = code & (SPELLED - 1);
    const shift = ((state[at + SCALE] as number) | 0) - scale;
    // One of these powers is 1. The other is missing, and the test below fails, if the scales are too far apart.
    const term = (cells.amounts[row] as number) * (POWERS_OF_TEN[Math.max(0, shift)] as number);
    const earlier = (state[at + TOTAL] as number) * (POWERS_OF_TEN[Math.max(0, -shift)] as number);
    if ((code & LONG) === 0 && Math.abs(term) + Math.abs(earlier) < EXACT) {
      state[at + TOTAL] = earlier + term;
      if (shift < 0) state[at + SCALE] = scale;
    } else {
      this.#overflow(at, decimalOf(cellAt(cells, row)));
    }
    (state[at + VALUES] as number) += 1 + Math.floor(code / WEIGHT);
  }

  save(group: number, { amounts, codes, texts }: Cells, row: number): void {
    const [state, at] = [this.#state.numbers, this.#state.indexOf(group, this.#offset)];
    const [scale, values] = [state[at + SCALE] as number, state[at + VALUES] as number];
    const isLong = scale > MAX_SCALE || (this.#overflows.size > 0 && this.#overflows.has(at));
    const text = isLong ? decimalText({ digits: this.#digitsOf(at, scale), scale }) : "";
    amounts[row] = isLong ? Number(text) : (state[at + TOTAL] as number);
    codes[row] = values === 0 ? NO_VALUE : (isLong ? LONG : scale) + WEIGHT * (values - 1);
    if (isLong) pushValue(texts, `${text} `);
    else texts.commit(texts.end);
  }

  /** Moves the group's total to its bigint, and adds `term` there. */
  #overflow(at: number, term: Decimal): void {
    const scale = Math.max(this.#state.numbers[at + SCALE] as number, term.scale);
    const digits = this.#digitsOf(at, scale) + digitsAt(term, scale);
    if (!this.#overflows.has(at)) this.#overflowBytes += OVERFLOW_BYTES + digits.toString(16).length;
    this.#overflows.set(at, { digits, scale });
    this.#state.numbers[at + TOTAL] = 0;
    this.#state.numbers[at + SCALE] = scale;
  }

  #digitsOf(at: number, scale: number): bigint {
    const total = {
      digits: BigInt(this.#state.numbers[at + TOTAL] as number),
      scale: this.#state.numbers[at + SCALE] as number,
    };
    const overflow = this.#overflows.get(at);
    return digitsAt(total, scale) + (overflow === undefined ? 0n : digitsAt(overflow, scale));
  }
}

export const SUM: StatisticKind = {
  reads: "number",
  create: (state, column) => new Sum(state, column),
  finish({ codes }, row) {
    (codes[row] as number) %= WEIGHT;
  },
};

export const MEAN: StatisticKind = {
  reads: "number",
  create: (state, column) => new Sum(state, column),
  finish(cells, row) {
    const { amounts, codes } = cells;
    const code = codes[row] as number;
    if (code === NO_VALUE) return;
    const values = 1 + Math.floor(code / WEIGHT);
    const divisor = values * (POWERS_OF_TEN[code % WEIGHT] ?? Infinity);
    if (divisor < EXACT) {
      (amounts[row] as number) /= divisor;
    } else {
      const { digits, scale } = decimalOf(cellAt(cells, row));
      amounts[row] = nearestQuotient(digits, BigInt(values) * 10n ** BigInt(scale));
    }
    codes[row] = DOUBLE;
  },
};
