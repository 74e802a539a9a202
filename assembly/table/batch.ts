// Operations on a batch of data keys. Each stage is a tight loop over the whole
// batch, so that its cache misses overlap.

import {
  ABSENT,
  AMOUNTS_AT,
  ASK_NEVER,
  BUCKET_BYTES,
  COUNT,
  ENDS_AT,
  ENTRIES_AT,
  FIND,
  LONG_LENGTH,
  NO_ROOM,
  STAGE_AT,
} from "../abi";
import { firstSlot, LAST_SLOT, offsetIn, slotsWith, tagOf } from "./bucket";
import { addToCount, difference } from "./entry";
import { hashOfData } from "./hash";
import { checkInvariants } from "./invariants";
import {
  batchEntry,
  batchHash,
  outgrowsCache,
  setBatchEntry,
  setBatchHash,
  touchBuckets,
  touchEntries,
} from "./prefetch";
import { appendHashed, probe } from "./probe";
import { Table } from "./table";
import { absentFrom, GROUP_POSITIONS } from "./unresolved";

function keyEnd(position: u32, origin: usize): usize {
  return origin + load<usize>(position << 2, ENDS_AT);
}

function hashKeys(from: u32, to: u32, origin: usize): void {
  let key: usize = STAGE_AT;
  for (let position = from; position < to; position++) {
    const end = keyEnd(position, origin);
    setBatchHash(position, inline.always(hashOfData(key, end - key)));
    key = end;
  }
}

/**
 * Notes each key's likeliest entry, or ABSENT. This stage and the next never branch on what they find, which is a
 * coin toss while a table fills.
 */
function guessEntries(table: Table, from: u32, to: u32): void {
  const index = table.index;
  const mask = table.mask;
  const entries = table.entries;
  for (let position = from; position < to; position++) {
    const hash = batchHash(position);
    const bucket = index + <usize>(hash & mask) * BUCKET_BYTES;
    const slots = slotsWith(bucket, tagOf(hash));
    const entry = entries + offsetIn(bucket, firstSlot(slots | LAST_SLOT));
    setBatchEntry(position, entry & (0 - <usize>(slots !== 0)));
  }
}

/** Makes a guess ABSENT if it is wrong, or if the key is too long to check here. */
function checkGuesses(table: Table, from: u32, to: u32, origin: usize): void {
  const lengthOffset = table.lengthOffset;
  let key: usize = STAGE_AT;
  for (let position = from; position < to; position++) {
    const length = keyEnd(position, origin) - key;
    const entry = batchEntry(position);
    const field = entry + lengthOffset;
    let wrong: u32 = 1;
    if (length < <usize>LONG_LENGTH) {
      wrong = (<u32>load<u8>(field) ^ <u32>length) | inline.always(difference(field + 1, key, length));
    }
    setBatchEntry(position, entry & (0 - <usize>(wrong === 0)));
    key += length;
  }
}

/** Probes for the keys that have no entry yet. Returns `to`, or the position of one that found no room. */
function probeTheRest(table: Table, operation: u32, from: u32, to: u32, origin: usize): u32 {
  for (let first = from; first < to; first += GROUP_POSITIONS) {
    for (let rest = absentFrom(ENTRIES_AT, first, to); rest; rest &= rest - 1) {
      const position = first + ctz(rest);
      const key = position === from ? <usize>STAGE_AT : keyEnd(position - 1, origin);
      const length = keyEnd(position, origin) - key;
      const hash = batchHash(position);
      let entry = inline.always(probe(table, key, length, hash, ASK_NEVER));
      if (entry === ABSENT && operation !== FIND) {
        entry = inline.always(appendHashed(table, key, length, hash));
        if (entry === NO_ROOM) return position;
      }
      setBatchEntry(position, entry);
    }
  }
  return to;
}

/** Finding and adding keys can be done twice with no harm. Counting cannot, so it notes how far it has come. */
export function countEntries(table: Table, from: u32, to: u32): void {
  for (let position = max(from, table.counted); position < to; table.counted = ++position) {
    inline.always(addToCount(batchEntry(position), load<f64>(position << 3, AMOUNTS_AT)));
  }
}

/** Finds each key's entry, or unless `operation` is FIND adds it. Returns `to`, or where a key found no room. */
export function resolveBatch(table: Table, operation: u32, from: u32, to: u32, origin: usize): u32 {
  hashKeys(from, to, origin);
  // Whoever wants only the hashes asks an empty table.
  if (operation === FIND && !table.ordinals) {
    memory.fill(ENTRIES_AT + 4 * from, <u8>ABSENT, 4 * (to - from));
    return to;
  }
  const isLarge = outgrowsCache(table);
  if (isLarge) touchBuckets(table, from, to);
  guessEntries(table, from, to);
  if (isLarge) touchEntries(table, from, to);
  checkGuesses(table, from, to, origin);
  const done = probeTheRest(table, operation, from, to, origin);
  checkInvariants(table);
  return done;
}

/**
 * Applies `operation` to the keys from position `from` up to `to`, in order, and leaves each one's entry.
 * The stage starts with the first of them, which is `start` bytes into its batch.
 * Returns `to`, or the position of a key that found no room.
 */
export function runBatch(table: Table, operation: u32, from: u32, to: u32, start: usize): u32 {
  const done = resolveBatch(table, operation, from, to, <usize>STAGE_AT - start);
  if (operation === COUNT) countEntries(table, from, done);
  return done;
}
