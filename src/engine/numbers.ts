// Numbers as bytes. Each function takes where to write, needs MAX_NUMBER_BYTES there, and returns where it ended.

import { MAX_NUMBER_BYTES, NAN_HIGH_WORD, TYPE_FLOAT, TYPE_INT } from "../../assembly/key-format.js";

/** A type byte, then the low `width` bytes of `value`. */
export function putTyped(view: DataView, at: number, type: number, value: number, width: number): number {
  view.setInt32(at, type | (value << 8), true);
  if (width === 4) view.setUint8(at + 4, value >>> 24);
  return at + 1 + width;
}

export function putNumber(view: DataView, at: number, value: number): number {
  return (value | 0) === value ? putInteger(view, at, value | 0) : putFloat(view, at, value);
}

function putInteger(view: DataView, at: number, value: number): number {
  // Zigzag takes 0, -1, 1, -2 to 0, 1, 2, 3. No branch picks the width, since real data would mispredict it.
  const zigzag = (value << 1) ^ (value >> 31);
  const width = (39 - Math.clz32(zigzag | 1)) >> 3;
  view.setInt32(at, (TYPE_INT + width) | (zigzag << 8), true);
  if (width === 4) view.setUint8(at + 4, zigzag >>> 24);
  return (at + 1 + width) | 0;
}

function putFloat(view: DataView, at: number, value: number): number {
  view.setUint8(at, TYPE_FLOAT);
  if (Number.isNaN(value)) {
    // Storing NaN would leave its bits to the engine.
    view.setInt32(at + 1, 0, true);
    view.setInt32(at + 5, NAN_HIGH_WORD, true);
  } else {
    view.setFloat64(at + 1, value, true);
  }
  return at + MAX_NUMBER_BYTES;
}
