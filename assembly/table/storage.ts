// A table's block: making, growing, compacting and freeing it. None of this calls user code.

import {
  BATCH_KEYS,
  BUCKET_BYTES,
  KEYS_PER_BUCKET,
  KEYS_PER_SPARSE_BUCKET,
  OVERRUN_BYTES,
  SPARSE_BUCKETS,
} from "../abi";
import { allocate, extend, release } from "./allocator";
import { headerBytes, isHole, lengthOf, setOrdinal, sizeOf } from "./entry";
import { hashOf } from "./hash";
import { checkInvariants } from "./invariants";
import { batchEntry, batchHash, outgrowsCache, setBatchEntry, setBatchHash, touchBuckets } from "./prefetch";
import { place } from "./probe";
import { Table } from "./table";

const HEADER_BYTES: usize = 64;

function setBlock(table: Table, block: usize, capacity: usize, buckets: u32): void {
  table.index = block;
  table.capacity = capacity;
  table.mask = buckets - 1;
  table.maxOrdinals = buckets * (buckets <= <u32>SPARSE_BUCKETS ? KEYS_PER_SPARSE_BUCKET : KEYS_PER_BUCKET);
  table.entries = block + <usize>buckets * BUCKET_BYTES;
  table.room = block + capacity - table.entries - OVERRUN_BYTES;
}

/** Keys are hashed again, because storing hashes would cost more in fresh pages than it saves. It can start over. */
export function rebuildIndex(table: Table): void {
  memory.fill(table.index, 0, table.entries - table.index);
  let offset: usize = 0;
  while (offset < table.used) {
    let count: u32 = 0;
    while (count < <u32>BATCH_KEYS && offset < table.used) {
      const entry = table.entries + offset;
      const length = lengthOf(table, entry);
      const header = headerBytes(table, length);
      if (!isHole(entry)) {
        setBatchHash(count, inline.always(hashOf(entry + header, length)));
        setBatchEntry(count++, entry);
      }
      offset += header + length;
    }
    if (outgrowsCache(table)) touchBuckets(table, 0, count);
    for (let position: u32 = 0; position < count; position++) {
      const entryOffset = batchEntry(position) - table.entries;
      inline.always(place(table, batchHash(position), entryOffset));
    }
  }
  checkInvariants(table);
}

/** Returns 0 if memory cannot grow. The table has no entries, and needs `rebuildIndex`. */
export function create(lengthOffset: usize, buckets: u32, capacity: usize): usize {
  const header = allocate(HEADER_BYTES);
  if (!header) return 0;
  const block = allocate(capacity);
  if (!block) {
    release(header, HEADER_BYTES);
    return 0;
  }
  memory.fill(header, 0, HEADER_BYTES);
  const table = changetype<Table>(header);
  setBlock(table, block, capacity, buckets);
  table.lengthOffset = lengthOffset;
  return header;
}

/**
 * Slides the entries along to make room for `buckets`, so that growth in place abandons no page. False changes nothing.
 * After the allocation it has no call and no loop. An index of another size needs `rebuildIndex`.
 */
export function resize(table: Table, buckets: u32, capacity: usize): bool {
  const oldBlock = table.index;
  const oldCapacity = table.capacity;
  const oldEntries = table.entries;
  const sameBuckets = buckets === table.mask + 1;
  const inPlace = capacity === oldCapacity || extend(oldBlock, oldCapacity, capacity);
  const block = inPlace ? oldBlock : allocate(capacity);
  if (!block) return false;

  inline.always(setBlock(table, block, capacity, buckets));
  if (table.entries !== oldEntries) memory.copy(table.entries, oldEntries, table.used);
  if (sameBuckets && !inPlace) memory.copy(block, oldBlock, oldEntries - oldBlock);
  if (!inPlace) inline.always(release(oldBlock, oldCapacity));
  return true;
}

function forgetEntries(table: Table, buckets: u32): void {
  const block = table.index;
  const capacity = table.capacity;
  inline.always(setBlock(table, block, capacity, buckets));
  table.used = table.holeBytes = 0;
  table.ordinals = table.holes = 0;
}

export function clear(table: Table): void {
  forgetEntries(table, 1);
  table.spare = 0;
  rebuildIndex(table);
}

/** Closes the holes, renumbers the entries and shrinks the index to `buckets`. It needs no memory, and can go on. */
export function compact(table: Table, buckets: u32): void {
  if (!table.unmovedEnd) {
    table.unmoved = table.entries;
    table.unmovedEnd = table.entries + table.used;
    inline.always(forgetEntries(table, buckets));
  }
  for (const end = table.unmovedEnd; table.unmoved < end; ) {
    let from = table.unmoved;
    while (from < end && isHole(from)) from += sizeOf(table, from);
    let to = from;
    let ordinal = table.ordinals;
    for (; to < end && !isHole(to); to += sizeOf(table, to)) setOrdinal(to, ordinal++);
    memory.copy(table.entries + table.used, from, to - from);
    table.used += to - from;
    table.ordinals = ordinal;
    table.unmoved = to;
  }
  table.unmoved = table.unmovedEnd = 0;
  rebuildIndex(table);
}

/** Frees the block but not the header, which a finalizer may still point to. */
export function vacate(table: Table): void {
  if (table.capacity) release(table.index, table.capacity);
  table.capacity = 0;
}

export function destroy(table: Table): void {
  vacate(table);
  release(changetype<usize>(table), HEADER_BYTES);
}
