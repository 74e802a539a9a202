// The orders in which groups come out. Ties are always in the order first seen.

import { rank } from "../collections/ranking.js";
import type { Store } from "../store/store.js";
import type { Comparison } from "./runs.js";

export interface Order {
  /** About what it takes for each group. */
  readonly bytes: number;
  /** The entries of the groups in memory, in order. Those past `limit` need not be there. */
  sort(groups: Store, limit: number): Uint32Array;
  /** The same order, for the rows that are made of them. */
  readonly compare?: Comparison;
}

export const FIRST_SEEN: Order = {
  bytes: 4,
  sort(groups, limit) {
    const cursor = groups.cursor();
    return new Uint32Array(Math.min(groups.size, limit)).map(() => cursor.next());
  },
};

export const MOST_COMMON: Order = {
  bytes: 12,
  sort: rank,
  compare: (a, b) => (b.chunk.keys.amounts[b.row] as number) - (a.chunk.keys.amounts[a.row] as number),
};
