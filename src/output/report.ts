// The forms in which `count` prints its groups.

import { CLOSE_BRACE, COMMA, LF, TAB } from "../../assembly/scan/ascii.js";
import type { Batch } from "../engine/batch.js";
import type { Chunk } from "../input/chunk.js";
import { distinctNames } from "../input/formats/csv-columns.js";
import { isText } from "../input/key-fields.js";
import { type Cells, cellsOf } from "../input/values/cells.js";
import { barChartOf } from "./bar-chart.js";
import { columnsOf } from "./cells.js";
import { toSafeCell, toVerbatimCell } from "./csv-cells.js";
import { CsvKeys } from "./csv-keys.js";
import type { Piece, Screen } from "./display.js";
import type { Groups } from "./groups.js";
import { JsonKeys } from "./json-keys.js";
import { addCsvResult, addJsonResult } from "./results.js";
import { constant, RowBuffer } from "./row-buffer.js";

const FLUSH_BYTES = 256 * 1024;
/** The type byte, the kind and the length that come before the bytes of a line that is not UTF-8. */
const BINARY_HEADER_BYTES = 6;

export interface ReportOptions {
  readonly form: "lines" | "table" | "csv" | "jsonl";
  /** How many were counted. */
  readonly records: number;
  /** The result that a table's bars show, in place of the count. */
  readonly charted?: number | undefined;
  readonly bom?: boolean | undefined;
  readonly isVerbatim?: boolean | undefined;
}

export function report(groups: Groups, options: ReportOptions, screen: Screen): Iterable<Piece> {
  const { form, records } = options;
  if (form === "table") return barChartOf(groups, records, options.charted, screen);
  return form === "csv" ? csvOf(groups, options) : form === "jsonl" ? jsonLinesOf(groups) : linesOf(groups);
}

/** Has `addRows` add each chunk's rows to `rows`, and gives them in pieces. */
function* piecesOf(groups: Groups, rows: RowBuffer, addRows: (chunk: Chunk) => void): Generator<Piece> {
  for (const chunk of groups.chunks) {
    if (rows.end >= FLUSH_BYTES) yield rows.lend();
    addRows(chunk);
  }
  yield rows.lend();
}

function rowByRow(
  groups: Groups,
  rows: RowBuffer,
  addRow: (batch: Batch, position: number, chunk: Chunk) => void,
): Iterable<Piece> {
  return piecesOf(groups, rows, (chunk) => {
    for (let position = 0; position < chunk.count; position++) {
      addRow(chunk.keys, position, chunk);
      rows.addByte(LF);
    }
  });
}

function linesOf(groups: Groups): Iterable<Piece> {
  const rows = new RowBuffer();
  const addRow = (batch: Batch, position: number): void => {
    const start = batch.startOf(position);
    const end = batch.ends[position] as number;
    rows.addNumber(batch.amounts[position] as number);
    rows.addByte(TAB);
    rows.add(batch, isText(batch.view, start, end) ? start : start + BINARY_HEADER_BYTES, end);
  };
  return rowByRow(groups, rows, addRow);
}

function jsonLinesOf(groups: Groups): Iterable<Piece> {
  const rows = new RowBuffer();
  const keys = new JsonKeys(groups);
  const beforeKey = constant('{"key":');
  const beforeCount = constant(',"count":');
  const labels = distinctNames(groups.results).map((name) => constant(`,${JSON.stringify(name)}:`));
  const addRow = (batch: Batch, position: number, chunk: Chunk): void => {
    rows.addAll(beforeKey);
    keys.add(rows, batch, position);
    rows.addAll(beforeCount);
    rows.addNumber(batch.amounts[position] as number);
    for (let column = 0; column < labels.length; column++) {
      rows.addAll(labels[column] as RowBuffer);
      addJsonResult(rows, cellsOf(chunk, column), position);
    }
    rows.addByte(CLOSE_BRACE);
  };
  return rowByRow(groups, rows, addRow);
}

function csvOf(groups: Groups, { bom, isVerbatim = false }: ReportOptions): Iterable<Piece> {
  const rows = new RowBuffer();
  const columns = columnsOf(groups);
  const keys = new CsvKeys(groups, columns, isVerbatim);
  const names = distinctNames([...columns.names, "count", ...groups.results]).map(
    isVerbatim ? toVerbatimCell : toSafeCell,
  );
  rows.addText(`${bom ? "\ufeff" : ""}${names}\n`);
  return piecesOf(groups, rows, (chunk) => {
    const results = groups.results.map((_, column) => cellsOf(chunk, column));
    const addResults = (position: number): void => {
      for (let column = 0; column < results.length; column++) {
        rows.addByte(COMMA);
        addCsvResult(rows, results[column] as Cells, position, isVerbatim);
      }
    };
    keys.addRows(rows, chunk.keys, results.length > 0 ? addResults : undefined);
  });
}
