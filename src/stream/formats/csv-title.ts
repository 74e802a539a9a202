// Telling the header from a title above it, and from the data below it.

import { looseName } from "./csv-columns.js";
import { extentOf, type Row } from "./csv-rows.js";

/** A number, date or amount. A year is left out, since it often names a column. */
const FIGURE = /^(?!(?:19|20)\d\d$)\P{L}*\d\P{L}*$/u;

/** The index of the header among rows that are not blank: 0, unless a row of names has only a title above it. */
export function findHeader(rows: readonly Row[], names: readonly string[]): number {
  const mayHaveTitle = rows[0] !== undefined && !hasNames(rows[0], names);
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

/** `names` are loose. */
export function hasNames({ cells }: Row, names: readonly string[]): boolean {
  const present = new Set(cells.map(looseName));
  return names.length > 0 && names.every((name) => present.has(name));
}

/** A blank row above and none below. Some files have one after every row, which says nothing. */
function isSetApart(row: Row, above: Row | undefined, below: Row | undefined): boolean {
  return above !== undefined && above.end < row.start && below?.start === row.end;
}

/** It holds a figure, or is one value with punctuation in it, such as "Smith, John". */
function looksLikeData({ cells }: Row): boolean {
  return cells.some((cell) => FIGURE.test(cell.trim())) || cells.slice(1).every((cell) => cell.startsWith(" "));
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
