// What snapshots and files need of a store. The collections need none of it.

import { ABSENT, BUCKET_BYTES, MAX_ENTRY_HEADER, NO_ORDINAL } from "../../assembly/abi.js";
import type { Batch } from "../engine/batch.js";
import { bucketsFor } from "../engine/block.js";
import type { Store } from "./store.js";

/** With its size, tells whether the contents have changed. Unlike a table's version, it follows values and ignores moves. */
export function editionOf(store: Store): number {
  const { table } = store.entries;
  store.flush();
  if (table.isEdited) table.editions++;
  table.isEdited = false;
  return table.editions;
}

/** For a batch that has just been run: each key's ordinal, or NO_ORDINAL. */
export function ordinalsOf({ entries: { table } }: Store, { count, entries, ordinals }: Batch): Int32Array {
  for (let i = 0; i < count; i++)
    ordinals[i] = entries[i] === ABSENT ? NO_ORDINAL : table.ordinalOf(entries[i] as number);
  return ordinals;
}

/** The most memory that the table could fill once these keys were added. */
export function bytesWith({ entries: { table } }: Store, keys: Batch): number {
  const buckets = Math.max(table.block.buckets, bucketsFor(table.ordinals + keys.count));
  return buckets * BUCKET_BYTES + table.used + keys.count * MAX_ENTRY_HEADER + (keys.ends[keys.count - 1] ?? 0);
}

/** Empties a store that retains nothing, to hold about `keys` next. Its memory is used again, and not left to the collector. */
export function reuse({ entries: { table } }: Store, keys: number): void {
  const room = Math.min(keys, table.size);
  table.clear(true);
  table.tryReserve(room, 0);
}
