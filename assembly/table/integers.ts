// Batches of raw 32-bit integers. A memo in front of the table remembers the entry that each integer last
// led to, so a repeat skips its encoding, its hash and its probe. Integers that share a place in the memo
// just push each other out, and go the usual way.

import { ABSENT, BATCH_KEYS, COUNT, ENDS_AT, ENTRIES_AT, INTEGERS_AT, STAGE_AT, STAGE_BYTES } from "../abi";
import { writeNumber } from "../number";
import { allocate, release } from "./allocator";
import { countEntries, resolveBatch } from "./batch";
import { batchEntry } from "./prefetch";
import { Table } from "./table";
import { absentFrom, GROUP_POSITIONS } from "./unresolved";

/** 512 KiB. Among 10,000 scattered integers, one in seven shares its place. */
const MEMO_BITS: u32 = 16;
const MEMO_BYTES: usize = 8 << MEMO_BITS;
/** 2^32 over the golden ratio, which spreads any regular sequence evenly. */
const GOLDEN: u32 = 0x9e3779b9;

// A batch of numbers leaves the end of the stage free.
const RECALLED_AT: usize = STAGE_AT + STAGE_BYTES - 4 * BATCH_KEYS;
const MISSED_AT: usize = STAGE_AT + STAGE_BYTES - 8 * BATCH_KEYS;

@unmanaged
class Place {
  integer: u32 = 0;
  entry: usize = ABSENT;
}

/** Returns 0 if there is no room. It is good until entries move. */
export function openMemo(): usize {
  const memo = allocate(MEMO_BYTES);
  if (memo) memory.fill(memo, 0, MEMO_BYTES);
  return memo;
}

export function closeMemo(memo: usize): void {
  release(memo, MEMO_BYTES);
}

/** Eight neighbouring integers share a cache line. */
function placeOf(memo: usize, integer: u32): Place {
  const place = (((integer >> 3) * GOLDEN) >> (32 - MEMO_BITS)) ^ (integer & 7);
  return changetype<Place>(memo + <usize>place * offsetof<Place>());
}

function integerAt(position: u32): u32 {
  return load<u32>(position << 2, INTEGERS_AT);
}

function missedPosition(miss: u32): u32 {
  return load<u32>(miss << 2, MISSED_AT);
}

function recall(memo: usize, count: u32): void {
  for (let position: u32 = 0; position < count; position++) {
    const integer = integerAt(position);
    const place = placeOf(memo, integer);
    store<usize>(position << 2, place.entry & (0 - <usize>(place.integer === integer)), RECALLED_AT);
  }
}

/** Makes a batch of the integers that the memo lacks, and returns how many they are. */
function stageMissed(count: u32, unsigned: bool): u32 {
  let missed: u32 = 0;
  let end: usize = STAGE_AT;
  for (let first: u32 = 0; first < count; first += GROUP_POSITIONS) {
    for (let rest = absentFrom(RECALLED_AT, first, count); rest; rest &= rest - 1) {
      const position = first + ctz(rest);
      const integer = integerAt(position);
      end = writeNumber(end, unsigned ? <f64>integer : <f64>(<i32>integer));
      store<usize>(missed << 2, end - STAGE_AT, ENDS_AT);
      store<u32>(missed++ << 2, position, MISSED_AT);
    }
  }
  return missed;
}

function remember(memo: usize, resolved: u32): void {
  for (let miss: u32 = 0; miss < resolved; miss++) {
    const position = missedPosition(miss);
    const place = placeOf(memo, integerAt(position));
    place.integer = integerAt(position);
    place.entry = batchEntry(miss);
    store<usize>(position << 2, place.entry, RECALLED_AT);
  }
}

/** Like `runBatch`, for the first `count` integers. */
export function runIntegers(table: Table, operation: u32, memo: usize, count: u32, unsigned: bool): u32 {
  recall(memo, count);
  const missed = stageMissed(count, unsigned);
  const resolved = resolveBatch(table, operation, 0, missed, STAGE_AT);
  remember(memo, resolved);
  const done = resolved < missed ? missedPosition(resolved) : count;
  memory.copy(ENTRIES_AT, RECALLED_AT, 4 * BATCH_KEYS);
  if (operation === COUNT) countEntries(table, 0, done);
  return done;
}
