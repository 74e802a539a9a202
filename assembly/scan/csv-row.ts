// Splitting one CSV row into cells. A quote opens a cell only as its first byte, so one
// further in is plain text. That rules out finding quoted stretches by the parity of quotes.

import { EXHAUSTED, MAX_COLUMNS, SPACES, TEXT_AFTER_QUOTE, TOO_MANY_COLUMNS, UNCLOSED_QUOTE } from "./abi";
import { BACKSLASH, CR, LF, QUOTE, SPACE, TAB } from "./ascii";
import { stop } from "./batch";
import { BLOCK_BYTES, csvMask } from "./masks";

/** Where each cell of the last row starts. */
const starts: usize = heap.alloc(4 * (MAX_COLUMNS + 1));
/** One past the end of each cell. That is where the next starts, unless spaces part them. */
let ends: usize = starts + 4;
let cells: u32 = 0;

/** No byte has this value. */
const NO_QUOTE: u32 = 0x100;
let openingQuote: u32 = QUOTE;
let hasEscapes = false;
let isUnusual = false;

// What a split may meet that is worth a second look, one bit each.
/** A line end inside quotes. */
export const INNER_LINE_END: u32 = 1;
/** A quote in a cell that starts with white space. */
export const LATE_QUOTE: u32 = 2;
let oddities: u32 = 0;

/** With `spacesPart`, every split must be given SPACES. */
export function setSyntax(hasQuotes: bool, backslashEscapes: bool, spacesPart: bool): void {
  openingQuote = hasQuotes ? QUOTE : NO_QUOTE;
  hasEscapes = backslashEscapes;
  isUnusual = backslashEscapes || spacesPart;
  if (spacesPart && ends === starts + 4) ends = heap.alloc(4 * MAX_COLUMNS);
}

/** Whether rows are split a byte at a time: under backslash escapes, or at runs of spaces. */
export function hasUnusualSyntax(): bool {
  return isUnusual;
}

function parts(byte: u32, delimiter: u32): bool {
  return delimiter === SPACES ? byte === SPACE || byte === TAB : byte === delimiter;
}

/** How many bytes the backslash at `at` makes plain text: 2 for a CRLF, and 0 if it is itself text or none. */
export function escapedBytes(at: usize, end: usize, delimiter: u32): usize {
  if (!hasEscapes || load<u8>(at) !== BACKSLASH || at + 1 === end) return 0;
  const byte = <u32>load<u8>(at, 1);
  if (byte === CR) return 1 + <usize>(at + 2 < end && load<u8>(at, 2) === LF);
  return <usize>(byte === LF || byte === QUOTE || byte === BACKSLASH || parts(byte, delimiter));
}

export function quotesOpenCells(): bool {
  return openingQuote === QUOTE;
}

export function isQuoted(cell: usize): bool {
  return <u32>load<u8>(cell) === openingQuote;
}

/** What the splits have met since `clearOddities`. */
export function metOddities(): u32 {
  return oddities;
}

export function clearOddities(): void {
  oddities = 0;
}

/** After a failure, the cells up to and including the broken one. */
export function cellCount(): u32 {
  return cells;
}

export function cellStart(cell: u32): usize {
  return load<usize>(starts + (cell << 2));
}

/** A cell includes its quotes. */
export function cellEnd(cell: u32): usize {
  return load<usize>(ends + (cell << 2)) - 1;
}

function fail(why: u32, at: usize, wholeCells: u32): usize {
  cells = wholeCells + 1;
  return stop(why, at);
}

/** Spaces may stand between a closing quote and the end of its cell. */
function endsCell(at: usize, delimiter: u32): bool {
  let byte = <u32>load<u8>(at);
  while (byte === SPACE && byte !== delimiter) byte = load<u8>(++at);
  return byte === delimiter || byte === LF || byte === CR;
}

