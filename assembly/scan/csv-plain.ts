// The usual CSV rows, which lie on one line and have nothing to note. Their cells are copied straight from the index, a
// column at a time, by loops that keep their state in registers. csv.ts takes each of the others, and defines what all
// of them mean.

import { BATCH_KEYS } from "../abi";
import { TEXT_END, TYPE_END } from "../key-format";
import { CR, LF } from "./ascii";
import { ENDS, STARTS } from "./batch";
import { Column, firstValueColumn } from "./columns";
import { mayBeName, startsLikeName } from "./csv-header";
import { CELL_STARTS, indexedUpTo, indexHasQuotes, indexRows, ROW_STARTS } from "./csv-index";
import { writeText } from "./csv-text";
import { KEY, writeBytes } from "./key";
import { BLOCK_BYTES, VECTOR_BYTES } from "./masks";

/** After an odd quote, rows are split one by one for so long, since they are likely to have more. */
const UNINDEXED_BYTES: usize = 16 * BLOCK_BYTES;

/** For each record, the addresses in the index of its first cell and of the one after its last. */
const FIRST_CELLS: usize = memory.data(4 * BATCH_KEYS, 4);
const LAST_CELLS: usize = memory.data(4 * BATCH_KEYS, 4);

/** What makes a row plain. */
@unmanaged
export class PlainRows {
  delimiter: u32 = 0;
  leastCells: u32 = 0;
  mostCells: u32 = 0;
}

// The indexed rows that have yet to be taken, and the first of their cells.
let nextRow: usize = 0;
let lastRow: usize = 0;
let nextCell: usize = 0;
let unindexedUpTo: usize = 0;
// What those become if there is room for all the rows that `takeRows` has found. If not, `seek` walks on.
let takenUpToRow: usize = 0;
let takenUpToCell: usize = 0;

/** Must follow any change to the window. */
export function forgetIndex(): void {
  nextRow = lastRow = unindexedUpTo = 0;
}

/** Whether the index has the row at `at`, which it then starts with. */
function seek(at: usize, end: usize, delimiter: u32): bool {
  for (; nextRow < lastRow && load<usize>(nextCell) < at; nextRow += 4) nextCell = load<usize>(nextRow);
  if (nextRow < lastRow) return true;
  if (at < unindexedUpTo) return false;
  nextRow = ROW_STARTS;
  nextCell = CELL_STARTS;
  lastRow = indexRows(at, end, delimiter);
  if (lastRow === ROW_STARTS) unindexedUpTo = indexedUpTo() + UNINDEXED_BYTES;
  return lastRow !== ROW_STARTS;
}

function fits(rows: PlainRows, cells: u32, last: usize): bool {
  if (cells - rows.leastCells <= rows.mostCells - rows.leastCells) return true;
  // Some programs end each row with a delimiter.
  return cells === rows.mostCells + 1 && load<usize>(last - 4) === load<usize>(last) - 1;
}

/** Notes where the plain rows and their cells are, and returns the batch's new count. */
function takeRows(rows: PlainRows, count: u32): u32 {
  const usualCells = rows.mostCells;
  const stop = lastRow;
  let row = nextRow;
  let first = nextCell;
  let slot: usize = count << 2;
  for (; row < stop && slot < <usize>(4 * BATCH_KEYS); slot += 4) {
    const last = load<usize>(row);
    const at = load<usize>(first);
    let next = load<usize>(last);
    const cells = <u32>(last - first) >> 2;
    // Binaryen would work out both sides of an `&&`, so these tests are nested.
    if (cells !== usualCells) if (!inline.always(fits(rows, cells, last))) break;
    if (next - at === cells) break;
    if (inline.always(startsLikeName(at, load<usize>(first, 4) - 1)))
      if (inline.always(mayBeName(at, load<usize>(first, 4) - 1))) break;
    store<usize>(slot, first, FIRST_CELLS);
    store<usize>(slot, last, LAST_CELLS);
    first = last;
    row += 4;
    // The LF of a CRLF has a place of its own in both arrays of the index.
    if (load<u16>(next - 1) === (CR | (LF << 8))) {
      next++;
      first += 4;
      row += 4;
    }
    store<usize>(slot, at, STARTS);
    store<usize>(slot, next, ENDS);
  }
  takenUpToRow = row;
  takenUpToCell = first;
  return <u32>slot >> 2;
}

