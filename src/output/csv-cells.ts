// One cell of `count`'s CSV, made safe for a spreadsheet.

import { DOT, MINUS, QUOTE, SPACE, SURROGATE_LEAD, ZERO } from "../../assembly/scan/ascii.js";
import type { Memory } from "../engine/key-bytes.js";
import { quoteCell } from "../input/formats/csv-rows.js";
import { readWtf8 } from "../keys/text.js";
import { escapeUnit } from "./display.js";
import type { ByteClasses, RowBuffer } from "./row-buffer.js";

const FORMULA = /^(?:\s*[=+\-@]|[\t\r])/;
const PLAIN_NUMBER = /^\s*[+-]?(?:\d+(?:[.,]\d+)*\.?|\.\d+)(?:e[+-]?\d+)?%?\s*$/i;
/** Where the list separator is a semicolon or a tab, a spreadsheet would start a new cell at a bare one. */
const NEEDS_QUOTES = /[",;\t\r\n]/;
/** Most cells are like this, and so need none of those tests. */
const HARMLESS = /^(?:\w[\w .:/@+-]*)?$/;

/** A leading apostrophe makes a spreadsheet take as text what it would otherwise run. */
export function toSafeCell(cell: string): string {
  if (HARMLESS.test(cell)) return cell;
  return toVerbatimCell(FORMULA.test(cell) && !PLAIN_NUMBER.test(cell) ? `'${cell}` : cell);
}

export function toVerbatimCell(cell: string): string {
  // UTF-8 cannot spell a lone surrogate.
  const text = cell.isWellFormed() ? cell : cell.replace(/\p{Cs}/gu, escapeUnit);
  return NEEDS_QUOTES.test(text) ? quoteCell(text) : text;
}

const TAKES_QUOTES = 1;
const MAY_BE_SURROGATE = 2;
const CLASSES: ByteClasses = new Uint8Array(256);
for (const byte of '",;\t\r\n') CLASSES[byte.charCodeAt(0)] = TAKES_QUOTES;
CLASSES[SURROGATE_LEAD] = MAY_BE_SURROGATE;

/** The signs that start a formula, and the first bytes of all white space but the plain space. */
const MAY_START_FORMULA = new Uint8Array(256);
for (const byte of "=+-@\t\n\v\f\r\xc2\xe1\xe2\xe3\xef") MAY_START_FORMULA[byte.charCodeAt(0)] = 1;

/** Adds what `toSafeCell` gives for the text in these bytes. Only a doubtful cell is decoded. */
export function addSafeCell(
  rows: RowBuffer,
  source: Memory,
  start: number,
  end: number,
  isVerbatim: boolean = false,
): void {
  const before = rows.end;
  const classes = rows.addClassified(source, start, end, CLASSES);
  const isInert = isVerbatim || isSurelyInert(source.bytes, start, end);
  if (classes === 0 && isInert) return;
  rows.end = before;
  if (classes === TAKES_QUOTES && isInert) rows.addQuoted(source, start, end, QUOTE);
  else rows.addText((isVerbatim ? toVerbatimCell : toSafeCell)(readWtf8(source.bytes, start, end)));
}

function isSurelyInert(bytes: Uint8Array, start: number, end: number): boolean {
  let at = start;
  while (at < end && bytes[at] === SPACE) at++;
  if (at === end || MAY_START_FORMULA[bytes[at] as number] === 0) return true;
  return bytes[at] === MINUS && isDecimal(bytes, at + 1, end);
}

/** As in 12 or 12.5. */
function isDecimal(bytes: Uint8Array, start: number, end: number): boolean {
  const point = skipDigits(bytes, start, end);
  return point > start && (point === end || (bytes[point] === DOT && skipDigits(bytes, point + 1, end) === end));
}

function skipDigits(bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && ((bytes[at] as number) - ZERO) >>> 0 < 10) at++;
  return at;
}
