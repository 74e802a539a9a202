// A batch's keys as JavaScript values, for the few that bytes cannot handle.

import type { Batch } from "../engine/batch.js";
import { decodeKey } from "../keys/decode.js";
import { BY_VALUE, encodeItem } from "../keys/keying.js";

export function keyIn(keys: Batch, position: number): unknown {
  return decodeKey(keys.keyAt(position), undefined);
}

export function pushValue(keys: Batch, value: unknown): void {
  const key = encodeItem(BY_VALUE, value);
  keys.push(key);
  key.release();
}
