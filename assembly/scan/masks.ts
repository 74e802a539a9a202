// Finding bytes with SIMD. Bit n of a mask stands for byte n, so the commas of
// "a,b,c" are 0b01010, `ctz` gives the first, and `mask & (mask - 1)` drops it.

import { BACKSLASH, CR, LF, QUOTE, SPACE, ZERO } from "./ascii";

export const BLOCK_BYTES: usize = 64;
export const VECTOR_BYTES: usize = 16;

function matches(bytes: v128, byte: u32): v128 {
  return i8x16.eq(bytes, i8x16.splat(<i8>byte));
}

function join(a: v128, b: v128, c: v128, d: v128): u64 {
  const low = <u32>(i8x16.bitmask(a) | (i8x16.bitmask(b) << 16));
  const high = <u32>(i8x16.bitmask(c) | (i8x16.bitmask(d) << 16));
  return <u64>low | ((<u64>high) << 32);
}

/** Where `byte` is in the block at `at`. */
export function blockMask(at: usize, byte: u32): u64 {
  const a = matches(v128.load(at), byte);
  const b = matches(v128.load(at, 16), byte);
  const c = matches(v128.load(at, 32), byte);
  const d = matches(v128.load(at, 48), byte);
  return inline.always(join(a, b, c, d));
}

function csvMarks(bytes: v128, delimiter: u32): v128 {
  const lineEnds = v128.or(matches(bytes, LF), matches(bytes, CR));
  return v128.or(lineEnds, v128.or(matches(bytes, delimiter), matches(bytes, QUOTE)));
}

/** The delimiters, quotes and line ends in the block at `at`. */
export function csvMask(at: usize, delimiter: u32): u64 {
  const a = inline.always(csvMarks(v128.load(at), delimiter));
  const b = inline.always(csvMarks(v128.load(at, 16), delimiter));
  const c = inline.always(csvMarks(v128.load(at, 32), delimiter));
  const d = inline.always(csvMarks(v128.load(at, 48), delimiter));
  return inline.always(join(a, b, c, d));
}

/** Clears the bits of the block at `at` that stand for `end` and beyond. */
export function before(mask: u64, at: usize, end: usize): u64 {
  return end - at >= BLOCK_BYTES ? mask : mask & (((<u64>1) << (<u64>(end - at))) - 1);
}

/** The quotes in the vector at `at`. */
export function quoteMask(at: usize): u32 {
  return i8x16.bitmask(matches(v128.load(at), QUOTE));
}

/** What interrupts a JSON string in the vector at `at`: a quote, a backslash or a control character. */
export function stringStopMask(at: usize): u32 {
  const bytes = v128.load(at);
  const controls = i8x16.lt_u(bytes, i8x16.splat(<i8>SPACE));
  return i8x16.bitmask(v128.or(controls, v128.or(matches(bytes, QUOTE), matches(bytes, BACKSLASH))));
}

/** What is not a digit in the vector at `at`, and bit 16, so that `ctz` counts the leading digits. */
export function nonDigitMask(at: usize): u32 {
  const values = i8x16.sub(v128.load(at), i8x16.splat(<i8>ZERO));
  return ~i8x16.bitmask(i8x16.le_u(values, i8x16.splat(9)));
}

/** Where the vectors at `a` and `b` agree. */
export function sameBytesMask(a: usize, b: usize): u32 {
  return i8x16.bitmask(i8x16.eq(v128.load(a), v128.load(b)));
}

export function blockIsAscii(at: usize): bool {
  const front = v128.or(v128.load(at), v128.load(at, 16));
  const back = v128.or(v128.load(at, 32), v128.load(at, 48));
  return i8x16.bitmask(v128.or(front, back)) === 0;
}