/** Writes TEXT_END after the text, and then TYPE_END in case it is an array's last. Returns the address between them. */
function writeCell(to: usize, cell: usize, mayBeQuoted: bool): usize {
  const start = load<usize>(cell);
  const length = load<usize>(cell, 4) - 1 - start;
  v128.store(to, v128.load(start));
  if (mayBeQuoted) to = inline.always(writeText(to, start, start + length));
  else {
    if (length > VECTOR_BYTES)
      inline.always(writeBytes(to + VECTOR_BYTES, start + VECTOR_BYTES, length - VECTOR_BYTES));
    to += length;
  }
  store<u16>(to, TEXT_END | (TYPE_END << 8));
  return to + 1;
}

/** Writes a column for the rows from `from` up to `to`, and returns where it stopped for lack of room. */
function writeColumn(column: Column, from: u32, to: u32, mayBeQuoted: bool, isOneCell: bool): u32 {
  const buffer = column.buffer;
  const ends = column.ends;
  const cells = column.cells;
  const cellsEnd = cells + 4 * column.cellCount;
  const onlyCell = load<usize>(cells) << 2;
  const prefixAt = column.prefix;
  const prefix = v128.load(prefixAt);
  const prefixLength = column.prefixLength;
  const closing = column.closing;
  const limit = column.limit;
  let at = column.startOf(from);
  let slot: usize = from << 2;
  for (; slot < <usize>(to << 2); slot += 4) {
    if (at >= limit) break;
    const first = load<usize>(slot, FIRST_CELLS);
    v128.store(at, prefix);
    if (isOneCell) {
      at = inline.always(writeCell(at + prefixLength, first + onlyCell, mayBeQuoted));
    } else {
      if (prefixLength > VECTOR_BYTES) inline.always(writeBytes(at, prefixAt, prefixLength));
      at += prefixLength;
      if (cells === cellsEnd)
        for (let cell = first, last = load<usize>(slot, LAST_CELLS); cell < last; cell += 4)
          at = inline.always(writeCell(at, cell, mayBeQuoted));
      for (let cell = cells; cell < cellsEnd; cell += 4)
        at = inline.always(writeCell(at, first + 4 * load<usize>(cell), mayBeQuoted));
    }
    at += closing;
    store<usize>(ends + slot, at - buffer);
  }
  return <u32>slot >> 2;
}

/** Each case gets a loop of its own, in which the flags are constants. */
function takeColumn(column: Column, from: u32, to: u32): u32 {
  if (indexHasQuotes()) return inline.always(writeColumn(column, from, to, true, false));
  if (column.cellCount === 1 && column.prefixLength <= VECTOR_BYTES)
    return inline.always(writeColumn(column, from, to, false, true));
  return inline.always(writeColumn(column, from, to, false, false));
}

/** Takes the plain rows from `at` on into a batch of `count`, as far as one span. Returns the batch's new count. */
export function takePlainRows(rows: PlainRows, at: usize, end: usize, count: u32): u32 {
  if (!seek(at, end, rows.delimiter)) return count;
  const found = takeRows(rows, count);
  const taken = takeColumn(KEY, count, found);
  if (taken === found) {
    nextRow = takenUpToRow;
    nextCell = takenUpToCell;
  }
  for (let column = firstValueColumn; column !== 0; column = changetype<Column>(column).next)
    takeColumn(changetype<Column>(column), count, taken);
  return taken;
}
