// A validated JSON value of any kind, in the canonical form that a key has. Each `write` function takes the address
// to write at and the value's, and returns where to write next, or 0 to defer. It leaves the value's end in `valueEnd`.

import {
  FIRST_TYPE,
  LAST_TYPE,
  TEXT_END,
  TYPE_ARRAY,
  TYPE_END,
  TYPE_FALSE,
  TYPE_NAMES,
  TYPE_NULL,
  TYPE_SHAPE,
  TYPE_TRUE,
} from "../key-format";
import { CANONICAL_KEY_BYTES } from "./abi";
import { CLOSE_BRACE, CLOSE_BRACKET, COMMA, LOWER_F, LOWER_N, LOWER_T, OPEN_BRACE, OPEN_BRACKET, QUOTE } from "./ascii";
import { objectEnd, sortNames, valueOfMember } from "./json-dictionary";
import { NO_SHAPE, nameAfter, noName } from "./json-layout";
import { endOfScalar, writeDecimal, writeEscape } from "./json-scalar";
import { skipNumber, skipSpace } from "./json-value";
import { writeBytes, writeType } from "./key";
import { stringStopMask, VECTOR_BYTES } from "./masks";

/** Far below MAX_KEY_DEPTH, so JavaScript alone refuses a key as too deep. */
const MAX_DEPTH: u32 = 64;
/** The type byte and the shape's number. */
const HEADER_BYTES: usize = 3;
/** A stack of where each value of the open objects starts in the key. */
const MAX_OPEN_VALUES = 4096;
const VALUE_STARTS: usize = memory.data(4 * MAX_OPEN_VALUES);
const MAX_SORTED_NAMES: usize = 256;
const MAX_DICTIONARIES: u32 = 64;
/** In place of an address. */
const NO_LAYOUT: usize = 1;

export let numbersAsText = false;
let dictionaries: u32 = 0;
let limit: usize = 0;
let valueEnd: usize = 0;

export function setNumbersAsText(value: bool): void {
  numbersAsText = value;
}

function writeString(to: usize, from: usize): usize {
  while (to < limit) {
    v128.store(to, v128.load(from));
    const stops = inline.always(stringStopMask(from));
    const length = stops === 0 ? VECTOR_BYTES : <usize>ctz(stops);
    to += length;
    from += length;
    if (stops === 0) continue;
    if (load<u8>(from) === QUOTE) {
      valueEnd = from + 1;
      return writeType(to, TEXT_END);
    }
    to = writeEscape(to, from);
    from = endOfScalar();
  }
  return 0;
}

function writeNumberText(to: usize, from: usize): usize {
  valueEnd = skipNumber(from);
  return valueEnd - from < limit - to ? writeType(writeBytes(to, from, valueEnd - from), TEXT_END) : 0;
}

function writeWord(to: usize, type: u32, end: usize): usize {
  valueEnd = end;
  return writeType(to, type);
}

/** From the end of a member to the next member, or to the closing bracket or brace. */
function skipSeparator(at: usize): usize {
  at = inline.always(skipSpace(at));
  return load<u8>(at) === COMMA ? inline.always(skipSpace(at + 1)) : at;
}

function writeArray(to: usize, from: usize, depth: u32, stack: usize): usize {
  to = writeType(to, TYPE_ARRAY);
  for (from = skipSpace(from + 1); load<u8>(from) !== CLOSE_BRACKET; from = skipSeparator(valueEnd)) {
    to = writeValue(to, from, depth, stack);
    if (to === 0) return 0;
  }
  return writeWord(to, TYPE_END, from + 1);
}

/** Puts an object's values, whose starts and end are at `starts`, in the order of their sorted names. */
function reorder(starts: usize, count: usize, order: usize): void {
  let to = load<usize>(starts);
  const length = load<usize>(starts + 4 * count) - to;
  // The gap keeps a vector that runs past the last value from reaching the copy.
  const shift = length + VECTOR_BYTES;
  inline.always(writeBytes(to + shift, to, length));
  for (let i: usize = 0; i < count; i++) {
    const slot = starts + 4 * <usize>load<u8>(order + i);
    const start = load<usize>(slot);
    to = inline.always(writeBytes(to, start + shift, load<usize>(slot, 4) - start));
  }
}

