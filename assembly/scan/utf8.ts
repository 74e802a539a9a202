// Checking that text is UTF-8, a block at a time.

import { FIRST_NON_ASCII } from "./ascii";
import { BLOCK_BYTES, before, blockIsAscii, blockMask } from "./masks";

export const BOM_BYTES: usize = 3;
/** EF BB BF, as a little-endian word. */
const BOM: u32 = 0xbfbbef;

let hasMetBom = false;

export function startsWithBom(at: usize): bool {
  return (load<u32>(at) & 0xffffff) === BOM;
}

/** Where the first two bytes of a byte-order mark are in the block at `at`. */
function bomMask(at: usize): u64 {
  const leads = inline.always(blockMask(at, BOM & 0xff));
  return leads === 0 ? 0 : leads & inline.always(blockMask(at + 1, (BOM >> 8) & 0xff));
}

/** Where the first byte-order mark starts, or `end`. */
export function firstBom(at: usize, end: usize): usize {
  for (; at < end; at += BLOCK_BYTES) {
    for (let mask = before(inline.always(bomMask(at)), at, end); mask !== 0; mask &= mask - 1) {
      const start = at + <usize>ctz(mask);
      if (start + BOM_BYTES <= end && startsWithBom(start)) return start;
    }
  }
  return end;
}

/** False if the text that `firstInvalid` has checked holds no byte-order mark. ASCII pays nothing for this. */
export function mayHoldBom(): bool {
  return hasMetBom;
}

/** Returns `end` if there is none. */
export function firstNonAscii(at: usize, end: usize): usize {
  while (at < end && inline.always(blockIsAscii(at))) at += BLOCK_BYTES;
  while (at < end && <u32>load<u8>(at) < <u32>FIRST_NON_ASCII) at++;
  return min(at, end);
}

/** The length of the well-formed sequence of several bytes at `at`, or 0. */
function sequenceLength(at: usize, end: usize): usize {
  // With the first byte highest, sequences order as their code points do.
  const word = bswap<u32>(load<u32>(at));
  let length: usize = 0;
  if ((word & 0xe0c00000) === 0xc0800000) {
    if (word >= 0xc2000000) length = 2;
  } else if ((word & 0xf0c0c000) === 0xe0808000) {
    const isSurrogate = word >= 0xeda00000 && word < 0xee000000;
    if (word >= 0xe0a00000 && !isSurrogate) length = 3;
  } else if ((word & 0xf8c0c0c0) === 0xf0808080) {
    if (word >= 0xf0900000 && word < 0xf4900000) length = 4;
  }
  return at + length <= end ? length : 0;
}

// Keiser and Lemire's method: each of three tables gives the faults that one half of a byte allows, for the two halves of
// a byte and the upper half of the next. A fault that all three allow is there.
/** A lead byte, and then no continuation. */
const SHORT: i8 = 1;
/** ASCII, and then a continuation. */
const LONG: i8 = 2;
/** e0 80..9f */
const OVER_3: i8 = 4;
/** f4..ff 90..bf */
const LARGE: i8 = 8;
/** ed a0..bf */
const SURROGATE: i8 = 16;
/** c0..c1 */
const OVER_2: i8 = 32;
/** f0 or f5..ff, and then 80..8f */
const OVER_4: i8 = 64;
/** Two continuations, which is right exactly after the lead of three or four bytes. */
const TWO: i8 = -128;

const ANY: i8 = SHORT | LONG | TWO;
const BEYOND: i8 = ANY | LARGE | OVER_4;
const FOLLOWS: i8 = LONG | OVER_2 | TWO;

// biome-ignore format: a row for each table
const TABLES: usize = memory.data<i8>([
  LONG, LONG, LONG, LONG, LONG, LONG, LONG, LONG, TWO, TWO, TWO, TWO,
  SHORT | OVER_2, SHORT, SHORT | OVER_3 | SURROGATE, SHORT | LARGE | OVER_4,

  ANY | OVER_2 | OVER_3 | OVER_4, ANY | OVER_2, ANY, ANY, ANY | LARGE,
  BEYOND, BEYOND, BEYOND, BEYOND, BEYOND, BEYOND, BEYOND, BEYOND, BEYOND | SURROGATE, BEYOND, BEYOND,

  SHORT, SHORT, SHORT, SHORT, SHORT, SHORT, SHORT, SHORT,
  FOLLOWS | OVER_3 | OVER_4, FOLLOWS | OVER_3 | LARGE, FOLLOWS | SURROGATE | LARGE, FOLLOWS | SURROGATE | LARGE,
  SHORT, SHORT, SHORT, SHORT,
], 16);

/** Not zero if the vector at `at` shows a fault, given the three bytes before it. */
function faultsAt(at: usize): v128 {
  const halves = i8x16.splat(0x0f);
  const before = v128.load(at - 1);
  const byUpper = i8x16.swizzle(v128.load(TABLES), v128.and(i16x8.shr_u(before, 4), halves));
  const byLower = i8x16.swizzle(v128.load(TABLES, 16), v128.and(before, halves));
  const byNext = i8x16.swizzle(v128.load(TABLES, 32), v128.and(i16x8.shr_u(v128.load(at), 4), halves));
  // The top bit stays only in a byte from e0 up, and from f0 up.
  const isThird = i8x16.sub_sat_u(v128.load(at - 2), i8x16.splat(0x60));
  const isFourth = i8x16.sub_sat_u(v128.load(at - 3), i8x16.splat(0x70));
  return v128.xor(v128.and(v128.and(byUpper, byLower), byNext), v128.and(v128.or(isThird, isFourth), i8x16.splat(TWO)));
}

/** From the start of a sequence, with sound text before it. Returns the start of one, up to which all is sound. */
function afterSoundBlocks(start: usize, end: usize): usize {
  let at = start;
  for (; at + BLOCK_BYTES <= end; at += BLOCK_BYTES) {
    if (inline.always(blockIsAscii(at)) && <u32>load<u8>(at - 1) < <u32>FIRST_NON_ASCII) continue;
    const front = v128.or(inline.always(faultsAt(at)), inline.always(faultsAt(at + 16)));
    if (v128.any_true(v128.or(front, v128.or(inline.always(faultsAt(at + 32)), inline.always(faultsAt(at + 48))))))
      break;
    if (inline.always(bomMask(at)) !== 0) hasMetBom = true;
  }
  if (at === start) return at;
  // The last sequence may be unfinished.
  at--;
  while ((load<u8>(at) & 0xc0) === 0x80) at--;
  return at;
}

/** Where the first ill-formed sequence starts, or `end`. */
export function firstInvalid(at: usize, end: usize): usize {
  for (let stop = at + 4; at < end; stop = at + 2 * BLOCK_BYTES) {
    while (at < min(stop, end)) {
      const length: usize = <u32>load<u8>(at) < <u32>FIRST_NON_ASCII ? 1 : inline.always(sequenceLength(at, end));
      if (length === 0) return at;
      if (length === BOM_BYTES && startsWithBom(at)) hasMetBom = true;
      at += length;
    }
    at = afterSoundBlocks(at, end);
  }
  return end;
}

/** Where the first well-formed sequence of several bytes starts, or `end`. */
export function firstSequence(at: usize, end: usize): usize {
  at = firstNonAscii(at, end);
  while (at < end && sequenceLength(at, end) === 0) at = firstNonAscii(at + 1, end);
  return at;
}
