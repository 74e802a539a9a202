// The rows of `count`'s CSV, for objects of strings that need no quotes and that no spreadsheet would run.

import { TEXT_END, TYPE_SHAPE } from "../key-format";
import {
  CASE_BIT,
  COMMA,
  CR,
  LF,
  LOWER_A,
  LOWER_Z,
  MINUS,
  QUOTE,
  SEMICOLON,
  SURROGATE_LEAD,
  ZERO,
} from "../scan/ascii";
import { MAX_CELLS } from "./abi";
import { amountAt, keyEnd, LEFT, RESULTS, setResult, VECTOR_BYTES } from "./batch";

/** For each column, the field that it shows (u8). */
export const COLUMNS: usize = memory.data(MAX_CELLS);
const FIELD_STARTS: usize = memory.data(4 * (MAX_CELLS + 1));

const SHAPE_HEADER_BYTES: usize = 3;
/** They start U+00C0 to U+0FFF, among which is no white space. */
const FIRST_LETTER_LEAD: u32 = 0xc3;
const LAST_LETTER_LEAD: u32 = 0xe0;

function startsHarmlessly(first: u32): bool {
  return (
    first - ZERO < 10 ||
    (first | CASE_BIT) - LOWER_A <= <u32>(LOWER_Z - LOWER_A) ||
    first - FIRST_LETTER_LEAD <= LAST_LETTER_LEAD - FIRST_LETTER_LEAD ||
    first === TEXT_END
  );
}

function isNegativeInteger(text: usize): bool {
  if (load<u8>(text) !== MINUS) return false;
  let at = text + 1;
  while (<u32>load<u8>(at) - ZERO < 10) at++;
  return at > text + 1 && load<u8>(at) === TEXT_END;
}

function matches(bytes: v128, byte: u32): v128 {
  return i8x16.eq(bytes, i8x16.splat(<i8>byte));
}

/** The first byte that ends the text or that a plain cell cannot hold. */
function firstStop(at: usize): usize {
  while (true) {
    const bytes = v128.load(at);
    const separators = v128.or(matches(bytes, COMMA), matches(bytes, SEMICOLON));
    const needQuotes = v128.or(v128.or(separators, matches(bytes, QUOTE)), i8x16.le_u(bytes, i8x16.splat(<i8>CR)));
    const stops = i8x16.bitmask(v128.or(needQuotes, v128.or(matches(bytes, SURROGATE_LEAD), matches(bytes, TEXT_END))));
    if (stops) return at + <usize>ctz(stops);
    at += VECTOR_BYTES;
  }
}

function fieldStart(field: u32): usize {
  return load<usize>(field << 2, FIELD_STARTS);
}

/** Notes where each field starts, and where the last one ends. False if one is not plain text. */
function findFields(at: usize, fields: u32): bool {
  for (let field: u32 = 0; field < fields; field++) {
    store<usize>(field << 2, at, FIELD_STARTS);
    if (!inline.always(startsHarmlessly(load<u8>(at))) && !isNegativeInteger(at)) return false;
    at = inline.always(firstStop(at));
    if (load<u8>(at++) !== TEXT_END) return false;
  }
  store<usize>(fields << 2, at, FIELD_STARTS);
  return true;
}

function printCell(to: usize, field: u32): usize {
  const start = fieldStart(field);
  const length = fieldStart(field + 1) - start;
  for (let done: usize = 0; done < length; done += VECTOR_BYTES) v128.store(to + done, v128.load(start + done));
  // It takes the place of TEXT_END.
  store<u8>(to + length - 1, COMMA);
  return to + length;
}

function printCount(to: usize, count: u32): usize {
  let end = to + 1;
  for (let rest = count; rest >= 10; rest /= 10) end++;
  for (let at = end; at > to; count /= 10) store<u8>(--at, ZERO + (count % 10));
  store<u8>(end, LF);
  return end + 1;
}

function printRow(key: usize, end: usize, amount: f64, shape: u32, columns: u32, to: usize): usize {
  const hasShape = key < end && load<u8>(key) === TYPE_SHAPE && load<u16>(key, 1) === shape;
  if (!hasShape || <f64>(<u32>amount) !== amount) return LEFT;
  if (!inline.always(findFields(key + SHAPE_HEADER_BYTES, columns))) return LEFT;
  for (let column: u32 = 0; column < columns; column++) to = inline.always(printCell(to, load<u8>(column, COLUMNS)));
  return inline.always(printCount(to, <u32>amount));
}

/** For the objects of this shape, which has one name for each column. */
export function printRows(keys: usize, count: u32, shape: u32, columns: u32): void {
  let key = keys;
  let to = RESULTS;
  for (let position: u32 = 0; position < count; position++) {
    const end = keyEnd(keys, position);
    to = setResult(position, to, inline.always(printRow(key, end, amountAt(position), shape, columns, to)));
    key = end;
  }
}
