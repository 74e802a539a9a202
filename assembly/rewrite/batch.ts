// The keys that JavaScript gives, and the results that it takes. The results start where the static data ends, and the
// keys far enough after that for no result to overwrite one that has yet to be read.

import { BATCH_KEYS } from "../abi";

/** Where each key ends (u32), and then each one's amount (f64). */
export const INPUTS: usize = memory.data(12 * BATCH_KEYS);
/** For each key, 1 if it was rewritten. */
export const DONE: usize = memory.data(BATCH_KEYS);
/** For each key, where its result ends, counted from the first result. */
export const RESULT_ENDS: usize = memory.data(4 * BATCH_KEYS);
export const RESULTS: usize = __heap_base;

/** In place of the address after a result: the key is left to JavaScript. */
export const LEFT: usize = 0;
export const VECTOR_BYTES: usize = 16;

export function keyEnd(keys: usize, position: u32): usize {
  return keys + load<usize>(position << 2, INPUTS);
}

export function amountAt(position: u32): f64 {
  return load<f64>(4 * BATCH_KEYS + (position << 3), INPUTS);
}

/** Takes where a key's result starts, and where it ends or LEFT. Returns where the next one starts. */
export function setResult(position: u32, start: usize, end: usize): usize {
  const next = max(start, end);
  store<u8>(position, end !== LEFT, DONE);
  store<usize>(position << 2, next - RESULTS, RESULT_ENDS);
  return next;
}
