// CSV rows as keys: the chosen cells, unquoted.

import { TEXT_END, TYPE_END } from "../key-format";
import { BATCH_FULL, BATCH_KEY_BYTES, LONG_ROW, MAX_COLUMNS, SHORT_ROW, SPACES, STRAY_QUOTE } from "./abi";
import { QUOTE, SPACE, TAB } from "./ascii";
import { endOf, finish, hasRoom, keyEndBefore, resumeAddress, setRecord, stop, stopStatus } from "./batch";
import { Column, firstValueColumn } from "./columns";
import { addNamedRow, clearNamedRows, mayBeName, repeatsHeader, startsWithName } from "./csv-header";
import { forgetIndex, PlainRows, takePlainRows } from "./csv-plain";
import {
  cellCount,
  cellEnd,
  cellStart,
  clearOddities,
  escapedBytes,
  hasUnusualSyntax,
  INNER_LINE_END,
  isQuoted,
  LATE_QUOTE,
  metOddities,
  splitRow,
} from "./csv-row";
import { findStrayQuote, setRowWidth, suspectCell } from "./csv-stray-quote";
import { writeText } from "./csv-text";
import { KEY, writeBytes, writeType } from "./key";

let delimiter: u32 = 0;
let cellsNeeded: u32 = 0;
/** The number of cells in a row by the header, or 0 if there is none. */
let width: u32 = 0;
let keyIsWholeRow = false;
let isOneColumn = false;
let watchesQuotes = false;
let strayQuoteStops = false;
const PLAIN_ROWS = new PlainRows();

let emptyRows: u32 = 0;
let longRow: usize = 0;
let strayQuote: usize = 0;
let spacedQuote: usize = 0;
let repeatedHeader: usize = 0;
let paddedRow: usize = 0;

/** The key's columns are u32, in the order of writing. With none, the key takes every cell that a row has. */
export function setCsv(newDelimiter: u32, columns: usize, count: u32, leastCells: u32): void {
  delimiter = newDelimiter;
  KEY.cells = columns;
  KEY.cellCount = count;
  cellsNeeded = leastCells;
}

export function setRows(headerWidth: u32, keyTakesAll: bool, hasOneColumn: bool): void {
  width = headerWidth;
  keyIsWholeRow = keyTakesAll;
  isOneColumn = hasOneColumn;
  PLAIN_ROWS.delimiter = delimiter;
  PLAIN_ROWS.leastCells = max(cellsNeeded, isOneColumn && width <= 1 ? 1 : 2);
  PLAIN_ROWS.mostCells = width === 0 ? MAX_COLUMNS : width;
}

export function watchQuotes(rowWidth: u32, leastWidth: u32, stops: bool): void {
  setRowWidth(rowWidth, leastWidth);
  watchesQuotes = true;
  strayQuoteStops = stops;
}

/** How many rows of only empty cells the last scan skipped. With one column, a blank row is such a row. */
export function emptyRowCount(): u32 {
  return emptyRows;
}

/** The first row of the last scan that has text beyond the header's columns, or 0. */
export function firstLongRow(): usize {
  return longRow;
}

/** The first quoted cell of the last scan that seems to hold whole rows, or 0. */
export function firstStrayQuote(): usize {
  return strayQuote;
}

/** The first cell of the last scan that has only spaces before a quote, or 0. */
export function firstSpacedQuote(): usize {
  return spacedQuote;
}

/** The first row of the last scan that has the header's names, or 0. */
export function firstRepeatedHeader(): usize {
  return repeatedHeader;
}

/** The first row of the last scan in which a run of spaces, each a delimiter, shifts a column of the key; or 0. */
export function firstPaddedRow(): usize {
  return paddedRow;
}

function isPadded(): bool {
  for (let cell: u32 = 0; cell < min(cellsNeeded, cellCount() - 1); cell++)
    if (cellStart(cell) === cellEnd(cell)) return true;
  return false;
}

function findSpacedQuote(): usize {
  for (let cell: u32 = 0; cell < cellCount(); cell++) {
    const start = cellStart(cell);
    const text = afterBlanks(start, cellEnd(cell));
    if (text > start && isQuoted(text)) return start;
  }
  return 0;
}

/** Looks at a row whose quotes may be misread, and returns true if the scan has to stop. */
function stopsAtOddQuotes(): bool {
  const oddities = metOddities();
  clearOddities();
  if ((oddities & LATE_QUOTE) !== 0 && spacedQuote === 0) spacedQuote = findSpacedQuote();
  if ((oddities & INNER_LINE_END) === 0 || !watchesQuotes) return false;
  const cell = findStrayQuote(delimiter);
  if (cell !== 0 && strayQuoteStops) {
    stop(STRAY_QUOTE, cell);
    return true;
  }
  if (strayQuote === 0) strayQuote = suspectCell();
  // One note is enough, but an error may still come.
  watchesQuotes = strayQuoteStops || strayQuote === 0;
  return false;
}

