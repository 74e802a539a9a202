// A column of cells that have been read. assembly/rewrite/abi.ts says what their amounts and codes mean.

import { DOUBLE, LONG, MAX_SCALE, NO_VALUE, SPELLED, TIME, WEIGHT } from "../../../assembly/rewrite/abi.js";
import type { Batch } from "../../engine/batch.js";
import { readWtf8 } from "../../keys/text.js";
import type { Chunk } from "../chunk.js";
import { compareDecimals, type Decimal, decimalText, parseDecimal } from "./decimal.js";

export interface Cells {
  readonly amounts: Float64Array;
  readonly codes: Float64Array;
  /** Each cell as it was spelled, unless its code says all. Before that, a LONG one has its plain digits and a space. */
  readonly texts: Batch;
}

/** Reads one column, and keeps what becomes known of it. */
export interface ColumnReader {
  readonly name: string;
  /** The bits of all that its cells have shown. */
  shown: number;
  /** How many had no value. */
  gaps: number;
  /** The row of the last batch that was the first to have SHOWS_DOUBT, if one was. */
  readonly doubtfulRow?: number | undefined;
  /** The last batch's first JSON number that is compared as another, with its row. */
  readonly lossy?: readonly [row: number, number: string] | undefined;
  /** In JSON, `texts` are the sources of values. The cells are good until the next call. */
  read(texts: Batch, isJson: boolean): Cells;
}

/** One cell by itself. */
export interface Cell {
  readonly amount: number;
  readonly code: number;
  readonly text: string;
}

/** All that a double holds exactly. */
export const POWERS_OF_TEN: Float64Array = /* @__PURE__ */ Float64Array.from({ length: MAX_SCALE + 1 }, (_, power) =>
  Number(`1e${power}`),
);

/** In a chunk whose values have been read, each has two columns of numbers. */
export function cellsOf({ values, numbers }: Chunk, column: number): Cells {
  const [amounts, codes] = [numbers[2 * column] as Float64Array, numbers[2 * column + 1] as Float64Array];
  return { amounts, codes, texts: values[column] as Batch };
}

export function cellAt({ amounts, codes, texts }: Cells, row: number): Cell {
  const code = codes[row] as number;
  const text =
    hasText(code % WEIGHT) || code <= TIME ? readWtf8(texts.bytes, texts.startOf(row), texts.ends[row] as number) : "";
  return { amount: amounts[row] as number, code, text };
}

export function hasText(code: number): boolean {
  return code <= TIME || (code >= SPELLED && code <= LONG);
}

/** A cell that is less than another never has a greater one of these. */
export function nearestDouble(amount: number, code: number): number {
  return code < 0 || code >= LONG ? amount : amount / (POWERS_OF_TEN[code & (SPELLED - 1)] as number);
}

/** Of a number that is no DOUBLE. */
export function decimalOf({ amount, code, text }: Cell): Decimal {
  if (code % WEIGHT !== LONG) return { digits: BigInt(amount), scale: code % SPELLED };
  return parseDecimal(text.slice(0, text.indexOf(" ")), Infinity) as Decimal;
}

/** Exactly. Both are numbers, or both are times, unless one has no value. That comes first. */
export function compareCells(a: Cell, b: Cell): number {
  if (a.code === NO_VALUE || b.code === NO_VALUE) return Number(b.code === NO_VALUE) - Number(a.code === NO_VALUE);
  const [x, y] = [nearestDouble(a.amount, a.code), nearestDouble(b.amount, b.code)];
  if (x !== y) return x < y ? -1 : 1;
  if (a.code <= TIME || a.code === DOUBLE) return b.code - a.code;
  return a.amount === b.amount && a.code === b.code && a.code !== LONG
    ? 0
    : compareDecimals(decimalOf(a), decimalOf(b));
}

/** A number with all its digits, as JSON spells it. */
export function plainText(cell: Cell): string {
  const { amount, code } = cell;
  if (code === DOUBLE) return Number.isFinite(amount) ? String(amount) : `${Math.sign(amount)}e999`;
  return (Object.is(amount, -0) && code !== LONG ? "-" : "") + decimalText(decimalOf(cell));
}

/** As it was spelled, if it was. It is empty for no value. */
export function spelledText(cell: Cell): string {
  const { code, text } = cell;
  const spelled = code === LONG ? text.slice(text.indexOf(" ") + 1) : text;
  return spelled !== "" || code === NO_VALUE ? spelled : plainText(cell);
}
