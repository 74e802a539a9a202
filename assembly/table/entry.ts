// Reading and writing one entry. Entries are not aligned: a page costs more to
// touch for the first time than unaligned loads ever do.

import {
  COUNTER_LENGTH_OFFSET,
  ENTRY_VALUE,
  LONG_LENGTH,
  LONG_LENGTH_BYTES,
  MAP_LENGTH_OFFSET,
  NO_ORDINAL,
} from "../abi";
import { Table } from "./table";

export function ordinalOf(entry: usize): i32 {
  return load<i32>(entry);
}

export function setOrdinal(entry: usize, ordinal: i32): void {
  store<i32>(entry, ordinal);
}

export function isHole(entry: usize): bool {
  return ordinalOf(entry) === NO_ORDINAL;
}

export function setValue(table: Table, entry: usize, value: f64): void {
  if (table.lengthOffset === COUNTER_LENGTH_OFFSET) store<f64>(entry, value, ENTRY_VALUE);
  else if (table.lengthOffset === MAP_LENGTH_OFFSET) store<i32>(entry, <i32>value, ENTRY_VALUE);
}

export function addToCount(entry: usize, amount: f64): void {
  store<f64>(entry, load<f64>(entry, ENTRY_VALUE) + amount, ENTRY_VALUE);
}

export function lengthOf(table: Table, entry: usize): usize {
  const field = entry + table.lengthOffset;
  const short = <usize>load<u8>(field);
  return short === LONG_LENGTH ? load<usize>(field, 1) : short;
}

export function headerBytes(table: Table, length: usize): usize {
  return table.lengthOffset + (length < <usize>LONG_LENGTH ? 1 : LONG_LENGTH_BYTES);
}

export function sizeOf(table: Table, entry: usize): usize {
  const length = lengthOf(table, entry);
  return headerBytes(table, length) + length;
}

function differingBytes(a: usize, b: usize): u32 {
  return i8x16.bitmask(i8x16.eq(v128.load(a), v128.load(b))) ^ 0xffff;
}

/** Zero if the bytes are the same. It branches on the length alone, so a mismatch is no surprise to the processor. */
export function difference(a: usize, b: usize, length: usize): u32 {
  let differing: u32 = 0;
  let offset: usize = 0;
  for (; length - offset > 16; offset += 16) differing |= differingBytes(a + offset, b + offset);
  // With 3 bytes left, only the bits 0b111 count.
  return differing | (differingBytes(a + offset, b + offset) & ((1 << (<u32>(length - offset))) - 1));
}

export function holdsKey(table: Table, entry: usize, key: usize, length: usize): bool {
  const stored = entry + headerBytes(table, length);
  return lengthOf(table, entry) === length && inline.always(difference(stored, key, length)) === 0;
}

export function holdsShortKey(table: Table, entry: usize, key: v128, length: usize): bool {
  const field = entry + table.lengthOffset;
  const differing = i8x16.bitmask(i8x16.eq(v128.load(field, 1), key)) ^ 0xffff;
  return ((<u32>load<u8>(field) ^ <u32>length) | (differing & ((1 << (<u32>length)) - 1))) === 0;
}

export function holdsMediumKey(table: Table, entry: usize, low: v128, high: v128, length: usize): bool {
  const field = entry + table.lengthOffset;
  const same =
    i8x16.bitmask(i8x16.eq(v128.load(field, 1), low)) | (i8x16.bitmask(i8x16.eq(v128.load(field, 17), high)) << 16);
  return ((<u32>load<u8>(field) ^ <u32>length) | (~same << (32 - <u32>length))) === 0;
}

/** Faster than `memory.copy` for short keys. May overrun by 16 bytes. */
function copyKey(to: usize, from: usize, length: usize): void {
  let offset: usize = 0;
  do {
    v128.store(to + offset, v128.load(from + offset));
    offset += 16;
  } while (offset < length);
}

export function writeEntry(table: Table, entry: usize, key: usize, length: usize): void {
  const field = entry + table.lengthOffset;
  setOrdinal(entry, table.ordinals);
  // Where the value is shorter, the length and the key overwrite this.
  store<f64>(entry, 0, ENTRY_VALUE);
  if (length < <usize>LONG_LENGTH) {
    store<u8>(field, length);
    inline.always(copyKey(field + 1, key, length));
  } else {
    store<u8>(field, LONG_LENGTH);
    store<usize>(field, length, 1);
    memory.copy(field + LONG_LENGTH_BYTES, key, length);
  }
}
