// Dropping a table's holes, or all its entries. That renumbers them, so what is filed under ordinals has to follow.

import { NO_ORDINAL } from "../../assembly/abi.js";
import * as HEADER from "../../assembly/header.js";
import { bucketsFor, indexed } from "./growth.js";
import type { Table } from "./table.js";
import { EAGER_COMPACTION_ENTRIES, MIN_COMPACTED_BYTES } from "./tuning.js";

/** With fewer holes, the next compaction would come too soon to pay for itself. */
export function repaysCompaction(table: Table): boolean {
  const bytes = table.field(HEADER.HOLE_BYTES);
  return (
    bytes >= MIN_COMPACTED_BYTES &&
    (table.field(HEADER.HOLES) * 4 >= table.ordinals || bytes * 4 >= table.field(HEADER.USED))
  );
}

export function isMostlyHoles(table: Table): boolean {
  const { ordinals } = table;
  return ordinals >= EAGER_COMPACTION_ENTRIES && table.field(HEADER.HOLES) > ordinals * 0.75;
}

/** The ordinals of the holes, in ascending order. */
export function holesOf(table: Table): Uint32Array {
  const holes = new Uint32Array(table.field(HEADER.HOLES));
  for (let ordinal = 0, found = 0, entry = table.field(HEADER.ENTRIES); found < holes.length; ordinal++) {
    if (table.ordinalOf(entry) === NO_ORDINAL) holes[found++] = ordinal;
    entry = table.keyEnd(entry);
  }
  return holes;
}

/** `follow` is part of the change, and so may be called more than once. */
export function compact(table: Table, holes: Uint32Array, shrinks: boolean, follow: () => void): void {
  const { wasm } = indexed(table);
  const { epoch } = table;
  const buckets = shrinks ? Math.min(table.buckets, bucketsFor(2 * table.size)) : table.buckets;
  table.perform(() => {
    follow();
    table.epoch = epoch?.end(holes);
    wasm.compact(table.address, buckets);
  });
}

/** The same for dropping every entry. The table keeps its memory. */
export function clear(table: Table, follow?: () => void): void {
  const { epoch, heap } = table;
  table.perform(() => {
    follow?.();
    table.epoch = epoch?.end(undefined);
    table.isEdited = true;
    if (heap !== undefined) heap.wasm.clear(table.address);
    else table.memory.bytes.fill(0, table.address + HEADER.USED, table.address + HEADER.UNINDEXED_BYTES);
  });
}
