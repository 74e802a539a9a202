// CSV rows as keys: the chosen cells, unquoted.

import { BATCH_FULL, LONG_ROW, SHORT_ROW } from "./abi";
import { QUOTE, SPACE, TAB } from "./ascii";
import { finish, hasRoom, setRecord, stop } from "./batch";
import { cellCount, cellEnd, cellStart, splitRow } from "./csv-row";
import { closeKey, closeText, openKey, writeBytes, writeTag } from "./key";
import { quoteMask, VECTOR_BYTES } from "./masks";

let delimiter: u32 = 0;
/** The key's columns in the order of writing, as u32. With none, the key takes every cell that a row has. */
let columns: usize = 0;
let columnCount: u32 = 0;
let cellsNeeded: u32 = 0;
/** The number of columns in the header, or 0 if there is none. */
let width: u32 = 0;

let emptyRows: u32 = 0;
let longRow: usize = 0;

export function setCsv(newDelimiter: u32, newColumns: usize, count: u32, headerWidth: u32): void {
  delimiter = newDelimiter;
  columns = newColumns;
  columnCount = count;
  width = headerWidth;
  for (let i: u32 = 0; i < count; i++) cellsNeeded = max(cellsNeeded, load<u32>(columns + (i << 2)) + 1);
}

/** How many rows of only empty cells the last scan skipped. With one column, a blank row is such a row. */
export function emptyRowCount(): u32 {
  return emptyRows;
}

/** The first row of the last scan that has text beyond the header's columns, or 0. */
export function firstLongRow(): usize {
  return longRow;
}

function writeUnquoted(to: usize, from: usize): usize {
  while (true) {
    v128.store(to, v128.load(from));
    const quotes = quoteMask(from);
    const length = quotes === 0 ? VECTOR_BYTES : <usize>ctz(quotes);
    to += length;
    from += length;
    if (quotes === 0) continue;
    if (load<u8>(from + 1) !== QUOTE) break;
    to = writeTag(to, QUOTE);
    from += 2;
  }
  return to;
}

function writeCell(to: usize, cell: u32): usize {
  const start = cellStart(cell);
  if (load<u8>(start) === QUOTE) return closeText(writeUnquoted(to, start + 1));
  return closeText(inline.always(writeBytes(to, start, cellEnd(cell) - start)));
}

function writeKey(to: usize): usize {
  to = inline.always(openKey(to));
  if (columnCount === 0) for (let cell: u32 = 0; cell < cellCount(); cell++) to = writeCell(to, cell);
  for (let i: u32 = 0; i < columnCount; i++) to = inline.always(writeCell(to, load<u32>(columns + (i << 2))));
  return closeKey(to);
}

function isBlank(at: usize, end: usize): bool {
  while (at < end && (load<u8>(at) === SPACE || load<u8>(at) === TAB)) at++;
  return at === end;
}

function hasTextFrom(cell: u32): bool {
  for (; cell < cellCount(); cell++) {
    const start = cellStart(cell);
    const isEmptyQuotes = load<u8>(start) === QUOTE && load<u8>(start + 1) === QUOTE;
    if (!isBlank(isEmptyQuotes ? start + 2 : start, cellEnd(cell))) return true;
  }
  return false;
}

export function scanCsv(at: usize, end: usize, isLast: bool, keys: usize): u32 {
  stop(BATCH_FULL, at);
  emptyRows = 0;
  longRow = 0;
  let count: u32 = 0;
  let key = keys;
  while (hasRoom(count, key - keys)) {
    const next = inline.always(splitRow(at, end, isLast, delimiter));
    if (next === 0) break;
    const cells = cellCount();
    const rowEnd = cellEnd(cells - 1);
    // In a file of one column, spaces are a value.
    if (rowEnd - at === cells - 1 || (cells === 1 && width !== 1 && isBlank(at, rowEnd))) {
      emptyRows += <u32>(cells > 1 || width === 1);
      at = next;
      continue;
    }
    if (cells < cellsNeeded) {
      stop(SHORT_ROW, at);
      break;
    }
    if (cells > width && width !== 0 && hasTextFrom(width)) {
      // A key of every column stands for the whole row, and must not leave text out.
      if (columnCount === width) {
        stop(LONG_ROW, at);
        break;
      }
      if (longRow === 0) longRow = at;
    }
    key = inline.always(writeKey(key));
    inline.always(setRecord(count++, at, next, key - keys));
    at = next;
  }
  return finish(count, at);
}
