// The forms in which `count` prints its groups.

import { CLOSE_BRACE, LF, TAB } from "../../assembly/scan/ascii.js";
import type { Batch } from "../engine/batch.js";
import type { Chunk } from "../input/chunk.js";
import { distinctNames } from "../input/formats/csv-columns.js";
import { isText } from "../input/key-fields.js";
import { columnsOf } from "./cells.js";
import { toSafeCell, toVerbatimCell } from "./csv-cells.js";
import { CsvKeys } from "./csv-keys.js";
import type { Piece, Screen } from "./display.js";
import type { Groups } from "./groups.js";
import { JsonKeys } from "./json-keys.js";
import { constant, RowBuffer } from "./row-buffer.js";
import { tableOf } from "./table.js";

const FLUSH_BYTES = 256 * 1024;
/** The type byte, the kind and the length that come before the bytes of a line that is not UTF-8. */
const BINARY_HEADER_BYTES = 6;

export interface ReportOptions {
  readonly form: "lines" | "table" | "csv" | "jsonl";
  /** How many were counted. */
  readonly records: number;
  readonly bom?: boolean | undefined;
  readonly isVerbatim?: boolean | undefined;
}

export function report(groups: Groups, options: ReportOptions, screen: Screen): Iterable<Piece> {
  const { form, records } = options;
  if (form === "table") return tableOf(groups, records, columnsOf(groups), screen);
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

function rowByRow(groups: Groups, rows: RowBuffer, addRow: (batch: Batch, position: number) => void): Iterable<Piece> {
  return piecesOf(groups, rows, ({ keys }) => {
    for (let position = 0; position < keys.count; position++) {
      addRow(keys, position);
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
  const addRow = (batch: Batch, position: number): void => {
    rows.addAll(beforeKey);
    keys.add(rows, batch, position);
    rows.addAll(beforeCount);
    rows.addNumber(batch.amounts[position] as number);
    rows.addByte(CLOSE_BRACE);
  };
  return rowByRow(groups, rows, addRow);
}

function csvOf(groups: Groups, { bom, isVerbatim = false }: ReportOptions): Iterable<Piece> {
  const rows = new RowBuffer();
  const columns = columnsOf(groups);
  const keys = new CsvKeys(groups, columns, isVerbatim);
  const names = distinctNames([...columns.names, "count"]).map(isVerbatim ? toVerbatimCell : toSafeCell);
  rows.addText(`${bom ? "\ufeff" : ""}${names}\n`);
  return piecesOf(groups, rows, (chunk) => keys.addRows(rows, chunk.keys));
}
