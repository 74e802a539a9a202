// Reading the usual cells: plain numbers and ISO times. src/input/values defines what every cell means.

import { BATCH_KEYS } from "../abi";
import { COLON, COMMA, DOT, MINUS, PLUS, QUOTE, SPACE, UPPER_T, UPPER_Z, ZERO } from "../scan/ascii";
import {
  HAS_GAP,
  HAS_LOCAL_TIME,
  HAS_SPELLING,
  LOCAL,
  MAX_DIGITS,
  NO_VALUE,
  SHOWS_COMMA,
  SHOWS_DOUBT,
  SHOWS_NUMBER,
  SHOWS_POINT,
  SHOWS_TIME,
  SPELLED,
  TIME,
  UNREAD,
} from "./abi";
import { keyEnd } from "./batch";

/** Each cell's amount, and then each one's code, as f64. */
export const CELLS: usize = memory.data(16 * BATCH_KEYS, 8);

/** Whether `readPlainNumbers` has met one in the batch. */
let hadPoint = false;

/** Returns what the cell shows, which is never 0. */
function setCell(position: u32, amount: f64, code: i32, shows: u32): u32 {
  store<f64>(position << 3, amount, CELLS);
  store<f64>(8 * BATCH_KEYS + (position << 3), <f64>code, CELLS);
  return shows;
}

function digitsAt(at: usize): v128 {
  return i8x16.sub(v128.load(at), i8x16.splat(<i8>ZERO));
}

function areDigits(digits: v128): v128 {
  return i8x16.le_u(digits, i8x16.splat(9));
}

/** Each two digits as a number. */
function pairsOf(digits: v128): v128 {
  // With the tens in the low byte, this leaves ten times them and the ones in the high byte.
  return i16x8.shr_u(i16x8.mul(digits, i16x8.splat(10 * 256 + 1)), 8);
}

/** Of sixteen digits, by joining neighbours three times over. */
function joined(digits: v128): f64 {
  const pairs = inline.always(pairsOf(digits));
  const fours = i32x4.dot_i16x8_s(pairs, i32x4.splat(0x10000 + 100));
  const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), i32x4.splat(0x10000 + 10000));
  const halves = i64x2.extract_lane(eights, 0);
  return <f64>((halves & 0xffffffff) * 100_000_000 + (halves >>> 32));
}

/** As in -12.30, with no branch that depends on its length. `mark` is the decimal mark, or 0 if either may be. */
function readNumber(position: u32, at: usize, length: u32, mark: u32, isCell: bool, spelled: i32): u32 {
  const sign = <u32>(load<u8>(at) === MINUS);
  if (length - sign - 1 >= <u32>MAX_DIGITS) return 0;
  const digits = digitsAt(at);
  const others = ~i8x16.bitmask(areDigits(digits)) & ((1 << length) - 1) & ~sign;
  const whole = <u32>ctz(others | (1 << length));
  const hasMark = <u32>(others !== 0);
  const scale = length - whole - hasMark;
  const found = select<u32>(load<u8>(at + whole), 0, hasMark);
  const startsWithZero = <u32>(load<u8>(at + sign) === ZERO);
  const isPadded = startsWithZero & <u32>(whole - sign > 1);
  const mayGroup =
    <u32>(scale === 3) & <u32>(whole - sign <= 3) & <u32>(startsWithZero === isPadded) & <u32>(mark === 0);
  const isPoint = <u32>(found === DOT) & <u32>(mark !== COMMA);
  const isComma = <u32>(found === COMMA) & <u32>(mark !== DOT) & (mayGroup ^ 1);
  const isOdd = <u32>((others & (others - 1)) !== 0) | <u32>(whole === sign) | (hasMark & <u32>(scale === 0));
  if (isOdd | (hasMark ^ (isPoint | isComma))) return 0;

  // The last lane takes the last digit. Those before the mark come from one byte further left.
  const lanes = i8x16(-16, -15, -14, -13, -12, -11, -10, -9, -8, -7, -6, -5, -4, -3, -2, -1);
  const isWhole = i8x16.lt_s(lanes, i8x16.splat(<i8>select<i32>(-scale, -16, hasMark)));
  const sources = i8x16.add(i8x16.add(lanes, i8x16.splat(<i8>length)), isWhole);
  const amount = inline.always(joined(i8x16.swizzle(v128.and(digits, areDigits(digits)), sources)));
  spelled |= SPELLED * (isComma | isPadded);
  const marks = <u32>isCell * (isPoint * (SHOWS_POINT | (mayGroup * SHOWS_DOUBT)) + isComma * SHOWS_COMMA);
  const shows = SHOWS_NUMBER | marks | (<u32>(spelled !== 0) * HAS_SPELLING);
  return inline.always(setCell(position, amount * <f64>(1 - 2 * <i32>sign), scale + spelled, shows));
}

