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

/** Of sixteen digits, by joining neighbours three times over. */
function joined(digits: v128): f64 {
  const pairs = i16x8.add(i16x8.mul(v128.and(digits, i16x8.splat(0xff)), i16x8.splat(10)), i16x8.shr_u(digits, 8));
  const fours = i32x4.dot_i16x8_s(pairs, i32x4.splat(0x10000 + 100));
  const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), i32x4.splat(0x10000 + 10000));
  return <f64>i32x4.extract_lane(eights, 0) * 1e8 + <f64>i32x4.extract_lane(eights, 1);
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

/** Up to eight digits and a point, which fit one word. It leaves out all that shows more than a number and a point. */
function readShortNumber(position: u32, at: usize, end: usize): u32 {
  const sign = <u32>(load<u8>(at) === MINUS);
  const length = <u32>(end - at) - sign;
  if (length - 1 > 7) return 0;
  let digits = (load<u64>(end - 8) ^ 0x3030303030303030) & (u64.MAX_VALUE << (<u64>(64 - 8 * length)));
  // A bit in each byte that is above 9.
  const others = ((digits | (digits + 0x7676767676767676)) & 0x8080808080808080) >> 7;
  const scale = <u32>(clz(others) >> 3) & 7;
  const hasPoint = <u32>(others !== 0);
  const whole = length - scale - hasPoint;
  const isPlain = (digits & (others * 0xff)) === others * (DOT ^ ZERO) && (others & (others - 1)) === 0;
  if (!isPlain || whole === 0 || scale === 3 || scale < hasPoint || (load<u8>(at + sign) === ZERO && whole > 1))
    return 0;
  const before = others - hasPoint;
  digits = ((digits & before) << 8) | (digits & ~(before | (others * 0xff)));
  digits = ((digits * 2561) >> 8) & 0x00ff00ff00ff00ff;
  digits = ((digits * 6553601) >> 16) & 0x0000ffff0000ffff;
  const amount = <f64>(<i32>((digits * 42949672960001) >> 32));
  return inline.always(
    setCell(position, copysign(amount, <f64>(0 - <i32>sign)), scale, SHOWS_NUMBER | (hasPoint * SHOWS_POINT)),
  );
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

/** As in 2024-05-01, with or without a time of day such as T12:30:00.5 and then an offset such as Z or +02:00. */
function readTime(position: u32, at: usize, end: usize, isUtc: bool): u32 {
  if (end - at < 10 || load<u8>(at, 4) !== MINUS || load<u8>(at, 7) !== MINUS) return 0;
  const year = 100 * inline.always(twoDigits(at)) + inline.always(twoDigits(at + 2));
  const month = inline.always(twoDigits(at + 5));
  const day = inline.always(twoDigits(at + 8));
  // The 29th of February is left to JavaScript.
  const lastDay: u32 = month === 2 ? 28 : 30 + ((month ^ (month >> 3)) & 1);
  if (year > 9999 || month - 1 > 11 || day - 1 >= lastDay) return 0;
  let seconds: i32 = 0;
  let nanoseconds: i32 = 0;
  let isLocal = !isUtc;
  at += 10;
  if (at < end) {
    const hour = inline.always(twoDigits(at + 1));
    const minute = inline.always(twoDigits(at + 4));
    if ((load<u8>(at) !== UPPER_T && load<u8>(at) !== SPACE) || load<u8>(at, 3) !== COLON) return 0;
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
  const amount = 86400 * <f64>inline.always(daysSince1970(year, month, day)) + <f64>seconds;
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
  const mayBeShort = isJson || mark !== COMMA;
  let shortShown: u32 = 0;
  let shown: u32 = 0;
  let start = texts;
  for (let position: u32 = 0; position < count; position++) {
    const next = keyEnd(texts, position);
    const shows = mayBeShort ? inline.always(readShortNumber(position, start, next)) : 0;
    shortShown |= shows;
    if (shows === 0) shown |= readAnyCell(position, start, next, isJson, mark, isUtc);
    start = next;
  }
  return shown | (isJson ? shortShown & SHOWS_NUMBER : shortShown);
}
