// The forms in which `count` prints a tally.

import { CLOSE_BRACE, LF, TAB } from "../../../assembly/scan/ascii.js";
import type { Batch } from "../../engine/batch.js";
import { distinctNames } from "../../stream/formats/csv-columns.js";
import { isText } from "../../stream/key-fields.js";
import type { Settings } from "../../stream/options.js";
import type { Tally } from "../../stream/tally.js";
import type { Job } from "../arguments.js";
import { DroppedMark } from "../marks.js";
import type { Output } from "../output.js";
import { columnsOf } from "./cells.js";
import { toSafeCell, toVerbatimCell } from "./csv-cells.js";
import { CsvKeys } from "./csv-keys.js";
import { JsonKeys } from "./json-keys.js";
import { constant, RowBuffer } from "./row-buffer.js";
import { writeTable } from "./table.js";

const FLUSH_BYTES = 64 * 1024;
/** The type byte, the kind and the length that come before the bytes of a line that is not UTF-8. */
const BINARY_HEADER_BYTES = 6;

/** `records` is how many were counted. */
export function report(
  tally: Tally,
  records: number,
  { output: chosen, settings, isVerbatim }: Pick<Job, "output" | "settings" | "isVerbatim">,
  output: Output,
): void {
  if (tally.family === undefined) return;
  const form = chosen ?? (output.terminal ? "table" : tally.family === "lines" ? "lines" : "csv");
  if (settings.bom && form !== "csv") {
    settings.onNote?.("--bom is for CSV, so this output has no byte-order mark; --output csv would write CSV");
  }
  if (chosen === undefined) output.noteName(form === "csv" ? form : "lines", settings.onNote, "--output");
  if (form === "jsonl") writeJsonLines(tally, output);
  else if (form === "table") writeTable(tally, records, columnsOf(tally, settings), output);
  else if (form === "lines") writeLines(tally, output);
  else writeCsv(tally, settings, isVerbatim, output);
}

/** Has `addBatch` add each batch's rows to `rows`, and gives them to `write` in pieces. The last piece stays in `rows`. */
function addRows(
  tally: Tally,
  rows: RowBuffer,
  addBatch: (batch: Batch) => void,
  write: (bytes: Uint8Array) => void,
): void {
  for (const batch of tally.batches()) {
    if (rows.end >= FLUSH_BYTES) write(rows.lend());
    addBatch(batch);
  }
}

function writeRows(
  tally: Tally,
  rows: RowBuffer,
  addRow: (batch: Batch, position: number) => void,
  output: Output,
): void {
  const addBatch = (batch: Batch): void => {
    for (let position = 0; position < batch.count; position++) {
      addRow(batch, position);
      rows.addByte(LF);
    }
  };
  addRows(tally, rows, addBatch, (bytes) => output.writeBytes(bytes));
  output.writeBytes(rows.lend());
}

function writeLines(tally: Tally, output: Output): void {
  const rows = new RowBuffer();
  const addRow = (batch: Batch, position: number): void => {
    const start = batch.startOf(position);
    const end = batch.ends[position] as number;
    rows.addNumber(batch.amounts[position] as number);
    rows.addByte(TAB);
    rows.add(batch, isText(batch.view, start, end) ? start : start + BINARY_HEADER_BYTES, end);
  };
  writeRows(tally, rows, addRow, output);
}

function writeJsonLines(tally: Tally, output: Output): void {
  const rows = new RowBuffer();
  const keys = new JsonKeys(tally);
  const beforeKey = constant('{"key":');
  const beforeCount = constant(',"count":');
  const addRow = (batch: Batch, position: number): void => {
    rows.addAll(beforeKey);
    keys.add(rows, batch, position);
    rows.addAll(beforeCount);
    rows.addNumber(batch.amounts[position] as number);
    rows.addByte(CLOSE_BRACE);
  };
  writeRows(tally, rows, addRow, output);
}

function writeCsv(tally: Tally, settings: Settings, isVerbatim: boolean, output: Output): void {
  const rows = new RowBuffer();
  const columns = columnsOf(tally, settings);
  const keys = new CsvKeys(tally, columns, isVerbatim);
  const droppedMark = tally.hasMark ? new DroppedMark(settings, output) : undefined;
  rows.addText(
    `${settings.bom ? "\ufeff" : ""}${distinctNames([...columns.names, "count"]).map(isVerbatim ? toVerbatimCell : toSafeCell)}\n`,
  );
  const addBatch = (batch: Batch): void => keys.addRows(rows, batch);
  addRows(tally, rows, addBatch, (bytes) => {
    droppedMark?.watch(bytes);
    output.writeBytes(bytes);
  });
  const rest = rows.lend();
  droppedMark?.watch(rest);
  droppedMark?.note();
  output.writeBytes(rest);
}
