// Finding the positions of a batch whose entry is still ABSENT. Listing them on the way measures slower,
// because where each goes in the list depends on the cache miss before it.

import { ABSENT } from "../abi";

export const GROUP_POSITIONS: u32 = 32;

function absentAmongEight(at: usize): v128 {
  const absent = i32x4.splat(ABSENT);
  return i16x8.narrow_i32x4_s(i32x4.eq(v128.load(at), absent), i32x4.eq(v128.load(at, 16), absent));
}

function absentAmongSixteen(at: usize): u32 {
  return i8x16.bitmask(i8x16.narrow_i16x8_s(absentAmongEight(at), absentAmongEight(at + 32)));
}

/** One bit for each of the next GROUP_POSITIONS before `to`: the entries 0, 5184, 0 give 0b101. */
export function absentFrom(entries: usize, first: u32, to: u32): u32 {
  const at = entries + ((<usize>first) << 2);
  const absent = absentAmongSixteen(at) | (absentAmongSixteen(at + 64) << 16);
  return to - first < GROUP_POSITIONS ? absent & ((1 << (to - first)) - 1) : absent;
}
