/**
 * The time between two renumberings of a table. Cursors hold their epoch and the table holds only the
 * latest, so an abandoned cursor costs the table nothing, and a resumed one can follow the chain.
 */
export class Epoch {
  /** No cursor of this epoch or an earlier one has gone past this ordinal. */
  frontier: number;
  /** All entries before this one are holes. Taking the oldest key again and again would otherwise be quadratic. */
  firstOrdinal: number = 0;
  firstOffset: number = 0;
  next: Epoch | undefined = undefined;
  /** The ordinals that the renumbering removed, or `undefined` for all of them. */
  #removed: Uint32Array | undefined = undefined;

  constructor(frontier: number) {
    this.frontier = frontier;
  }

  /** Returns the epoch that follows the removal of `holes`, or with `undefined` of everything. */
  end(holes: Uint32Array | undefined): Epoch {
    this.firstOrdinal = 0;
    this.firstOffset = 0;
    const passed = holes === undefined ? this.frontier : countBelow(holes, this.frontier);
    // No cursor moves, so the chain need not grow.
    if (passed === 0) return this;
    this.#removed = holes?.slice(0, passed);
    this.next = new Epoch(this.frontier - passed);
    return this.next;
  }

  /** Where a cursor that was about to visit `ordinal` stands in the next epoch. */
  renumber(ordinal: number): number {
    return this.#removed === undefined ? 0 : ordinal - countBelow(this.#removed, ordinal);
  }
}

/** How many of `sorted` are less than `limit`. */
export function countBelow(sorted: ArrayLike<number>, limit: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] as number) < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
