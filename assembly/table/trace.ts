// Following a stored entry's hash to its slot, with no comparison of keys.

import { firstSlot, hasOverflowed, laterSlots, offsetIn, slotsWith, tagOf } from "./bucket";
import { headerBytes, lengthOf } from "./entry";
import { hashOf } from "./hash";
import { Table } from "./table";

/** Where the last trace ended. WebAssembly functions here return one value. */
export let tracedBucket: usize = 0;
export let tracedSlot: u32 = 0;

/** The buckets that a lookup of `entry` reads, plus the other keys that it compares; 0 if it would miss. */
export function trace(table: Table, entry: usize): u32 {
  const length = lengthOf(table, entry);
  const hash = hashOf(entry + headerBytes(table, length), length);
  const tag = tagOf(hash);
  let bucket = table.home(hash);
  let strangers: u32 = 0;
  let step: u32 = 0;
  while (true) {
    step++;
    for (let slots = slotsWith(bucket, tag); slots; slots = laterSlots(slots)) {
      if (table.entries + offsetIn(bucket, firstSlot(slots)) === entry) {
        tracedBucket = bucket;
        tracedSlot = firstSlot(slots);
        return step + strangers;
      }
      strangers++;
    }
    if (!hasOverflowed(bucket, tag)) return 0;
    bucket = table.after(bucket, step);
  }
}
