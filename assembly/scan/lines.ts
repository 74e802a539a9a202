// Lines end with LF or CRLF. The key is the line: a string if it is UTF-8, and otherwise its bytes.

import { BATCH_KEYS } from "../abi";
import { BATCH_FULL, EXHAUSTED } from "./abi";
import { CR, LF } from "./ascii";
import { ENDS, finish, setRecord, stop } from "./batch";
import { writeBinary, writeBytes } from "./key";
import { BLOCK_BYTES, before, blockMask } from "./masks";
import { firstInvalid } from "./utf8";

let utf16Bom: usize = 0;

/** The first byte-order mark of UTF-16 in the last scan, or 0. */
export function firstUtf16Bom(): usize {
  return utf16Bom;
}

/** Within a line, the two bytes count as a mark only if a zero byte follows, as in a Latin character. */
function isUtf16Bom(at: usize, lineStart: usize, lineEnd: usize): bool {
  const pair = <u32>load<u16>(at);
  if ((pair !== 0xfeff && pair !== 0xfffe) || at + 2 > lineEnd) return false;
  return at === lineStart || (at + 4 <= lineEnd && (load<u8>(at, 2) === 0 || load<u8>(at, 3) === 0));
}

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
  utf16Bom = 0;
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
      if (utf16Bom === 0 && inline.always(isUtf16Bom(invalid, at, next))) utf16Bom = invalid;
      key = writeBinary(key, at, length);
      invalid = firstInvalid(next, batchEnd);
    }
    inline.always(setRecord(position, at, next, key - keys));
    at = next;
  }
  return finish(count, at);
}
