// A batch's keys as JavaScript values, for the few that bytes cannot handle.

import type { Batch } from "../engine/batch.js";
import { type KeyBytes, memoryOf } from "../engine/key-bytes.js";
import { decodeKey } from "../keys/decode.js";
import { BY_VALUE, encodeItem } from "../keys/keying.js";
import { WORD_BYTES } from "./words.js";

export function keyIn(keys: Batch, position: number): unknown {
  return decodeKey(keys.keyAt(position), undefined);
}

export function pushValue(keys: Batch, value: unknown): void {
  const key = encodeItem(BY_VALUE, value);
  keys.push(key);
  key.release();
}

/** Bytes that outlast their batch. */
export function copyOf({ bytes, start, end }: KeyBytes): KeyBytes {
  const copy = memoryOf(new ArrayBuffer(end - start + WORD_BYTES));
  copy.bytes.set(bytes.subarray(start, end));
  return { ...copy, start: 0, end: end - start };
}