function writeObject(header: usize, from: usize, depth: u32, starts: usize): usize {
  let to = header + HEADER_BYTES;
  let last = noName;
  let stack = starts;
  from = inline.always(skipSpace(from + 1));
  while (load<u8>(from) !== CLOSE_BRACE) {
    const name = inline.always(nameAfter(last, from));
    if (name === null) return NO_LAYOUT;
    if (stack >= VALUE_STARTS + 4 * (MAX_OPEN_VALUES - 1)) return 0;
    last = name;
    store<usize>(stack, to);
    stack += 4;
    from += name.length;
    const colon = inline.always(skipSpace(from));
    from = inline.always(skipSpace(colon + 1));
    to = inline.always(writeValue(to, from, depth, stack));
    if (to === 0) return 0;
    from = inline.always(skipSeparator(valueEnd));
  }
  if (last.shape === NO_SHAPE) return NO_LAYOUT;
  if (to >= limit) return 0;
  store<u8>(header, TYPE_SHAPE);
  store<u16>(header, last.shape, 1);
  store<usize>(stack, to);
  if (!last.isSorted) reorder(starts, (stack - starts) >> 2, last.order);
  valueEnd = from + 1;
  return to;
}

function writeDictionary(to: usize, from: usize, depth: u32, names: usize): usize {
  // Sorting by insertion suits only so many.
  const stack = sortNames(from, names, min(names + 4 * MAX_SORTED_NAMES, VALUE_STARTS + 4 * (MAX_OPEN_VALUES - 1)));
  const end = objectEnd;
  if (stack === 0) return 0;
  to = writeType(to, TYPE_NAMES);
  for (let name = names; name < stack && to !== 0; name += 4) to = writeString(to, load<usize>(name) + 1);
  if (to !== 0) to = writeType(to, TYPE_END);
  for (let name = names; name < stack && to !== 0; name += 4)
    to = writeValue(to, valueOfMember(load<usize>(name)), depth, stack);
  valueEnd = end;
  return to;
}

function writeNested(to: usize, from: usize, depth: u32, stack: usize): usize {
  if (depth === MAX_DEPTH) return 0;
  if (load<u8>(from) !== OPEN_BRACE) return writeArray(to, from, depth + 1, stack);
  const end = writeObject(to, from, depth + 1, stack);
  if (end !== NO_LAYOUT) return end;
  // What has been written is written again, which at every level of a nest would take exponential time.
  return ++dictionaries > MAX_DICTIONARIES ? 0 : writeDictionary(to, from, depth + 1, stack);
}

function writeValue(to: usize, from: usize, depth: u32, stack: usize): usize {
  if (to >= limit) return 0;
  const byte = <u32>load<u8>(from);
  if (byte === QUOTE) return inline.always(writeString(to, from + 1));
  if (byte === OPEN_BRACE || byte === OPEN_BRACKET) return writeNested(to, from, depth, stack);
  if (byte === LOWER_T) return writeWord(to, TYPE_TRUE, from + 4);
  if (byte === LOWER_F) return writeWord(to, TYPE_FALSE, from + 5);
  if (byte === LOWER_N) return writeWord(to, TYPE_NULL, from + 4);
  if (numbersAsText) return writeNumberText(to, from);
  to = inline.always(writeDecimal(to, from));
  valueEnd = endOfScalar();
  return to;
}

/** Writes the value at `from` into the key that starts at `key`. If `isWholeKey`, a string has no terminator. */
export function writeCanonical(key: usize, to: usize, from: usize, isWholeKey: bool): usize {
  limit = key + CANONICAL_KEY_BYTES;
  dictionaries = 0;
  const end = writeValue(to, from, 0, VALUE_STARTS);
  if (end === 0 || !isWholeKey) return end;
  const first = <u32>load<u8>(to);
  return end - <usize>(first < <u32>FIRST_TYPE || first > <u32>LAST_TYPE);
}