/** Returns the address after the row's line end, or stops. */
export function splitRow(at: usize, end: usize, isLast: bool, delimiter: u32): usize {
  // With this there, only line ends need to be checked against `end`.
  store<u8>(end, LF);
  if (isUnusual) return splitUnusualRow(at, end, isLast, delimiter);
  store<usize>(starts, at);
  let count: u32 = 0;
  let cell = at;
  let block = at;
  let mask = inline.always(csvMask(block, delimiter));
  let quoted = false;
  let mark: usize = 0;
  while (true) {
    while (mask === 0) {
      block += BLOCK_BYTES;
      mask = inline.always(csvMask(block, delimiter));
    }
    mark = block + <usize>ctz(mask);
    mask &= mask - 1;
    const byte = <u32>load<u8>(mark);
    if (quoted) {
      if (mark === end) return fail(isLast ? UNCLOSED_QUOTE : EXHAUSTED, cell, count);
      if (byte !== QUOTE) {
        if (byte !== delimiter) oddities |= INNER_LINE_END;
        continue;
      }
      // The first of two quotes closes, and the second opens again.
      quoted = false;
      if (load<u8>(mark + 1) !== QUOTE && !inline.always(endsCell(mark + 1, delimiter))) {
        return fail(TEXT_AFTER_QUOTE, cell, count);
      }
    } else if (byte === QUOTE) {
      quoted = inline.always(isQuoted(cell));
      if (!quoted && <u32>load<u8>(cell) <= <u32>SPACE) oddities |= LATE_QUOTE;
    } else {
      if (count === MAX_COLUMNS) return stop(TOO_MANY_COLUMNS, at);
      cell = mark + 1;
      store<usize>(starts + (++count << 2), cell);
      if (byte !== delimiter) break;
    }
  }
  cells = count;
  return inline.always(afterLineEnd(mark, at, end, isLast));
}

function afterLineEnd(mark: usize, row: usize, end: usize, isLast: bool): usize {
  if (mark === end) return isLast && row < end ? end : stop(EXHAUSTED, end);
  if (load<u8>(mark) === LF) return mark + 1;
  // An LF may yet follow this CR.
  if (mark + 1 === end) return isLast ? end : stop(EXHAUSTED, end);
  return mark + 1 + <usize>(load<u8>(mark, 1) === LF);
}

function isLineEnd(at: usize): bool {
  return load<u8>(at) === LF || load<u8>(at) === CR;
}

function afterSpaces(at: usize, delimiter: u32): usize {
  while (delimiter === SPACES && inline.always(parts(load<u8>(at), SPACES))) at++;
  return at;
}

/** From after an opening quote. Returns `end` if there is none. */
function closingQuote(at: usize, end: usize, delimiter: u32): usize {
  for (; at < end; at++) {
    if (load<u8>(at) !== QUOTE) at += escapedBytes(at, end, delimiter);
    else if (load<u8>(++at) !== QUOTE) return at - 1;
  }
  return end;
}

function splitUnusualRow(row: usize, end: usize, isLast: bool, delimiter: u32): usize {
  let at = afterSpaces(row, delimiter);
  let count: u32 = 0;
  while (true) {
    const cell = at;
    if (count === MAX_COLUMNS) return stop(TOO_MANY_COLUMNS, row);
    store<usize>(starts + (count << 2), cell);
    if (isQuoted(cell)) {
      at = closingQuote(cell + 1, end, delimiter);
      if (at === end) return fail(isLast ? UNCLOSED_QUOTE : EXHAUSTED, cell, count);
      const isClosed =
        delimiter === SPACES ? parts(load<u8>(++at), SPACES) || isLineEnd(at) : endsCell(++at, delimiter);
      if (!isClosed) return fail(TEXT_AFTER_QUOTE, cell, count);
    }
    while (!inline.always(isLineEnd(at)) && !inline.always(parts(load<u8>(at), delimiter))) {
      at += load<u8>(at) === BACKSLASH ? 1 + escapedBytes(at, end, delimiter) : 1;
    }
    store<usize>(ends + (count++ << 2), at + 1);
    at = afterSpaces(at, delimiter);
    if (isLineEnd(at)) break;
    at += <usize>(delimiter !== SPACES);
  }
  cells = count;
  return afterLineEnd(at, row, end, isLast);
}
