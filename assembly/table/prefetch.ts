// WebAssembly has no prefetch. Loads that do not wait on each other overlap
// their cache misses just as well, and keeping their sum keeps them in the build.

import { HASHES_AT } from "../abi";
import { firstSlot, offsetIn, slotsWith, tagOf } from "./bucket";
import { Table } from "./table";

/** A table this small sits in L2, where touching ahead costs more than it saves. */
const CACHED_BYTES: usize = 512 * 1024;
/** Far enough into a short entry to reach its second cache line, if it has one. */
const ENTRY_REACH: usize = 31;

export function batchHash(position: u32): u32 {
  return load<u32>(position << 2, HASHES_AT);
}

export function setBatchHash(position: u32, hash: u32): void {
  store<u32>(position << 2, hash, HASHES_AT);
}

export function outgrowsCache(table: Table): bool {
  return table.entries - table.index + table.used > CACHED_BYTES;
}

export function touchBuckets(table: Table, from: u32, to: u32): void {
  let sum: u32 = 0;
  for (let position = from; position < to; position++) sum += load<u32>(table.home(batchHash(position)));
  table.touched = sum;
}

/** Touches each key's likeliest entry, or the first entry if it has none: a branch would be a coin toss. */
export function touchEntries(table: Table, from: u32, to: u32): void {
  let sum: u32 = 0;
  for (let position = from; position < to; position++) {
    const hash = batchHash(position);
    const bucket = table.home(hash);
    const slots = slotsWith(bucket, tagOf(hash));
    const offset = offsetIn(bucket, firstSlot(slots) & 15) & (0 - <usize>(slots !== 0));
    sum += <u32>load<u8>(table.entries + offset) + <u32>load<u8>(table.entries + offset, ENTRY_REACH);
  }
  table.touched = sum;
}