/** Sixteen zeros and then sixteen ones, so that the vector at n keeps the last n bytes. */
const LAST_BYTES: usize = memory.data(32, 16);
/** For a point in each lane, and then for none: the swizzle that closes the gap, and the number of decimals as f64. */
const WITHOUT_POINT: usize = memory.data(16 * 17, 16);
const SCALES: usize = memory.data(8 * 17, 8);
const SIGNS: usize = memory.data<f64>([1, -1]);

memory.fill(LAST_BYTES + 16, 0xff, 16);
for (let point = 0; point <= 16; point++) {
  for (let lane = 0; lane < 16; lane++)
    store<i8>(16 * point + lane, lane - <i32>(lane <= point && point < 16), WITHOUT_POINT);
  store<f64>(8 * point, <f64>max(15 - point, 0), SCALES);
}

/** A point in these lanes is the last byte, or has three digits after it and so may group them. */
const ODD_POINTS: u32 = (1 << 15) | (1 << 12);

/**
 * Reads cells for as long as they show no more than a number and a point, and returns the position of the first that
 * does. It is the shortest way to the amounts that `readNumber` would give.
 */
function readPlainNumbers(texts: usize, position: u32, count: u32): u32 {
  const zeros = i8x16.splat(<i8>ZERO);
  const nines = i8x16.splat(9);
  const dots = i8x16.splat(<i8>(DOT ^ ZERO));
  let allPoints: u32 = 0;
  for (let at = position === 0 ? texts : keyEnd(texts, position - 1); position < count; position++) {
    const end = keyEnd(texts, position);
    const sign = <u32>(load<u8>(at) === MINUS);
    const length = <u32>(end - at) - sign;
    if (length - 1 >= <u32>MAX_DIGITS) break;
    const digits = v128.and(v128.xor(v128.load(end - 16), zeros), v128.load(length, LAST_BYTES));
    const points = <u32>i8x16.bitmask(i8x16.eq(digits, dots));
    const first: u32 = 0x10000 >> length;
    const others = <u32>i8x16.bitmask(i8x16.le_u(digits, nines)) ^ 0xffff;
    if ((others ^ points) | (points & ((points - 1) | ODD_POINTS | first))) break;
    // A leading zero is followed by the point, or by the end.
    if (<u32>(load<u8>(at + sign) === ZERO) & <u32>(((points | 0x10000) & (first << 1)) === 0)) break;
    const point = ctz(points | 0x10000);
    const amount = inline.always(joined(i8x16.swizzle(digits, v128.load(16 * point, WITHOUT_POINT))));
    store<f64>(position << 3, amount * load<f64>(sign << 3, SIGNS), CELLS);
    store<f64>(position << 3, load<f64>(point << 3, SCALES), CELLS + 8 * BATCH_KEYS);
    allPoints |= points;
    at = end;
  }
  hadPoint = hadPoint || allPoints !== 0;
  return position;
}

/** Far above any limit if they are not both digits. */
function twoDigits(at: usize): u32 {
  const tens = <u32>load<u8>(at) - ZERO;
  const ones = <u32>load<u8>(at, 1) - ZERO;
  return max(tens, ones) > 9 ? 0x10000 : 10 * tens + ones;
}

/** Counting years from March puts the leap day last. It starts 400 years early, so that nothing is negative. */
function daysSince1970(year: u32, month: u32, day: u32): i32 {
  const years = year + 400 - <u32>(month <= 2);
  const months = (month + 9) % 12;
  return <i32>(365 * years + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5 + day) - 865566;
}

// Consecutive rows are often of one day. A date is its century, year, month and day, in 16 bits each.
let lastDate: u64 = u64.MAX_VALUE;
let lastMidnight: i64 = 0;

/** The 29th of February is left to JavaScript, like an impossible date. */
function setDate(date: u64): bool {
  const year = 100 * <u32>(<u16>date) + <u16>(date >> 16);
  const month = <u32>(<u16>(date >> 32));
  const day = <u32>(date >> 48);
  const lastDay: u32 = month === 2 ? 28 : 30 + ((month ^ (month >> 3)) & 1);
  if (month - 1 > 11 || day - 1 >= lastDay) return false;
  lastDate = date;
  lastMidnight = <i64>inline.always(daysSince1970(year, month, day)) * 86400;
  return true;
}

