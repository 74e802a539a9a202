// Looking at text four bytes at a time, as one little-endian word. A mask has the top bit set in each byte of interest.

export const WORD_BYTES = 4;
const TOP_BITS = 0x80808080 | 0;
const LOW_BITS = 0x7f7f7f7f;

/** The position of the first byte that a mask marks: 1 for 0x80008000. */
export function firstMarked(mask: number): number {
  return (31 - Math.clz32(mask & -mask)) >> 3;
}

/** Marks the bytes that are 0xff: only their low seven bits carry into the top one when 1 is added. */
export function textEndsIn(word: number): number {
  return ((word & LOW_BITS) + 0x01010101) & word & TOP_BITS;
}
