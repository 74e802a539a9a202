import type { Chunk } from "../input/chunk.js";

/** What a query keeps of each group beside its key and its count, in arrays that the group's number indexes. */
export interface Aggregate {
  /** About how much memory it would fill with so many groups. */
  bytesFor(groups: number): number;
  /** `groups` has each row's group, or a negative number. Those from `known` up to `size` are new, in order. */
  update(chunk: Chunk, groups: Int32Array, known: number, size: number): void;
}

type NumberArray = Float64Array | Int32Array | Uint8Array;

/** An array with room for `size` groups that starts as `array` does, and has `initial` for the new ones. */
export function grown<Numbers extends NumberArray>(
  array: Numbers,
  known: number,
  size: number,
  initial: number,
): Numbers {
  if (size < array.length) return array.fill(initial, known, size) as Numbers;
  // Pages that are never touched cost nothing.
  const longer = new (array.constructor as new (length: number) => Numbers)(4 * size);
  longer.set(array.subarray(0, known));
  return longer.fill(initial, known, size) as Numbers;
}

/** Smaller states stay in the processor's cache. */
const CACHED_NUMBERS = 32 * 1024;

/** Loads that do not wait on each other overlap their cache misses, which a longer loop's would not. */
export function prefetch(state: Float64Array, stride: number, groups: Int32Array, count: number, size: number): void {
  if (stride * size < CACHED_NUMBERS) return;
  let sum = 0;
  for (let row = 0; row < count; row++) {
    const at = stride * Math.max(0, groups[row] as number);
    // A group's numbers may span two cache lines.
    sum += (state[at] as number) + (state[at + stride - 1] as number);
  }
  // `grown` leaves spare room, and a sum that is kept cannot be optimized away.
  state[stride * size] = sum;
}

/** One number for each group, taken from its first row. */
export class FirstOfGroup implements Aggregate {
  numbers: Float64Array = new Float64Array(0);
  readonly #numberOf: (chunk: Chunk, row: number) => number;

  constructor(numberOf: (chunk: Chunk, row: number) => number) {
    this.#numberOf = numberOf;
  }

  /** While the array grows, it has a twin. */
  bytesFor(groups: number): number {
    return 16 * groups;
  }

  update(chunk: Chunk, groups: Int32Array, known: number, size: number): void {
    if (known < size) this.numbers = grown(this.numbers, known, size, 0);
    for (let row = 0, next = known; next < size; row++)
      if (groups[row] === next) this.numbers[next++] = this.#numberOf(chunk, row);
  }
}