/** Looks at a row that starts with one of the header's names. */
function compareWithHeader(row: usize): void {
  if (repeatedHeader !== 0) return;
  if (repeatsHeader()) repeatedHeader = row;
  else addNamedRow(row);
}

/** A cell that the row lacks is empty, as in awk. */
function writeUnusualCell(to: usize, cell: u32): usize {
  if (cell >= cellCount()) return to;
  const end = cellEnd(cell);
  const hasQuotes = isQuoted(cellStart(cell));
  for (let at = cellStart(cell) + <usize>hasQuotes; at < end; at++) {
    if (hasQuotes && load<u8>(at) === QUOTE) {
      if (load<u8>(++at) !== QUOTE) break;
    } else if (escapedBytes(at, end, delimiter) !== 0) {
      at++;
    }
    to = writeType(to, load<u8>(at));
  }
  return to;
}

function writeCell(to: usize, cell: u32): usize {
  if (hasUnusualSyntax()) return writeUnusualCell(to, cell);
  return inline.always(writeText(to, cellStart(cell), cellEnd(cell)));
}

function writeColumn(column: Column, position: u32): void {
  let to = writeBytes(column.startOf(position), column.prefix, column.prefixLength);
  const takesAll = column.cellCount === 0;
  const cells = takesAll ? cellCount() : column.cellCount;
  for (let i: u32 = 0; i < cells; i++) {
    const cell = takesAll ? i : load<u32>(column.cells + (i << 2));
    to = writeType(inline.always(writeCell(to, cell)), TEXT_END);
  }
  writeType(to, TYPE_END);
  column.setEnd(position, to + column.closing);
}

function afterBlanks(at: usize, end: usize): usize {
  while (at < end && (load<u8>(at) === SPACE || load<u8>(at) === TAB)) at++;
  return at;
}

function isBlank(at: usize, end: usize): bool {
  return afterBlanks(at, end) === end;
}

function hasTextFrom(cell: u32): bool {
  for (; cell < cellCount(); cell++) {
    const start = cellStart(cell);
    const isEmptyQuotes = isQuoted(start) && load<u8>(start + 1) === QUOTE;
    if (!isBlank(isEmptyQuotes ? start + 2 : start, cellEnd(cell))) return true;
  }
  return false;
}

export function scanCsv(at: usize, end: usize, isLast: bool, keys: usize): u32 {
  // The window changes only once a scan has run out of it.
  if (stopStatus() !== BATCH_FULL || at !== resumeAddress()) forgetIndex();
  stop(BATCH_FULL, at);
  emptyRows = 0;
  longRow = 0;
  strayQuote = 0;
  spacedQuote = 0;
  repeatedHeader = 0;
  paddedRow = 0;
  clearNamedRows();
  clearOddities();
  KEY.buffer = keys;
  KEY.limit = keys + BATCH_KEY_BYTES;
  const mayBePlain = !hasUnusualSyntax() && delimiter !== SPACE && PLAIN_ROWS.leastCells <= PLAIN_ROWS.mostCells;
  let count: u32 = 0;
  while (hasRoom(count, keyEndBefore(count))) {
    const taken = mayBePlain ? inline.always(takePlainRows(PLAIN_ROWS, at, end, count)) : count;
    if (taken > count) {
      count = taken;
      at = endOf(count - 1);
      continue;
    }
    const next = inline.always(splitRow(at, end, isLast, delimiter));
    if (next === 0) break;
    const cells = cellCount();
    const rowEnd = cellEnd(cells - 1);
    // In a file of one column, spaces are a value.
    if (rowEnd - at === cells - 1 || (cells === 1 && (!isOneColumn || delimiter === SPACES) && isBlank(at, rowEnd))) {
      emptyRows += <u32>(cells > 1 || isOneColumn);
      at = next;
      continue;
    }
    if (metOddities() !== 0 && stopsAtOddQuotes()) break;
    if (inline.always(mayBeName(cellStart(0), cellEnd(0))) || (cells === 1 && width > 1 && startsWithName(at, rowEnd)))
      compareWithHeader(at);
    if (delimiter === SPACE && paddedRow === 0 && isPadded()) paddedRow = at;
    if (cells < cellsNeeded && delimiter !== SPACES) {
      stop(SHORT_ROW, at);
      break;
    }
    if (cells > width && width !== 0 && hasTextFrom(width)) {
      // A key of every column stands for the whole row, and must not leave text out.
      if (keyIsWholeRow) {
        stop(LONG_ROW, at);
        break;
      }
      if (longRow === 0 && delimiter !== SPACES) longRow = at;
    }
    inline.always(writeColumn(KEY, count));
    for (let column = firstValueColumn; column !== 0; column = changetype<Column>(column).next)
      writeColumn(changetype<Column>(column), count);
    inline.always(setRecord(count, at, next, keyEndBefore(count + 1)));
    count++;
    at = next;
  }
  return finish(count, at);
}
