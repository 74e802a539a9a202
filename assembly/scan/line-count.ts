// Line numbers are counted apart from scanning, so that no scanner has to carry one.

import { CR, LF } from "./ascii";
import { BLOCK_BYTES, before, blockMask } from "./masks";

/** The line ends from `at` up to `end`, which does not split a CRLF. */
export function countLineEnds(at: usize, end: usize, loneCrEndsLine: bool): u32 {
  let count: u64 = 0;
  for (; at < end; at += BLOCK_BYTES) {
    let ends = inline.always(blockMask(at, LF));
    if (loneCrEndsLine) {
      const returns = inline.always(blockMask(at, CR));
      if (returns !== 0) ends |= returns & ~inline.always(blockMask(at + 1, LF));
    }
    count += popcnt(inline.always(before(ends, at, end)));
  }
  return <u32>count;
}
