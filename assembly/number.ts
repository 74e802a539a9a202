// A number as key-format.ts encodes it, for the table and scan modules.

import { TYPE_FLOAT, TYPE_INT } from "./key-format";

/** Zigzag takes 0, -1, 1, -2 to 0, 1, 2, 3. */
function zigzag(integer: i32): u32 {
  return (integer << 1) ^ (integer >> 31);
}

/** With its type byte. */
export function integerLength(integer: i32): u32 {
  return (47 - clz(inline.always(zigzag(integer)) | 1)) >> 3;
}

/** The bytes, from the lowest up. */
export function integerBits(integer: i32): u64 {
  return <u64>(TYPE_INT - 1 + inline.always(integerLength(integer))) | ((<u64>inline.always(zigzag(integer))) << 8);
}

/** Returns the address after it, and may write up to 8 bytes. `value` is not NaN. */
export function writeNumber(to: usize, value: f64): usize {
  const integer = <i32>value;
  if (<f64>integer !== value) {
    store<u8>(to, TYPE_FLOAT);
    store<f64>(to, value, 1);
    return to + 1 + sizeof<f64>();
  }
  store<u64>(to, inline.always(integerBits(integer)));
  return to + inline.always(integerLength(integer));
}
