// A table's block: making, growing, compacting and freeing it. None of this calls user code.

import { BATCH_KEYS, BUCKET_BYTES, KEYS_PER_BUCKET, KEYS_PER_SPARSE_BUCKET, SPARSE_BUCKETS } from "../abi";
import { allocate, extend, release } from "./allocator";
import { headerBytes, isHole, lengthOf, setOrdinal, sizeOf } from "./entry";
import { hashOf } from "./hash";
import { checkInvariants } from "./invariants";
import { batchEntry, batchHash, outgrowsCache, setBatchEntry, setBatchHash, touchBuckets } from "./prefetch";
import { place } from "./probe";
import { Table } from "./table";

const HEADER_BYTES: usize = 64;
/** This many of the smallest frames cover a rebuild's own calls and the engine's, which may interrupt any loop. */
const REBUILD_FRAMES: u32 = 128;

function setBlock(table: Table, block: usize, capacity: usize, buckets: u32): void {
  table.index = block;
  table.capacity = capacity;
  table.mask = buckets - 1;
  table.maxOrdinals = buckets * (buckets <= <u32>SPARSE_BUCKETS ? KEYS_PER_SPARSE_BUCKET : KEYS_PER_BUCKET);
  table.entries = block + <usize>buckets * BUCKET_BYTES;
}

/** Keys are hashed again, because storing hashes would cost more in fresh pages than it saves. */
function rebuildIndex(table: Table): void {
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

/** Returns 0 if memory cannot grow. The table is unusable until `adopt`. */
export function create(lengthOffset: usize, buckets: u32, capacity: usize): usize {
  const header = allocate(HEADER_BYTES);
  if (!header) return 0;
  const block = allocate(capacity);
  if (!block) {
    release(header, HEADER_BYTES);
    return 0;
  }
  const table = changetype<Table>(header);
  setBlock(table, block, capacity, buckets);
  table.lengthOffset = lengthOffset;
  table.spare = 0;
  return header;
}

/** Takes the first `used` bytes after an index of `buckets` as the table's entries. */
export function adopt(table: Table, buckets: u32, used: usize, ordinals: u32): void {
  setBlock(table, table.index, table.capacity, buckets);
  table.used = used;
  table.ordinals = ordinals;
  rebuildIndex(table);
}

/** Overflows the stack now, if it is so nearly full that a rebuild would overflow it halfway. */
function checkStack(table: Table, frames: u32): void {
  if (frames) checkStack(table, frames - 1);
  table.touched = frames;
}

/** Entries slide along as the index changes size, so growth in place abandons no page. False changes nothing. */
export function resize(table: Table, buckets: u32, capacity: usize): bool {
  checkStack(table, REBUILD_FRAMES);
  const oldBlock = table.index;
  const oldCapacity = table.capacity;
  const oldEntries = table.entries;
  const sameBuckets = buckets === table.mask + 1;
  const inPlace = capacity === oldCapacity || extend(oldBlock, oldCapacity, capacity);
  const block = inPlace ? oldBlock : allocate(capacity);
  if (!block) return false;

  setBlock(table, block, capacity, buckets);
  if (table.entries !== oldEntries) memory.copy(table.entries, oldEntries, table.used);
  if (!sameBuckets) rebuildIndex(table);
  else if (!inPlace) memory.copy(block, oldBlock, oldEntries - oldBlock);
  if (!inPlace) release(oldBlock, oldCapacity);
  return true;
}

/** Closes the holes, renumbers the entries and shrinks the index to `buckets`. Needs no memory. */
export function compact(table: Table, buckets: u32): void {
  const end = table.entries + table.used;
  let from = table.entries;
  setBlock(table, table.index, table.capacity, buckets);
  let to = table.entries;
  let ordinal: u32 = 0;
  while (from < end) {
    let runEnd = from;
    for (; runEnd < end && !isHole(runEnd); runEnd += sizeOf(table, runEnd)) setOrdinal(runEnd, ordinal++);
    memory.copy(to, from, runEnd - from);
    to += runEnd - from;
    from = runEnd;
    while (from < end && isHole(from)) from += sizeOf(table, from);
  }
  adopt(table, buckets, to - table.entries, ordinal);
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
