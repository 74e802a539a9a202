// The forms in which `count` prints its groups.

import { CLOSE_BRACE, LF, TAB } from "../../assembly/scan/ascii.js";
import type { Batch } from "../engine/batch.js";
import type { Chunk } from "../input/chunk.js";
import { distinctNames } from "../input/formats/csv-columns.js";
import { isText } from "../input/key-fields.js";
import { columnsOf } from "./cells.js";
import { toSafeCell, toVerbatimCell } from "./csv-cells.js";
import { CsvKeys } from "./csv-keys.js";
import type { Destination, Groups } from "./groups.js";
import { JsonKeys } from "./json-keys.js";
import { constant, RowBuffer } from "./row-buffer.js";
import { writeTable } from "./table.js";

const FLUSH_BYTES = 64 * 1024;
/** The type byte, the kind and the length that come before the bytes of a line that is not UTF-8. */
const BINARY_HEADER_BYTES = 6;

export interface ReportOptions {
  readonly form: "lines" | "table" | "csv" | "jsonl";
  /** How many were counted. */
  readonly records: number;
  readonly bom?: boolean | undefined;
  readonly isVerbatim?: boolean | undefined;
}

export function report(groups: Groups, options: ReportOptions, output: Destination): void {
  const { form, records } = options;
  if (form === "jsonl") writeJsonLines(groups, output);
  else if (form === "table") writeTable(groups, records, columnsOf(groups), output);
  else if (form === "lines") writeLines(groups, output);
  else writeCsv(groups, options, output);
}

/** Has `addRows` add each chunk's rows to `rows`, and writes them in pieces. */
function writeChunks(groups: Groups, rows: RowBuffer, addRows: (chunk: Chunk) => void, output: Destination): void {
  for (const chunk of groups.chunks) {
    if (rows.end >= FLUSH_BYTES) output.writeBytes(rows.lend());
    addRows(chunk);
  }
  output.writeBytes(rows.lend());
}

function writeRows(
  groups: Groups,
  rows: RowBuffer,
  addRow: (batch: Batch, position: number) => void,
  output: Destination,
): void {
  const addRows = ({ keys }: Chunk): void => {
    for (let position = 0; position < keys.count; position++) {
      addRow(keys, position);
      rows.addByte(LF);
    }
  };
  writeChunks(groups, rows, addRows, output);
}

function writeLines(groups: Groups, output: Destination): void {
  const rows = new RowBuffer();
  const addRow = (batch: Batch, position: number): void => {
    const start = batch.startOf(position);
    const end = batch.ends[position] as number;
    rows.addNumber(batch.amounts[position] as number);
    rows.addByte(TAB);
    rows.add(batch, isText(batch.view, start, end) ? start : start + BINARY_HEADER_BYTES, end);
  };
  writeRows(groups, rows, addRow, output);
}

function writeJsonLines(groups: Groups, output: Destination): void {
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
  writeRows(groups, rows, addRow, output);
}

function writeCsv(groups: Groups, { bom, isVerbatim = false }: ReportOptions, output: Destination): void {
  const rows = new RowBuffer();
  const columns = columnsOf(groups);
  const keys = new CsvKeys(groups, columns, isVerbatim);
  const names = distinctNames([...columns.names, "count"]).map(isVerbatim ? toVerbatimCell : toSafeCell);
  rows.addText(`${bom ? "\ufeff" : ""}${names}\n`);
  writeChunks(groups, rows, (chunk) => keys.addRows(rows, chunk.keys), output);
}
