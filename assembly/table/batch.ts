// Operations on a batch of data keys, in stages, so that cache misses overlap.

import {
  ABSENT,
  AMOUNTS_AT,
  ASK_NEVER,
  COUNT,
  ENDS_AT,
  FIND,
  NO_ORDINAL,
  NO_ROOM,
  ORDINALS_AT,
  STAGE_AT,
} from "../abi";
import { addToCount, ordinalOf } from "./entry";
import { hashOf } from "./hash";
import { checkInvariants } from "./invariants";
import { batchHash, outgrowsCache, setBatchHash, touchBuckets, touchEntries } from "./prefetch";
import { appendHashed, probe } from "./probe";
import { Table } from "./table";

function keyEnd(position: u32, origin: usize): usize {
  return origin + load<usize>(position << 2, ENDS_AT);
}

function hashKeys(from: u32, to: u32, origin: usize): void {
  let key: usize = STAGE_AT;
  for (let position = from; position < to; position++) {
    const end = keyEnd(position, origin);
    setBatchHash(position, inline.always(hashOf(key, end - key)));
    key = end;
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
  if (outgrowsCache(table)) {
    touchBuckets(table, from, to);
    touchEntries(table, from, to);
  }
  let key: usize = STAGE_AT;
  let position = from;
  for (; position < to; position++) {
    const end = keyEnd(position, origin);
    const hash = batchHash(position);
    let entry = inline.always(probe(table, key, end - key, hash, ASK_NEVER));
    if (entry === ABSENT && operation !== FIND) {
      entry = inline.always(appendHashed(table, key, end - key, hash));
      if (entry === NO_ROOM) break;
    }
    if (operation === COUNT) addToCount(entry, load<f64>(position << 3, AMOUNTS_AT));
    store<i32>(position << 2, entry === ABSENT ? NO_ORDINAL : ordinalOf(entry), ORDINALS_AT);
    key = end;
  }
  checkInvariants(table);
  return position;
}
