// What a scan leaves for JavaScript: up to BATCH_KEYS records, and why it stopped.

import { BATCH_KEYS } from "../abi";
import { BATCH_KEY_BYTES } from "./abi";

/** For each record, its address and the address after it. */
export const STARTS: usize = memory.data(4 * BATCH_KEYS);
export const ENDS: usize = memory.data(4 * BATCH_KEYS);
/** For each record, where its key ends, counted from the first key. A record that is not KEYED has an empty one. */
export const KEY_ENDS: usize = memory.data(4 * BATCH_KEYS);
/** For each JSON record, KEYED, KEYLESS or DEFERRED. Other records are all KEYED, which is zero. */
export const KINDS: usize = memory.data(BATCH_KEYS);

let status: u32 = 0;
let errorAt: usize = 0;
let resume: usize = 0;

export function hasRoom(count: u32, keyBytes: usize): bool {
  return count < <u32>BATCH_KEYS && keyBytes < <usize>BATCH_KEY_BYTES;
}

export function setRecord(position: u32, start: usize, end: usize, keyEnd: usize): void {
  store<usize>(position << 2, start, STARTS);
  store<usize>(position << 2, end, ENDS);
  store<usize>(position << 2, keyEnd, KEY_ENDS);
}

export function endOf(position: u32): usize {
  return load<usize>(position << 2, ENDS);
}

/** Where the keys of so many records end. */
export function keyEndBefore(count: u32): usize {
  return count === 0 ? 0 : load<usize>((count - 1) << 2, KEY_ENDS);
}

/** Says why the scan stops, and at which byte. Returns 0, which callers pass up in place of an address. */
export function stop(why: u32, at: usize): usize {
  status = why;
  errorAt = at;
  return 0;
}

/** Ends a scan that took `count` records, and says where the next one starts. */
export function finish(count: u32, at: usize): u32 {
  resume = at;
  return count;
}

export function stopStatus(): u32 {
  return status;
}

export function stopAddress(): usize {
  return errorAt;
}

export function resumeAddress(): usize {
  return resume;
}
