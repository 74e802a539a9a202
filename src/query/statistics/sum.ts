// Exact sums. Doubles would make a sum depend on its order, and so on the threads. A sum is a whole number of its
// group's smallest unit, which a double holds up to 2^53. Beyond that it overflows into a bigint.

import { DOUBLE, LONG, MAX_SCALE, NO_VALUE, SPELLED, WEIGHT } from "../../../assembly/rewrite/abi.js";
import { nearestQuotient } from "../../bulk/quotient.js";
import type { Chunk } from "../../input/chunk.js";
import { pushValue } from "../../input/key-batch.js";
import { type Cells, cellAt, cellsOf, decimalOf, POWERS_OF_TEN } from "../../input/values/cells.js";
import { type Decimal, decimalText, digitsAt } from "../../input/values/decimal.js";
import { grown, prefetch } from "../aggregate.js";
import { MAX_HEAP_BYTES, type Statistic, type StatisticKind } from "./statistic.js";

// What is kept of each group, side by side.
const TOTAL = 0;
const SCALE = 1;
const VALUES = 2;
const STRIDE = 3;

const EXACT = 2 ** 53;
/** Of an overflow that has few digits, with its place in the map. */
const OVERFLOW_BYTES = 160;

/** Returns the first row that needs more than an addition. A loop with no call in it checks its arrays only once. */
function addUsual(
  state: Float64Array,
  { amounts, codes }: Cells,
  groups: Int32Array,
  from: number,
  to: number,
): number {
  for (let row = from; row < to; row++) {
    const at = STRIDE * (groups[row] as number);
    const code = codes[row] as number;
    if (at < 0 || code === NO_VALUE) continue;
    const total = (state[at + TOTAL] as number) + (amounts[row] as number);
    if (code !== state[at + SCALE] || code > MAX_SCALE || !(Math.abs(total) < EXACT)) return row;
    state[at + TOTAL] = total;
    (state[at + VALUES] as number)++;
  }
  return to;
}

class Sum implements Statistic {
  readonly #column: number;
  #state: Float64Array = new Float64Array(0);
  readonly #overflows: Map<number, Decimal> = new Map();
  #overflowBytes: number = 0;

  constructor(column: number) {
    this.#column = column;
  }

  bytesFor(groups: number): number {
    return this.#overflowBytes > MAX_HEAP_BYTES ? Infinity : 16 * STRIDE * groups + this.#overflowBytes;
  }

  update(chunk: Chunk, groups: Int32Array, known: number, size: number): void {
    if (known < size) this.#addGroups(known, size);
    const cells = cellsOf(chunk, this.#column);
    const { count } = chunk;
    prefetch(this.#state, STRIDE, groups, count, size);
    for (let row = 0; row < count; row++) {
      row = addUsual(this.#state, cells, groups, row, count);
      if (row < count) this.#addAtOtherScale(STRIDE * (groups[row] as number), cells, row);
    }
  }

  #addAtOtherScale(at: number, cells: Cells, row: number): void {
    const state = this.#state;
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
    const [state, at] = [this.#state, STRIDE * group];
    const [scale, values] = [state[at + SCALE] as number, state[at + VALUES] as number];
    const isLong = scale > MAX_SCALE || (this.#overflows.size > 0 && this.#overflows.has(at));
    const text = isLong ? decimalText({ digits: this.#digitsOf(at, scale), scale }) : "";
    amounts[row] = isLong ? Number(text) : (state[at + TOTAL] as number);
    codes[row] = values === 0 ? NO_VALUE : (isLong ? LONG : scale) + WEIGHT * (values - 1);
    if (isLong) pushValue(texts, `${text} `);
    else texts.commit(texts.end);
  }

  #addGroups(known: number, size: number): void {
    this.#state = grown(this.#state, STRIDE * known, STRIDE * size, 0);
    if (known > 0) return;
    this.#overflows.clear();
    this.#overflowBytes = 0;
  }

  /** Moves the group's total to its bigint, and adds `term` there. */
  #overflow(at: number, term: Decimal): void {
    const scale = Math.max(this.#state[at + SCALE] as number, term.scale);
    const digits = this.#digitsOf(at, scale) + digitsAt(term, scale);
    if (!this.#overflows.has(at)) this.#overflowBytes += OVERFLOW_BYTES + digits.toString(16).length;
    this.#overflows.set(at, { digits, scale });
    this.#state[at + TOTAL] = 0;
    this.#state[at + SCALE] = scale;
  }

  #digitsOf(at: number, scale: number): bigint {
    const total = { digits: BigInt(this.#state[at + TOTAL] as number), scale: this.#state[at + SCALE] as number };
    const overflow = this.#overflows.get(at);
    return digitsAt(total, scale) + (overflow === undefined ? 0n : digitsAt(overflow, scale));
  }
}

export const SUM: StatisticKind = {
  reads: "number",
  create: (column) => new Sum(column),
  finish({ codes }, row) {
    (codes[row] as number) %= WEIGHT;
  },
};

export const MEAN: StatisticKind = {
  reads: "number",
  create: (column) => new Sum(column),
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
