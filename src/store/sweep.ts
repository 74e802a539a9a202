// Dropping many of a map's keys at once. Deleting each would cost a hash and a cache miss.

import { NO_ORDINAL } from "../../assembly/abi.js";
import * as HEADER from "../../assembly/header.js";
import type { Entries } from "./entries.js";

/** Where the entries start. An entry's distance from there stays the same until the next sweep. */
export function originOf({ table }: Entries): number {
  return table.field(HEADER.ENTRIES);
}

/**
 * For a map of integers that has had no deletion. It keeps the `kept` keys whose values are `least` or more, and gives
 * each the value that `renumber` makes of its own. `follow` is part of the change.
 */
export function sweep(
  entries: Entries,
  least: number,
  kept: number,
  renumber: (value: number) => number,
  follow: () => void,
): void {
  const { table } = entries;
  table.settle();
  const holes = new Uint32Array(table.ordinals - kept);
  for (let ordinal = 0, found = 0, entry = originOf(entries); found < holes.length; ordinal++) {
    if (table.integerOf(entry) < least) holes[found++] = ordinal;
    entry = table.keyEnd(entry);
  }
  // If the stack overflows, it goes on from here.
  let offset = 0;
  const used = table.field(HEADER.USED);
  entries.compact(true, holes, () => {
    const [{ view }, origin] = [table.memory, originOf(entries)];
    while (offset < used) {
      const entry = origin + offset;
      const [value, next] = [table.integerOf(entry), table.keyEnd(entry) - origin];
      if (value < least) view.setInt32(entry, NO_ORDINAL, true);
      else table.setInteger(entry, renumber(value));
      offset = next;
    }
    follow();
  });
}
