// Operations on a batch of data keys. Each stage is a tight loop over the whole
// batch, so that its cache misses overlap.

import {
  ABSENT,
  AMOUNTS_AT,
  ASK_NEVER,
  BUCKET_BYTES,
  COUNT,
  ENDS_AT,
  FIND,
  LONG_LENGTH,
  NO_ORDINAL,
  NO_ROOM,
  ORDINALS_AT,
  PENDING_AT,
  STAGE_AT,
} from "../abi";
import { firstSlot, LAST_SLOT, offsetIn, slotsWith, tagOf } from "./bucket";
import { addToCount, difference, ordinalOf } from "./entry";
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

/** Lists the keys whose guess was wrong, or that are too long to check here, and returns how many there are. */
function checkGuesses(table: Table, from: u32, to: u32, origin: usize): u32 {
  const lengthOffset = table.lengthOffset;
  let pending: u32 = 0;
  let key: usize = STAGE_AT;
  for (let position = from; position < to; position++) {
    const length = keyEnd(position, origin) - key;
    // For ABSENT this is a byte of the masks, which reads as LONG_LENGTH.
    const field = batchEntry(position) + lengthOffset;
    let wrong: u32 = 1;
    if (length < <usize>LONG_LENGTH)
      wrong = (<u32>load<u8>(field) ^ <u32>length) | inline.always(difference(field + 1, key, length));
    store<u32>(pending << 2, position, PENDING_AT);
    pending += <u32>(wrong !== 0);
    key += length;
  }
  return pending;
}

/** Returns `to`, or the position of a key that found no room. */
function probePending(table: Table, operation: u32, pending: u32, from: u32, to: u32, origin: usize): u32 {
  for (let next: u32 = 0; next < pending; next++) {
    const position = load<u32>(next << 2, PENDING_AT);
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
  return to;
}

function countEntries(from: u32, to: u32): void {
  for (let position = from; position < to; position++) {
    addToCount(batchEntry(position), load<f64>(position << 3, AMOUNTS_AT));
  }
}

function reportOrdinals(from: u32, to: u32): void {
  for (let position = from; position < to; position++) {
    const entry = batchEntry(position);
    store<i32>(position << 2, ordinalOf(entry) | (NO_ORDINAL * <i32>(entry === ABSENT)), ORDINALS_AT);
  }
}

/**
 * Applies `operation` to the keys from position `from` up to `to`, in order, and leaves each one's ordinal.
 * The stage starts with the first of them, which is `start` bytes into its batch.
 * Returns `to`, or the position of a key that found no room.
 */
export function runBatch(table: Table, operation: u32, from: u32, to: u32, start: usize): u32 {
  const origin = <usize>STAGE_AT - start;
  hashKeys(from, to, origin);
  const isLarge = outgrowsCache(table);
  if (isLarge) touchBuckets(table, from, to);
  guessEntries(table, from, to);
  if (isLarge) touchEntries(table, from, to);
  const done = probePending(table, operation, checkGuesses(table, from, to, origin), from, to, origin);
  if (operation === COUNT) countEntries(from, done);
  reportOrdinals(from, done);
  checkInvariants(table);
  return done;
}
