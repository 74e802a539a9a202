// The usual CSV rows, which lie on one line and have nothing to note. Their cells are copied straight from the index, by loops
// that keep their state in registers. csv.ts takes each of the others, and defines what all of them mean.

import { BATCH_KEYS } from "../abi";
import { TEXT_END } from "../key-format";
import { CR, LF } from "./ascii";
import { hasRoom, keyEndBefore, setRecord } from "./batch";
import { mayBeName } from "./csv-header";
import { CELL_STARTS, indexedUpTo, indexRows, ROW_STARTS } from "./csv-index";
import { writeText } from "./csv-text";
import { closeKey, closeText, openKey, writeType } from "./key";
import { BLOCK_BYTES } from "./masks";
import { firstValueColumn, ValueColumn } from "./values";

/** After an odd quote, rows are split one by one for so long, since they are likely to have more. */
const UNINDEXED_BYTES: usize = 16 * BLOCK_BYTES;

/** For each record, the addresses in the index of its first cell and of the one after its last. */
const FIRST_CELLS: usize = memory.data(4 * BATCH_KEYS, 4);
const LAST_CELLS: usize = memory.data(4 * BATCH_KEYS, 4);

/** What makes a row plain, and which of its cells are the key. */
@unmanaged
export class PlainRows {
  delimiter: u32 = 0;
  leastCells: u32 = 0;
  mostCells: u32 = 0;
  columns: usize = 0;
  columnCount: u32 = 0;
}

// The indexed rows that have yet to be taken, and the first of their cells.
let nextRow: usize = 0;
let lastRow: usize = 0;
let nextCell: usize = 0;
let unindexedUpTo: usize = 0;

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

function writeCell(to: usize, cell: usize): usize {
  return inline.always(writeText(to, load<usize>(cell), load<usize>(cell, 4) - 1));
}

function takeKeys(rows: PlainRows, count: u32, keys: usize): u32 {
  const leastCells = rows.leastCells;
  const spareCells = rows.mostCells - leastCells;
  const columns = rows.columns;
  const columnsEnd = columns + 4 * rows.columnCount;
  const stop = lastRow;
  let row = nextRow;
  let first = nextCell;
  let key = keys + keyEndBefore(count);
  while (row < stop && hasRoom(count, key - keys)) {
    const last = load<usize>(row);
    const at = load<usize>(first);
    const next = load<usize>(last);
    const cells = <u32>(last - first) >> 2;
    const isEmpty = next - at === cells;
    // Some programs end each row with a delimiter.
    const fits =
      cells - leastCells <= spareCells || (cells === rows.mostCells + 1 && load<usize>(last - 4) === next - 1);
    if (!fits || isEmpty || inline.always(mayBeName(at, load<usize>(first, 4) - 1))) break;
    key = inline.always(openKey(key));
    if (columns === columnsEnd) for (let cell = first; cell < last; cell += 4) key = closeText(writeCell(key, cell));
    for (let column = columns; column < columnsEnd; column += 4)
      key = closeText(inline.always(writeCell(key, first + 4 * load<usize>(column))));
    key = closeKey(key);
    store<usize>(count << 2, first, FIRST_CELLS);
    store<usize>(count << 2, last, LAST_CELLS);
    // The LF of a CRLF has a place of its own in both arrays of the index.
    const isPair = <usize>(load<u16>(next - 1) === (CR | (LF << 8)));
    inline.always(setRecord(count++, at, next + isPair, key - keys));
    first = last + 4 * isPair;
    row += 4 + 4 * isPair;
  }
  nextRow = row;
  nextCell = first;
  return count;
}

function takeValues(column: ValueColumn, from: u32, to: u32): void {
  const cells = column.cells;
  const cellsEnd = cells + 4 * column.cellCount;
  let at = column.startOf(from);
  for (let position = from; position < to; position++) {
    const first = load<usize>(position << 2, FIRST_CELLS);
    if (cells === cellsEnd) {
      const last = load<usize>(position << 2, LAST_CELLS);
      for (let cell = first; cell < last; cell += 4) at = writeType(writeCell(at, cell), TEXT_END);
    }
    for (let cell = cells; cell < cellsEnd; cell += 4)
      at = writeType(inline.always(writeCell(at, first + 4 * load<usize>(cell))), TEXT_END);
    column.setEnd(position, --at);
  }
}

/** Takes the plain rows from `at` on into a batch of `count`, as far as one span. Returns the batch's new count. */
export function takePlainRows(rows: PlainRows, at: usize, end: usize, count: u32, keys: usize): u32 {
  if (!seek(at, end, rows.delimiter)) return count;
  const taken = takeKeys(rows, count, keys);
  for (let column = firstValueColumn; column !== 0; column = changetype<ValueColumn>(column).next)
    takeValues(changetype<ValueColumn>(column), count, taken);
  return taken;
}
