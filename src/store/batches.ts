// What files and snapshots need of a store: batches of keys that were encoded elsewhere. The collections need none of it.

import { ABSENT, BATCH_KEYS, BUCKET_BYTES, ENTRY_VALUE, MAX_ENTRY_HEADER, NO_ORDINAL } from "../../assembly/abi.js";
import * as HEADER from "../../assembly/header.js";
import type { Batch } from "../engine/batch.js";
import { clear } from "../engine/compaction.js";
import { bucketsFor } from "../engine/growth.js";
import { runBatch } from "../engine/run-batch.js";
import { COUNTS, type Entries } from "./entries.js";
import type { Store } from "./store.js";

/** A batch that is copied out takes no more keys once they fill this. */
const BATCH_BYTES = 64 * 1024;
const starts = /* @__PURE__ */ new Uint32Array(BATCH_KEYS);

/** Whether bytes alone decide every lookup of data, as a batch needs. */
export function comparesBytes({ entries, keying }: Store): boolean {
  return !entries.holdsOpaque && keying.equalsSource === undefined;
}

/** Applies FIND, INSERT or COUNT to the keys. It retains none of them. */
export function applyBatch({ entries }: Store, operation: number, batch: Batch): void {
  entries.beginBatch();
  runBatch(entries.table, operation, batch);
}

/** For a batch that has just been applied: each key's ordinal, or NO_ORDINAL. */
export function ordinalsOf({ entries: { table } }: Store, { count, entries, ordinals }: Batch): Int32Array {
  const { bytes } = table.memory;
  for (let i = 0; i < count; i++) {
    const at = entries[i] as number;
    // V8's middle tier makes a call of each read of a DataView, and a short run never gets past that tier.
    const low = (bytes[at] as number) | ((bytes[at + 1] as number) << 8);
    const ordinal = low | ((bytes[at + 2] as number) << 16) | ((bytes[at + 3] as number) << 24);
    ordinals[i] = at === ABSENT ? NO_ORDINAL : ordinal;
  }
  return ordinals;
}

/** Refills `batch` with the keys, counts and ordinals of the `chosen` entries from `from` on, as many as fit. */
export function copyEntries(entries: Entries, chosen: Uint32Array, from: number, batch: Batch): void {
  const { amounts, ordinals, ends } = batch;
  const { table } = entries;
  const { view } = table.memory;
  const hasCounts = table.lengthOffset === COUNTS;
  const most = Math.min(BATCH_KEYS, chosen.length - from);
  let count = 0;
  // The entries may lie anywhere. In a short loop of their own, their cache misses overlap.
  for (let end = 0; count < most && end < BATCH_BYTES; count++) {
    const entry = chosen[from + count] as number;
    amounts[count] = hasCounts ? view.getFloat64(entry + ENTRY_VALUE, true) : 1;
    ordinals[count] = view.getInt32(entry, true);
    const key = table.keyOf(entry);
    starts[count] = key.start;
    ends[count] = end += key.end - key.start;
  }
  batch.clear();
  batch.reserve(batch.startOf(count));
  const { view: target } = batch;
  for (let i = 0, at = 0; i < count; at = ends[i++] as number) {
    for (let to = at, source = starts[i] as number, end = ends[i] as number; to < end; to += 8, source += 8) {
      target.setInt32(to, view.getInt32(source, true), true);
      target.setInt32(to + 4, view.getInt32(source + 4, true), true);
    }
  }
  batch.count = count;
  batch.end = batch.startOf(count);
}

/** The most memory that the table could fill with so many more keys, of so many bytes in all. */
export function bytesWith({ entries: { table } }: Store, keys: number, bytes: number): number {
  const buckets = Math.max(table.buckets, bucketsFor(table.ordinals + keys));
  return buckets * BUCKET_BYTES + table.field(HEADER.USED) + keys * MAX_ENTRY_HEADER + bytes;
}

/** Empties a store that retains nothing, to hold about `keys` next. Its memory is used again, and not left to the collector. */
export function reuse({ entries, size }: Store, keys: number): void {
  clear(entries.table);
  entries.tryReserve(Math.min(keys, size), 0);
}

/** With its size, tells whether the contents have changed. Unlike a table's version, it follows values and ignores moves. */
export function contentVersionOf({ entries: { table } }: Store): number {
  table.settle();
  if (table.isEdited) table.contentVersion++;
  table.isEdited = false;
  return table.contentVersion;
}
