// Line numbers are counted apart from scanning, so that no scanner has to carry one.

import { BATCH_KEYS } from "../abi";
import { CR, LF, SPACE } from "./ascii";
import { STARTS } from "./batch";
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

/** For each record of the last scan, its line, as f64. */
export const LINES: usize = memory.data(8 * BATCH_KEYS, 8);

/** `at` is on this `line`, and before the records. A JSON value starts after the space that comes with it. */
export function numberLines(count: u32, at: usize, line: f64, loneCrEndsLine: bool, skipsSpace: bool): void {
  for (let position: u32 = 0; position < count; position++) {
    let start = load<usize>(position << 2, STARTS);
    while (skipsSpace && <u32>load<u8>(start) <= <u32>SPACE) start++;
    line += <f64>inline.always(countLineEnds(at, start, loneCrEndsLine));
    store<f64>(position << 3, line, LINES);
    at = start;
  }
}
