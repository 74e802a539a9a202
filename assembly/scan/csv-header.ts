// Recognising the header when it comes again, as it does in files that were joined end to end. The later one may
// differ in quotes, spaces, case and order. This only ever leads to a note, so a hash may decide.

import { BATCH_KEYS } from "../abi";
import { CASE_BIT, COMMA, QUOTE, SPACE, TAB } from "./ascii";
import { cellCount, cellEnd, cellStart } from "./csv-row";
import { BOM_BYTES, startsWithBom } from "./utf8";

const SLOT_BITS = 10;
/** 2^64 divided by the golden ratio. */
const MULTIPLIER: u64 = 0x9e3779b97f4a7c15;
const CASE_BITS: u64 = 0x2020202020202020;
const SEMICOLON: u32 = 0x3b;
const BAR: u32 = 0x7c;

/** The sketches of the header's names, each in the slot that its top bits give. An earlier name wins a slot. */
const SKETCHES: usize = memory.data(4 << SLOT_BITS, 4);
/** For each first byte, a bit for the length of each name that starts with it. */
const LENGTHS: usize = memory.data(4 * 256, 4);
let headerHash: u64 = 0;
let headerWidth: u32 = 0;
/** In a file of one column, "Word" under the header "word" is more likely a value. */
let caseBit: u32 = 0;

/** The rows of the last scan that are not the header again, but start with one of its names. JavaScript judges them. */
const NAMED_ROWS: usize = memory.data(4 * BATCH_KEYS, 4);
let namedRows: u32 = 0;

/** A hash of a cell's length and first 7 bytes, without quotes or case. It is never 0, as an empty slot is. */
function sketchOf(start: usize, end: usize): u32 {
  const quotes = <usize>(load<u8>(start) === QUOTE);
  const length = <u64>(end - start - 2 * quotes);
  const front = (load<u64>(start + quotes) | CASE_BITS) & (((<u64>1) << (8 * min<u64>(length, 7))) - 1);
  return <u32>((((front << 8) + length) * MULTIPLIER) >> 32) | 1;
}

function slotOf(sketch: u32): usize {
  return SKETCHES + ((sketch >> (32 - SLOT_BITS)) << 2);
}

/** A sum over the cells, so that their order does not matter and an empty one adds nothing. */
function hashOfRow(): u64 {
  let sum: u64 = 0;
  for (let cell: u32 = 0; cell < cellCount(); cell++) {
    let hash: u64 = 0;
    let at = cellStart(cell);
    if (startsWithBom(at)) at += BOM_BYTES;
    for (; at < cellEnd(cell); at++) {
      const byte = <u32>load<u8>(at);
      if (byte === QUOTE || byte === SPACE) continue;
      hash = (hash + <u64>(byte | caseBit)) * MULTIPLIER;
      hash ^= hash >> 32;
    }
    sum += hash;
  }
  return sum;
}

/** Takes the row that was last split as the header. */
export function rememberHeader(): void {
  caseBit = cellCount() > 1 ? CASE_BIT : 0;
  headerHash = hashOfRow();
  headerWidth = cellCount();
  for (let cell = cellCount(); cell > 0; cell--) {
    const sketch = sketchOf(cellStart(cell - 1), cellEnd(cell - 1));
    store<u32>(slotOf(sketch), sketch);
    const quotes = <usize>(load<u8>(cellStart(cell - 1)) === QUOTE);
    addLength(cellStart(cell - 1) + quotes, cellEnd(cell - 1) - quotes);
  }
  store<u32>(QUOTE << 2, u32.MAX_VALUE, LENGTHS);
}

/** An empty name has no first byte, so any may stand in its place. */
function addLength(start: usize, end: usize): void {
  for (let byte: u32 = 0; byte < 256; byte++) {
    if (start !== end && (byte | CASE_BIT) !== (<u32>load<u8>(start) | CASE_BIT)) continue;
    store<u32>(byte << 2, load<u32>(byte << 2, LENGTHS) | (1 << (<u32>(end - start))), LENGTHS);
  }
}

/** True of every cell that `mayBeName`, and quicker to find out. */
export function startsLikeName(start: usize, end: usize): bool {
  return ((load<u32>((<usize>load<u8>(start)) << 2, LENGTHS) >> <u32>(end - start)) & 1) !== 0;
}

/** Rules out nearly every row by its first cell. */
export function mayBeName(start: usize, end: usize): bool {
  const sketch = inline.always(sketchOf(start, end));
  return load<u32>(slotOf(sketch)) === sketch;
}

function hasOnlyNames(): bool {
  for (let cell: u32 = 0; cell < cellCount(); cell++) if (!mayBeName(cellStart(cell), cellEnd(cell))) return false;
  return true;
}

/** Whether the row that was last split has the header's names, or is a short row of nothing but some of them. */
export function repeatsHeader(): bool {
  if (headerHash === 0) return false;
  return hashOfRow() === headerHash || (cellCount() > 1 && cellCount() < headerWidth && hasOnlyNames());
}

/** Whether a row of one cell starts with a name and another of the usual delimiters. */
export function startsWithName(start: usize, end: usize): bool {
  for (let at = start; at < end; at++) {
    const byte = <u32>load<u8>(at);
    if (byte === COMMA || byte === TAB || byte === SEMICOLON || byte === BAR) return mayBeName(start, at);
  }
  return false;
}

export function clearNamedRows(): void {
  namedRows = 0;
}

export function addNamedRow(row: usize): void {
  if (namedRows < <u32>BATCH_KEYS) store<usize>(NAMED_ROWS + (namedRows++ << 2), row);
}

/** Returns 0 after the last. */
export function namedRow(index: u32): usize {
  return index < namedRows ? load<usize>(NAMED_ROWS + (index << 2)) : 0;
}
