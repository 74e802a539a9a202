// Lines end with LF or CRLF. The key is the line: a string if it is UTF-8, and otherwise its bytes.

import { BATCH_KEYS } from "../abi";
import { BATCH_FULL, EXHAUSTED } from "./abi";
import { CR, LF } from "./ascii";
import { ENDS, finish, setRecord, stop } from "./batch";
import { writeBinary, writeBytes } from "./key";
import { BLOCK_BYTES, before, blockMask } from "./masks";
import { firstInvalid } from "./utf8";

function endOfLine(position: u32): usize {
  return load<usize>(position << 2, ENDS);
}

/** Fills in ENDS, and returns how many lines it found. */
function findLines(at: usize, end: usize, isLast: bool): u32 {
  let count: u32 = 0;
  for (let block = at; block < end; block += BLOCK_BYTES) {
    let mask = inline.always(before(inline.always(blockMask(block, LF)), block, end));
    for (; mask !== 0; mask &= mask - 1) {
      store<usize>(count << 2, block + <usize>ctz(mask) + 1, ENDS);
      if (++count === BATCH_KEYS) return count;
    }
  }
  if (isLast && at < end && load<u8>(end - 1) !== LF) store<usize>(count++ << 2, end, ENDS);
  return count;
}

export function scanLines(at: usize, end: usize, isLast: bool, keys: usize): u32 {
  const count = findLines(at, end, isLast);
  stop(count === BATCH_KEYS ? BATCH_FULL : EXHAUSTED, end);
  if (count === 0) return finish(0, at);

  const batchEnd = endOfLine(count - 1);
  let invalid = firstInvalid(at, batchEnd);
  let key = keys;
  for (let position: u32 = 0; position < count; position++) {
    const next = endOfLine(position);
    let length = next - at;
    if (load<u8>(next - 1) === LF) length -= 1 + (<usize>(length > 1) & <usize>(load<u8>(next - 2) === CR));
    if (next <= invalid) {
      key = inline.always(writeBytes(key, at, length));
    } else {
      key = writeBinary(key, at, length);
      invalid = firstInvalid(next, batchEnd);
    }
    inline.always(setRecord(position, at, next, key - keys));
    at = next;
  }
  return finish(count, at);
}
