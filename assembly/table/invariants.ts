// The checks behind the numbered invariants in table.ts. Release builds drop them.

import { BUCKET_BYTES, KEYS_PER_BUCKET, OVERRUN_BYTES } from "../abi";
import { EMPTY, SLOTS, slotsWith } from "./bucket";
import { isHole, ordinalOf, sizeOf } from "./entry";
import { invariantBroken } from "./host";
import { Table } from "./table";
import { trace } from "./trace";

/** A check reads the whole table, so larger ones are checked less often. */
const ALWAYS_CHECKED: u32 = 128;
let changesUnchecked: u32 = 0;

export function checkInvariants(table: Table): void {
  if (!CHECK_INVARIANTS) return;
  if (table.ordinals > ALWAYS_CHECKED && ++changesUnchecked < table.ordinals / 4) return;
  changesUnchecked = 0;

  let offset: usize = 0;
  let live: u32 = 0;
  for (let ordinal: u32 = 0; ordinal < table.ordinals; ordinal++) {
    const entry = table.entries + offset;
    if (offset >= table.used) invariantBroken(2);
    offset += sizeOf(table, entry);
    if (isHole(entry)) continue;
    live++;
    if (<u32>ordinalOf(entry) !== ordinal) invariantBroken(2);
    if (trace(table, entry) === 0) invariantBroken(4);
  }
  if (live + table.holes !== table.ordinals) invariantBroken(2);
  if (offset !== table.used) invariantBroken(1);
  if (table.entries + offset + OVERRUN_BYTES > table.index + table.capacity) invariantBroken(1);
  if (table.ordinals > (table.mask + 1) * KEYS_PER_BUCKET) invariantBroken(3);

  let filled: u32 = 0;
  for (let bucket = table.index; bucket < table.entries; bucket += BUCKET_BYTES) {
    filled += SLOTS - popcnt(slotsWith(bucket, EMPTY));
  }
  if (filled !== live) invariantBroken(5);
}
