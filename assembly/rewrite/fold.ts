// `ignoreCase` and `trim`, for keys whose text is all ASCII.

import {
  FIRST_TYPE,
  LAST_TYPE,
  TEXT_END,
  TYPE_ARRAY,
  TYPE_END,
  TYPE_FALSE,
  TYPE_FLOAT,
  TYPE_INT,
  TYPE_NULL,
  TYPE_SHAPE,
  TYPE_TRUE,
} from "../key-format";
import { CASE_BIT, CR, SPACE, TAB, UPPER_A, UPPER_Z } from "../scan/ascii";
import { keyEnd, LEFT, RESULTS, setResult, VECTOR_BYTES } from "./batch";

/** Not zero once the batch at hand has had a capital. */
let capitalsSeen: u32 = 0;

function isSpace(byte: u32): bool {
  return byte === SPACE || byte - TAB <= <u32>(CR - TAB);
}

/** The length of a type byte and the bytes that belong to it, or 0 if that varies. */
function typedLength(type: u32): usize {
  if (type === TYPE_SHAPE) return 1 + sizeof<u16>();
  if (type < <u32>TYPE_FLOAT) return 1 + type - TYPE_INT;
  if (type === TYPE_FLOAT) return 1 + sizeof<f64>();
  const standsAlone =
    type === TYPE_ARRAY || type === TYPE_END || type === TYPE_NULL || type === TYPE_FALSE || type === TYPE_TRUE;
  return <usize>standsAlone;
}

/** `caseBit` is CASE_BIT, or 0 to leave capitals as they are. */
function foldKey(at: usize, end: usize, to: usize, caseBit: u32, trim: bool): usize {
  while (at < end) {
    const first = <u32>load<u8>(at);
    if (first >= <u32>FIRST_TYPE && first <= <u32>LAST_TYPE) {
      const length = inline.always(typedLength(first));
      if (length === 0) return LEFT;
      v128.store(to, v128.load(at));
      at += length;
      to += length;
      continue;
    }
    while (trim && at < end && inline.always(isSpace(load<u8>(at)))) at++;
    const textStart = to;
    for (let length = VECTOR_BYTES; length === VECTOR_BYTES; at += length, to += length) {
      const bytes = v128.load(at);
      const capitals = i8x16.le_u(i8x16.sub(bytes, i8x16.splat(<i8>UPPER_A)), i8x16.splat(<i8>(UPPER_Z - UPPER_A)));
      v128.store(to, v128.or(bytes, v128.and(capitals, i8x16.splat(<i8>caseBit))));
      // TEXT_END has its top bit set, as has all text beyond ASCII.
      length = min(<usize>ctz(i8x16.bitmask(bytes) | (1 << (<i32>VECTOR_BYTES))), end - at);
      capitalsSeen |= i8x16.bitmask(capitals) & ((1 << (<u32>length)) - 1);
    }
    if (at < end && load<u8>(at) !== TEXT_END) return LEFT;
    while (trim && to > textStart && inline.always(isSpace(load<u8>(to - 1)))) to--;
    if (at++ < end) store<u8>(to++, TEXT_END);
  }
  return to;
}

/** Returns whether the results, taken together, differ from the keys. No result is longer than its key. */
export function foldKeys(keys: usize, count: u32, ignoreCase: bool, trim: bool): bool {
  let key = keys;
  let to = RESULTS;
  capitalsSeen = 0;
  for (let position: u32 = 0; position < count; position++) {
    const end = keyEnd(keys, position);
    to = setResult(position, to, inline.always(foldKey(key, end, to, ignoreCase ? CASE_BIT : 0, trim)));
    key = end;
  }
  return to - RESULTS !== key - keys || (ignoreCase && capitalsSeen !== 0);
}
