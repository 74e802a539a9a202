// Putting the label of a period, such as 2024-05-01, in the place of one text field of each key.

import { FIRST_TYPE, LAST_TYPE, TEXT_END, TYPE_ARRAY, TYPE_FLOAT, TYPE_INT, TYPE_SHAPE } from "../key-format";
import { COLON, MINUS, UPPER_T, UPPER_W, ZERO } from "../scan/ascii";
import { DAY, HOUR, MONTH, WEEK } from "./abi";
import { amountAt, keyEnd, LEFT, RESULTS, setResult, VECTOR_BYTES } from "./batch";

const SHAPE_HEADER_BYTES: usize = 3;
/** The years 1 and 10000. */
const FIRST_SECOND: f64 = -62135596800;
const END_SECOND: f64 = 253402300800;

/** Consecutive rows are often of one day. */
let lastDay: i32 = i32.MIN_VALUE;
/** From 0. */
let lastDayOfYear: u32 = 0;
const LAST_DATE: usize = memory.data(16);

function putTwoDigits(to: usize, before: u32, number: u32): usize {
  store<u32>(to, before | ((ZERO + number / 10) << 8) | ((ZERO + (number % 10)) << 16));
  return to + 3;
}

/** It counts years from March, which puts the leap day last. */
function setDate(day: i32): void {
  const days = <u32>(day + 719468);
  const ofEra = days % 146097;
  const years = (ofEra - ofEra / 1460 + ofEra / 36524 - ofEra / 146096) / 365;
  const ofYear = ofEra - (365 * years + years / 4 - years / 100);
  const months = (5 * ofYear + 2) / 153;
  const year = 400 * (days / 146097) + years + <u32>(months >= 10);
  store<u16>(LAST_DATE, (ZERO + year / 1000) | ((ZERO + ((year / 100) % 10)) << 8));
  putTwoDigits(LAST_DATE + 1, load<u8>(LAST_DATE, 1), year % 100);
  putTwoDigits(putTwoDigits(LAST_DATE + 4, MINUS, ((months + 2) % 12) + 1), MINUS, ofYear - (153 * months + 2) / 5 + 1);
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  lastDayOfYear = months >= 10 ? ofYear - 306 : ofYear + 59 + <u32>isLeap;
  lastDay = day;
}

function putLabel(to: usize, seconds: f64, period: u32): usize {
  const since = <u64>(<i64>seconds - <i64>FIRST_SECOND);
  // A day has 128 times 675 seconds, so this division needs only 32 bits.
  const days = <u32>(since >> 7) / 675;
  // A week is of the year that its Thursday is in, and the year 1 began on a Monday.
  const day = <i32>(period === WEEK ? days - (days % 7) + 3 : days) - <i32>(-FIRST_SECOND / 86400);
  if (day !== lastDay) setDate(day);
  v128.store(to, v128.load(LAST_DATE));
  if (period === WEEK) {
    store<u8>(to, MINUS, 4);
    return putTwoDigits(to + 5, UPPER_W, lastDayOfYear / 7 + 1);
  }
  if (period <= <u32>DAY) return to + (period === DAY ? 10 : period === MONTH ? 7 : 4);
  const minutes = (<u32>since - 86400 * days) / 60;
  inline.always(putTwoDigits(inline.always(putTwoDigits(to + 10, UPPER_T, minutes / 60)), COLON, minutes % 60));
  return to + (period === HOUR ? 13 : 16);
}

function textEnd(at: usize): usize {
  while (true) {
    const ends = i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(<i8>TEXT_END)));
    if (ends) return at + <usize>ctz(ends);
    at += VECTOR_BYTES;
  }
}

function copy(to: usize, from: usize, end: usize): usize {
  for (let done: usize = 0; from + done < end; done += VECTOR_BYTES) v128.store(to + done, v128.load(from + done));
  return to + end - from;
}

function labelKey(key: usize, end: usize, seconds: f64, field: i32, period: u32, to: usize): usize {
  const type = <u32>load<u8>(key);
  const isTime = seconds >= FIRST_SECOND && seconds < END_SECOND;
  if (field < 0) return isTime ? putLabel(to, seconds, period) : LEFT;
  if (key === end || (type !== TYPE_SHAPE && type !== TYPE_ARRAY) || !isTime) return LEFT;
  let at = key + (type === TYPE_SHAPE ? SHAPE_HEADER_BYTES : 1);
  for (; field > 0; field--) {
    const first = <u32>load<u8>(at);
    if (first < <u32>FIRST_TYPE || first > <u32>LAST_TYPE) at = inline.always(textEnd(at)) + 1;
    else if (first < <u32>TYPE_FLOAT) at += 1 + first - TYPE_INT;
    else return LEFT;
  }
  to = inline.always(putLabel(inline.always(copy(to, key, at)), seconds, period));
  return inline.always(copy(to, inline.always(textEnd(at)), end));
}

/** Each key's amount is its local time in seconds. With a `field` of -1, the label is the whole key. */
export function labelKeys(keys: usize, count: u32, field: i32, period: u32): void {
  let key = keys;
  let to = RESULTS;
  for (let position: u32 = 0; position < count; position++) {
    const end = keyEnd(keys, position);
    to = setResult(position, to, inline.always(labelKey(key, end, amountAt(position), field, period, to)));
    key = end;
  }
}
