// The smallest tables have no index, since comparing with every key is faster than making one. They lie in slabs of
// JavaScript memory, which the collector recycles faster than it can a heap. These functions do for them what the
// module does for the others.

import { ABSENT, NO_ORDINAL, STAGE_AT, STAGE_BYTES } from "../../assembly/abi.js";
import * as HEADER from "../../assembly/header.js";
import { type Memory, memoryOf } from "./key-bytes.js";

/** One table that lives on keeps its whole slab alive. */
const SLAB_BYTES = 8192;
/** Keys are copied and compared in whole words. */
const GAP_BYTES = 4;

/** Has their stage. At address 0 it has the header that all new tables share, which has no room. */
export const NO_HEAP: Memory = /* @__PURE__ */ memoryOf(
  /* @__PURE__ */ new ArrayBuffer(STAGE_AT + STAGE_BYTES + GAP_BYTES),
);

let slab = NO_HEAP;
let slabUsed = SLAB_BYTES;

/** Takes fresh bytes for a header and `room`. */
export function allocateInSlab(room: number): { memory: Memory; address: number } {
  const size = HEADER.UNINDEXED_BYTES + room + GAP_BYTES;
  if (slabUsed + size > SLAB_BYTES) {
    slab = memoryOf(new ArrayBuffer(SLAB_BYTES));
    slabUsed = 0;
  }
  slabUsed += size;
  return { memory: slab, address: slabUsed - size };
}

/** Returns the live entry whose key is the `length` bytes on the stage, or ABSENT. */
export function scanEntries(view: DataView, address: number, lengthOffset: number, length: number): number {
  const key = NO_HEAP.view;
  const header = lengthOffset + 1;
  // Keys differ most at their ends, so the last word comes first. The mask drops what lies beyond a shorter key.
  const tail = length > 4 ? length - 4 : 0;
  const mask = length < 4 ? (1 << (8 * length)) - 1 : -1;
  const last = key.getInt32(STAGE_AT + tail, true);
  let start = view.getInt32(address + HEADER.ENTRIES, true) + header;
  for (const end = start + view.getInt32(address + HEADER.USED, true); start < end; ) {
    const stored = view.getUint8(start - 1);
    if (stored === length && ((view.getInt32(start + tail, true) ^ last) & mask) === 0) {
      let same = 0;
      while (same < tail && view.getInt32(start + same, true) === key.getInt32(STAGE_AT + same, true)) same += 4;
      if (same >= tail && view.getInt32(start - header, true) !== NO_ORDINAL) return start - header;
    }
    start = (start + stored + header) | 0;
  }
  return ABSENT;
}

/** Makes the bytes after the last entry, which hold a value already, an entry for the key on the stage. */
export function appendEntry(view: DataView, address: number, lengthOffset: number, length: number): void {
  const used = view.getInt32(address + HEADER.USED, true);
  const ordinal = view.getInt32(address + HEADER.ORDINALS, true);
  const entry = view.getInt32(address + HEADER.ENTRIES, true) + used;
  const start = entry + lengthOffset + 1;
  for (let i = 0; i < length; i += 4) view.setInt32(start + i, NO_HEAP.view.getInt32(STAGE_AT + i, true), true);
  view.setInt32(entry, ordinal, true);
  view.setUint8(start - 1, length);
  view.setInt32(address + HEADER.USED, used + lengthOffset + 1 + length, true);
  view.setInt32(address + HEADER.ORDINALS, ordinal + 1, true);
}