/** As in 2024-05-01, with or without a time of day such as T12:30:00.5 and then an offset such as Z or +02:00. */
function readTime(position: u32, at: usize, end: usize, isUtc: bool): u32 {
  const length = end - at;
  const digits = digitsAt(at);
  const marks = i8x16(0, 0, 0, 0, <i8>MINUS, 0, 0, <i8>MINUS, 0, 0, <i8>UPPER_T, 0, 0, <i8>COLON, 0, 0);
  const areSound = i8x16.bitmask(areDigits(digits)) & 0xdb6f;
  const areMarks = i8x16.bitmask(i8x16.eq(v128.load(at), marks)) & 0x2490;
  const sound = areSound | areMarks | ((<i32>(load<u8>(at, 10) === SPACE)) << 10);
  if (length === 10 ? (sound & 0x3ff) !== 0x3ff : length < 16 || sound !== 0xffff) return 0;
  // The century, year, month, day, hour and minute.
  const pairs = inline.always(
    pairsOf(i8x16.shuffle(digits, digits, 0, 1, 2, 3, 5, 6, 8, 9, 11, 12, 14, 15, 0, 0, 0, 0)),
  );
  const date = <u64>i64x2.extract_lane(pairs, 0);
  if (date !== lastDate && !inline.always(setDate(date))) return 0;
  let seconds: i32 = 0;
  let nanoseconds: i32 = 0;
  let isLocal = !isUtc;
  at += 10;
  if (at < end) {
    const hour: u32 = i16x8.extract_lane_u(pairs, 4);
    const minute: u32 = i16x8.extract_lane_u(pairs, 5);
    if (hour > 23 || minute > 59) return 0;
    seconds = 3600 * hour + 60 * minute;
    at += 6;
    if (at < end && load<u8>(at) === COLON) {
      const second = inline.always(twoDigits(at + 1));
      if (second > 59) return 0;
      seconds += second;
      at += 3;
      if (at + 1 < end && load<u8>(at) === DOT && <u32>load<u8>(at, 1) - ZERO < 10) {
        for (let unit = 100_000_000; ++at < end && <u32>load<u8>(at) - ZERO < 10 && unit > 0; unit /= 10)
          nanoseconds += unit * (<i32>load<u8>(at) - ZERO);
      }
    }
    if (at + 6 === end && (load<u8>(at) === PLUS || load<u8>(at) === MINUS) && load<u8>(at, 3) === COLON) {
      if (twoDigits(at + 1) > 23 || twoDigits(at + 4) > 59) return 0;
      seconds += (load<u8>(at) === PLUS ? -60 : 60) * <i32>(60 * twoDigits(at + 1) + twoDigits(at + 4));
    } else if (at !== end && (at + 1 !== end || load<u8>(at) !== UPPER_Z)) {
      return 0;
    }
    if (at !== end) isLocal = false;
  }
  const whole: i64 = lastMidnight + seconds;
  const amount = <f64>whole;
  const shows = SHOWS_TIME | HAS_SPELLING | (isLocal ? HAS_LOCAL_TIME : 0);
  return inline.always(setCell(position, amount, TIME - nanoseconds - (isLocal ? LOCAL : 0), shows));
}

function readAnyCell(position: u32, start: usize, next: usize, isJson: bool, mark: u32, isUtc: bool): u32 {
  const quotes = <usize>(isJson && start < next && load<u8>(start) === QUOTE);
  const isCell = !isJson || quotes !== 0;
  const at = start + quotes;
  const end = next - quotes;
  let shows = inline.always(
    readNumber(position, at, <u32>(end - at), isCell ? mark : DOT, isCell, SPELLED * <i32>quotes),
  );
  if (shows === 0) shows = inline.always(readTime(position, at, end, isUtc));
  return shows !== 0 ? shows : setCell(position, 0, at === end ? NO_VALUE : UNREAD, HAS_GAP);
}

/** Returns all that the cells show. In JSON, a cell is the source of a value, and a number shows no mark. */
export function readCells(texts: usize, count: u32, isJson: bool, mark: u32, isUtc: bool): u32 {
  const mayBePlain = isJson || mark !== COMMA;
  let shown: u32 = 0;
  let last: u32 = 0;
  hadPoint = false;
  for (let position: u32 = 0; position < count; position++) {
    if (mayBePlain && (last & SHOWS_TIME) === 0) {
      const from = position;
      position = readPlainNumbers(texts, from, count);
      if (position > from) shown |= SHOWS_NUMBER;
      if (position === count) break;
    }
    const start = position === 0 ? texts : keyEnd(texts, position - 1);
    last = inline.always(readAnyCell(position, start, keyEnd(texts, position), isJson, mark, isUtc));
    shown |= last;
  }
  return shown | (hadPoint && !isJson ? SHOWS_POINT : 0);
}
