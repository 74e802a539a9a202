// What a query keeps of each group beside its key and its count.

import type { Chunk } from "../input/chunk.js";

export interface Aggregate {
  /** About how much memory it would fill with so many groups, apart from its numbers in the `GroupState`. */
  bytesFor?(groups: number): number;
  /** `groups` has each row's group, or -1. Those from `known` up to `size` are new, in order. */
  update(chunk: Chunk, groups: Int32Array, known: number, size: number): void;
}

/** Smaller states stay in the processor's cache. */
const CACHED_NUMBERS = 32 * 1024;
/** So that every index is a 32-bit integer. */
const MAX_NUMBERS = 2 ** 31 - 2 ** 20;

/**
 * The numbers of all of a table's aggregates. Those of one group lie side by side, so a row misses the cache once.
 * They start as 0. Group -1 has numbers too, which mean nothing, so that a loop need not skip the rows with no group.
 */
export class GroupState {
  numbers: Float64Array = new Float64Array(0);
  /** How many each group has. */
  stride: number = 0;
  /** Never read: see `prefetch`. */
  touched: number = Number.NaN;

  /** Gives each group so many more, before there is any. Returns their offset. */
  addFields(count: number): number {
    this.stride += count;
    return this.stride - count;
  }

  indexOf(group: number, offset: number): number {
    return Math.imul(group + 1, this.stride) + offset;
  }

  /** While the array grows, it has a twin. */
  bytesFor(groups: number): number {
    return this.stride * groups > MAX_NUMBERS ? Infinity : 16 * this.stride * groups;
  }

  /** Makes room for the groups from `known` up to `size`. */
  grow(known: number, size: number): void {
    const [from, to] = [known === 0 ? 0 : this.indexOf(known, 0), this.indexOf(size, 0)];
    if (to > this.numbers.length) {
      // Pages that are never touched cost nothing.
      const longer = new Float64Array(Math.min(4 * to, 2 ** 31));
      longer.set(this.numbers.subarray(0, from));
      this.numbers = longer;
    }
    // A page that is read before it is written faults twice, so fresh ones are filled too.
    this.numbers.fill(0, from, to);
  }

  /** Loads that do not wait on each other overlap their cache misses, which a longer loop's would not. */
  prefetch(groups: Int32Array, count: number, size: number): void {
    const { numbers, stride } = this;
    if (stride * size < CACHED_NUMBERS) return;
    let sum = 0;
    for (let row = 0; row < count; row++) {
      const at = Math.imul((groups[row] as number) + 1, stride);
      // A group's numbers may span two cache lines.
      sum += (numbers[at] as number) + (numbers[at + stride - 1] as number);
    }
    // A sum that is kept cannot be optimized away.
    this.touched = sum;
  }
}

/** One number for each group, taken from its first row. */
export class FirstOfGroup implements Aggregate {
  readonly #state: GroupState;
  readonly #offset: number;
  readonly #numberOf: (chunk: Chunk, row: number) => number;

  constructor(state: GroupState, numberOf: (chunk: Chunk, row: number) => number) {
    this.#state = state;
    this.#offset = state.addFields(1);
    this.#numberOf = numberOf;
  }

  of(group: number): number {
    return this.#state.numbers[this.#state.indexOf(group, this.#offset)] as number;
  }

  update(chunk: Chunk, groups: Int32Array, known: number, size: number): void {
    const state = this.#state;
    for (let row = 0, next = known; next < size; row++)
      if (groups[row] === next) state.numbers[state.indexOf(next++, this.#offset)] = this.#numberOf(chunk, row);
  }
}
