// The results of statistics, as cells of CSV and as JSON. A usual number is printed with no string being built.

import { DOUBLE, NO_VALUE, SPELLED, TIME } from "../../assembly/rewrite/abi.js";
import { type Cells, cellAt, plainText, spelledText } from "../input/values/cells.js";
import { toSafeCell, toVerbatimCell } from "./csv-cells.js";
import type { RowBuffer } from "./row-buffer.js";

function tryToAddNumber(rows: RowBuffer, { amounts, codes }: Cells, row: number): boolean {
  const [amount, code] = [amounts[row] as number, codes[row] as number];
  if (code >= 0 && code < SPELLED) rows.addDecimal(amount, code);
  else if (code === DOUBLE && Number.isFinite(amount)) rows.addAscii(String(amount));
  else return false;
  return true;
}

export function addCsvResult(rows: RowBuffer, cells: Cells, row: number, isVerbatim: boolean): void {
  if (!tryToAddNumber(rows, cells, row))
    rows.addText((isVerbatim ? toVerbatimCell : toSafeCell)(spelledText(cellAt(cells, row))));
}

export function addJsonResult(rows: RowBuffer, cells: Cells, row: number): void {
  if (tryToAddNumber(rows, cells, row)) return;
  const cell = cellAt(cells, row);
  rows.addText(cell.code === NO_VALUE ? "null" : cell.code <= TIME ? JSON.stringify(cell.text) : plainText(cell));
}
