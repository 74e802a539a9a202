// Telling the header from a title above it, and from the data below it.

import { CR, LF, NUMBER_SIGN } from "../../../assembly/scan/ascii.js";
import type { Text } from "../text/text.js";
import { distinctNames, looseName } from "./csv-columns.js";
import { extentOf, type Row } from "./csv-rows.js";

/** A number, date or amount. A year is left out, since it often names a column. */
const FIGURE = /^(?!(?:19|20)\d\d$)\P{L}*\d\P{L}*$/u;

/** The index of the header among rows that are not blank: 0, unless a row of names has only a title above it. */
export function findHeader(rows: readonly Row[], names: readonly string[]): number {
  const mayHaveTitle = rows[0] !== undefined && !hasNames(rows[0], names);
  const named = mayHaveTitle ? rows.findIndex((row) => hasNames(row, names) && !hasFigure(row)) : -1;
  if (named > 0) return named;
  let widestAbove = 0;
  for (const [index, row] of rows.entries()) {
    const extent = extentOf(row.cells);
    const isApart = isSetApart(row, rows[index - 1], rows[index + 1]);
    if (mayHaveTitle && isApart && hasNames(row, names)) return index;
    if (extent <= widestAbove) continue;
    if (extent > 1 && hasNames(row, names)) return index;
    const isUnderTitle = mayHaveTitle && index > 0 && (isApart || (2 * widestAbove <= extent && !looksLikeData(row)));
    if (isUnderTitle && couldHead(row, rows.slice(index + 1))) return index;
    widestAbove = extent;
  }
  return 0;
}

/** Where the header starts, and the lines that are skipped for it. */
export interface Comments {
  readonly end: number;
  readonly lines: readonly string[];
}

/**
 * The lines that start with "#" above a line that has the names. They need not be CSV, and may be any number. Returns
 * `undefined` while it needs more text.
 */
export function commentsAt(text: Text, start: number, names: readonly string[]): Comments | undefined {
  const { bytes, end, isLast } = text.scanner;
  const { delimiter } = text.settings;
  const lines: string[] = [];
  let header: [address: number, linesAbove: number] | undefined;
  let isWhole = names.length === 0 || start === end || bytes[start] !== NUMBER_SIGN;
  for (let at = start, next = at; at < end && !isWhole; at = ++next) {
    while (next < end && bytes[next] !== LF && bytes[next] !== CR) next++;
    if (next === end && !isLast) return undefined;
    const line = text.slice(at, next);
    if (line.trim() === "") continue;
    const cells = line.replaceAll('"', "").split(delimiter === "spaces" ? /\s+/ : (delimiter ?? /[,;|\t]/));
    const row = { start: at, end: next, cells };
    // The header itself may start with "#", as "#CHROM" does.
    if (hasNames(row, names) && (header === undefined || !hasFigure(row))) header = [at, lines.length];
    isWhole = bytes[at] !== NUMBER_SIGN;
    lines.push(line);
  }
  return isWhole || isLast ? { end: header?.[0] ?? start, lines: lines.slice(0, header?.[1] ?? 0) } : undefined;
}

/** `names` are loose. */
export function hasNames({ cells }: Row, names: readonly string[]): boolean {
  const present = new Set(distinctNames(cells.map((cell) => cell.trim())).map(looseName));
  return names.length > 0 && names.every((name) => present.has(name));
}

/** A blank row above and none below. Some files have one after every row, which says nothing. */
function isSetApart(row: Row, above: Row | undefined, below: Row | undefined): boolean {
  return above !== undefined && above.end < row.start && below?.start === row.end;
}

/** It holds a figure, or is one value with punctuation in it, such as "Smith, John". */
function looksLikeData(row: Row): boolean {
  return hasFigure(row) || row.cells.slice(1).every((cell) => cell.startsWith(" "));
}

function hasFigure({ cells }: Row): boolean {
  return cells.some((cell) => FIGURE.test(cell.trim()));
}

/** Distinct cells, the first of them no number and none found again in its column, above rows that mostly fit. */
function couldHead({ cells }: Row, below: readonly Row[]): boolean {
  const filled = cells.filter((cell) => cell.trim() !== "");
  if (new Set(filled).size < filled.length || !/\p{L}/u.test(filled[0] ?? "")) return false;
  if (below.some((row) => row.cells.some((cell, i) => cell.trim() !== "" && cell === cells[i]))) return false;
  const extent = extentOf(cells);
  const fitting = below.filter((row) => row.cells.length === cells.length && extentOf(row.cells) <= extent);
  return 2 * fitting.length > below.length;
}
