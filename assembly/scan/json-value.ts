// Validating one JSON value, and noting on the way where the key's fields are. Each `skip` function takes
// the address of a value and returns the one after it, or stops. A zero byte follows the text, and since
// no rule accepts one, none has to look for the end.

import {
  EXPECTED_ARRAY_END,
  EXPECTED_COLON,
  EXPECTED_DIGIT,
  EXPECTED_ESCAPE,
  EXPECTED_NAME,
  EXPECTED_OBJECT_END,
  EXPECTED_QUOTE,
  EXPECTED_VALUE,
  MAX_JSON_DEPTH,
  TOO_DEEP,
} from "./abi";
import {
  BACKSLASH,
  CASE_BIT,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  CR,
  DOT,
  LF,
  LOWER_A,
  LOWER_B,
  LOWER_E,
  LOWER_F,
  LOWER_N,
  LOWER_R,
  LOWER_T,
  LOWER_U,
  MINUS,
  OPEN_BRACE,
  OPEN_BRACKET,
  PLUS,
  QUOTE,
  SLASH,
  SPACE,
  TAB,
  ZERO,
} from "./ascii";
import { stop } from "./batch";
import { comesTrue, Forecast, forecastFor, remember } from "./json-forecast";
import { childNamed, root, Step } from "./json-path";
import { nonDigitMask, stringStopMask, VECTOR_BYTES } from "./masks";

// As little-endian words.
const TRUE: u64 = 0x65757274;
const FALSE: u64 = 0x65736c6166;
const NULL: u64 = 0x6c6c756e;

let spansLines = false;
let lastEscape: usize = 0;
let metUnitEscape = false;
let obscured = false;
let namesInRecord: u32 = 0;
let namedChild: Step | null = null;

/** Whether line ends count as space inside a record. */
export function setSpansLines(value: bool): void {
  spansLines = value;
}

/** Whether the last record may hold a field that the steps missed: in an array, or under a name with an escape. */
export function pathsAreObscured(): bool {
  return obscured;
}

/** Whether the text so far has had a \u escape, which may stand for a character beyond ASCII. */
export function hasUnitEscape(): bool {
  return metUnitEscape;
}

export function isLineEnd(byte: u32): bool {
  return byte === LF || byte === CR;
}

export function skipSpace(at: usize): usize {
  let byte = <u32>load<u8>(at);
  while (byte <= <u32>SPACE && (byte === SPACE || byte === TAB || (spansLines && isLineEnd(byte)))) {
    byte = load<u8>(++at);
  }
  return at;
}

export function isDigit(byte: u32): bool {
  return byte - ZERO < 10;
}

function skipEscape(at: usize): usize {
  lastEscape = at;
  const byte = <u32>load<u8>(at + 1);
  if (byte === QUOTE || byte === BACKSLASH || byte === SLASH) return at + 2;
  if (byte === LOWER_B || byte === LOWER_F || byte === LOWER_N || byte === LOWER_R || byte === LOWER_T) return at + 2;
  if (byte !== LOWER_U) return stop(EXPECTED_ESCAPE, at + 1);
  metUnitEscape = true;
  for (let digit = at + 2; digit < at + 6; digit++) {
    const hex = <u32>load<u8>(digit);
    if (!isDigit(hex) && (hex | CASE_BIT) - LOWER_A >= 6) return stop(EXPECTED_ESCAPE, digit);
  }
  return at + 6;
}

export function skipString(at: usize): usize {
  at++;
  do {
    const stops = inline.always(stringStopMask(at));
    if (stops === 0) {
      at += VECTOR_BYTES;
      continue;
    }
    at += <usize>ctz(stops);
    const byte = <u32>load<u8>(at);
    if (byte === QUOTE) return at + 1;
    at = byte === BACKSLASH ? skipEscape(at) : stop(EXPECTED_QUOTE, at);
  } while (at !== 0);
  return 0;
}

function skipDigits(at: usize): usize {
  const start = at;
  // A loop over the bytes would be mispredicted whenever a number's length changes.
  let digits: usize = 0;
  do {
    digits = <usize>ctz(nonDigitMask(at));
    at += digits;
  } while (digits === VECTOR_BYTES);
  return at === start ? stop(EXPECTED_DIGIT, at) : at;
}

