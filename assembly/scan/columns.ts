// The columns that a scan gives. Each has a buffer of its own, in which a scan leaves its texts end to end.

import { BATCH_KEYS } from "../abi";
import { Step } from "./json-path";

@unmanaged
export class Column {
  /** For each record, where its text ends, as u32. */
  ends: usize = 0;
  buffer: usize = 0;
  /** No text starts beyond this. */
  limit: usize = usize.MAX_VALUE;
  /** What comes before a record's cells. Each is followed by a terminator, and the last by so many bytes more. */
  prefix: usize = 0;
  prefixLength: usize = 0;
  closing: isize = -1;
  /** In CSV: the cells that it takes, as u32. With none, it takes all. */
  cells: usize = 0;
  cellCount: u32 = 0;
  /** In JSON: its path, as for a field of the key. With none, it takes the whole record. */
  literal: Step | null = null;
  nested: Step | null = null;
  next: usize = 0;

  /** Where the text of the record at `position` goes. */
  @inline
  startOf(position: u32): usize {
    return this.buffer + (position === 0 ? 0 : load<usize>(this.ends + ((position - 1) << 2)));
  }

  @inline
  setEnd(position: u32, end: usize): void {
    store<usize>(this.ends + (position << 2), end - this.buffer);
  }
}

/** The address of the list's first, or 0. */
export let firstValueColumn: usize = 0;

export function addValueColumn(cells: usize, count: u32, literal: Step | null, nested: Step | null): Column {
  const column = new Column();
  column.ends = heap.alloc(4 * BATCH_KEYS);
  column.cells = cells;
  column.cellCount = count;
  column.literal = literal;
  column.nested = nested;
  column.next = firstValueColumn;
  firstValueColumn = changetype<usize>(column);
  return column;
}

/** Returns where the column's ends are. */
export function setValueBuffer(column: Column, buffer: usize): usize {
  column.buffer = buffer;
  return column.ends;
}
