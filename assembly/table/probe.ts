// Finding a key, and finding a slot for one.

import { ABSENT, ASK_ALWAYS, ASK_CALLER, ASK_NEVER, DIFFERENT, NO_ROOM, RESTART, SAME } from "../abi";
import {
  EMPTY,
  fillSlot,
  firstSlot,
  hasOverflowed,
  laterSlots,
  markOverflow,
  offsetIn,
  slotsWith,
  tagOf,
} from "./bucket";
import { headerBytes, holdsKey, lengthOf, writeEntry } from "./entry";
import { codeOf, isOpaque } from "./hash";
import { askEquals } from "./host";
import { Table } from "./table";

/** Whether one of the two is opaque and has the code of the other, which is data. */
function meetsAcrossTypes(table: Table, entry: usize, key: usize, length: usize): bool {
  const storedLength = lengthOf(table, entry);
  const stored = entry + headerBytes(table, storedLength);
  if (isOpaque(stored, storedLength) === isOpaque(key, length)) return false;
  return codeOf(stored, storedLength) === codeOf(key, length);
}

/** The one probe loop. Returns the entry or ABSENT, or RESTART if it may ask. */
export function probe(table: Table, key: usize, length: usize, hash: u32, ask: u32): usize {
  const tag = tagOf(hash);
  let bucket = table.home(hash);
  let step: u32 = 0;
  while (true) {
    for (let slots = slotsWith(bucket, tag); slots; slots = laterSlots(slots)) {
      const entry = table.entries + offsetIn(bucket, firstSlot(slots));
      if (inline.always(holdsKey(table, entry, key, length))) {
        if (ask !== ASK_ALWAYS) return entry;
      } else if (ask === ASK_NEVER || !meetsAcrossTypes(table, entry, key, length)) {
        continue;
      }
      if (ask === ASK_CALLER) return entry;
      // User code: it may throw, or change the table and so leave `bucket` stale.
      const answer = askEquals(entry);
      if (answer !== DIFFERENT) return answer === SAME ? entry : RESTART;
    }
    if (!hasOverflowed(bucket, tag)) return ABSENT;
    bucket = table.after(bucket, ++step);
  }
}

/** Files `offset` in the first bucket with an empty slot. */
export function place(table: Table, hash: u32, offset: usize): void {
  const tag = tagOf(hash);
  let bucket = table.home(hash);
  let slots = slotsWith(bucket, EMPTY);
  for (let step: u32 = 1; !slots; step++) {
    markOverflow(bucket, tag);
    bucket = table.after(bucket, step);
    slots = slotsWith(bucket, EMPTY);
  }
  fillSlot(bucket, firstSlot(slots), tag, offset);
}

/** Adds a key that is known to be absent. Returns its entry, or NO_ROOM. */
export function appendHashed(table: Table, key: usize, length: usize, hash: u32): usize {
  const size = headerBytes(table, length) + length;
  if (!table.hasRoomFor(size)) return NO_ROOM;
  const offset = table.used;
  const entry = table.entries + offset;
  inline.always(writeEntry(table, entry, key, length));
  inline.always(place(table, hash, offset));
  table.used = offset + size;
  table.ordinals++;
  return entry;
}