export function skipNumber(at: usize): usize {
  at += <usize>(load<u8>(at) === MINUS);
  at = load<u8>(at) === ZERO ? at + 1 : inline.always(skipDigits(at));
  if (at !== 0 && load<u8>(at) === DOT) at = skipDigits(at + 1);
  if (at === 0 || (load<u8>(at) | CASE_BIT) !== LOWER_E) return at;
  const sign = <u32>load<u8>(at + 1);
  return skipDigits(at + 1 + <usize>(sign === PLUS || sign === MINUS));
}

function skipWord(at: usize, word: u64, length: usize): usize {
  const matched = <usize>ctz(load<u64>(at) ^ word) >> 3;
  return matched >= length ? at + length : stop(EXPECTED_VALUE, at + matched);
}

function skipArray(at: usize, depth: u32): usize {
  at = skipSpace(at + 1);
  if (load<u8>(at) === CLOSE_BRACKET) return at + 1;
  while (true) {
    at = skipValue(at, null, depth);
    if (at === 0) return 0;
    at = inline.always(skipSpace(at));
    if (load<u8>(at) !== COMMA) break;
    at = inline.always(skipSpace(at + 1));
  }
  return load<u8>(at) === CLOSE_BRACKET ? at + 1 : stop(EXPECTED_ARRAY_END, at);
}

/** Goes past the colon, and sets `namedChild`. */
function skipName(start: usize, step: Step | null, forecast: Forecast): usize {
  if (load<u8>(start) !== QUOTE) return stop(EXPECTED_NAME, start);
  const nameEnd = inline.always(skipString(start));
  if (nameEnd === 0) return 0;
  const colon = skipSpace(nameEnd);
  if (load<u8>(colon) !== COLON) return stop(EXPECTED_COLON, colon);
  namedChild = step === null ? null : childNamed(step, start + 1, nameEnd - start - 2);
  if (step !== null && lastEscape > start) obscured = true;
  else remember(forecast, step, namedChild, start, colon + 1 - start);
  return colon + 1;
}

function skipObject(at: usize, step: Step | null, depth: u32): usize {
  at = inline.always(skipSpace(at + 1));
  if (load<u8>(at) === CLOSE_BRACE) return at + 1;
  while (true) {
    const forecast = forecastFor(namesInRecord++);
    let child = forecast.child;
    if (inline.always(comesTrue(forecast, step, at))) {
      at += forecast.length;
    } else {
      at = skipName(at, step, forecast);
      if (at === 0) return 0;
      child = namedChild;
    }
    at = inline.always(skipSpace(at));
    if (child !== null) child.visit(at);
    at = inline.always(skipValue(at, child, depth));
    if (at === 0) return 0;
    at = inline.always(skipSpace(at));
    if (load<u8>(at) !== COMMA) break;
    at = inline.always(skipSpace(at + 1));
  }
  return load<u8>(at) === CLOSE_BRACE ? at + 1 : stop(EXPECTED_OBJECT_END, at);
}

/** Anything but a string or a number. */
function skipOther(at: usize, step: Step | null, depth: u32): usize {
  const byte = <u32>load<u8>(at);
  if (byte === LOWER_T) return skipWord(at, TRUE, 4);
  if (byte === LOWER_F) return skipWord(at, FALSE, 5);
  if (byte === LOWER_N) return skipWord(at, NULL, 4);
  if (byte !== OPEN_BRACE && byte !== OPEN_BRACKET) return stop(EXPECTED_VALUE, at);
  if (depth === MAX_JSON_DEPTH) return stop(TOO_DEEP, at);
  if (byte === OPEN_BRACE) return skipObject(at, step, depth + 1);
  if (step !== null && step.firstChild !== null) obscured = true;
  return skipArray(at, depth + 1);
}

export function skipValue(at: usize, step: Step | null, depth: u32): usize {
  const byte = <u32>load<u8>(at);
  if (byte === QUOTE) return inline.always(skipString(at));
  if (isDigit(byte) || byte === MINUS) return inline.always(skipNumber(at));
  return skipOther(at, step, depth);
}

export function skipRecord(at: usize): usize {
  lastEscape = 0;
  namesInRecord = 0;
  obscured = false;
  root.visit(at);
  return load<u8>(at) === OPEN_BRACE ? skipObject(at, root, 1) : skipValue(at, root, 0);
}
