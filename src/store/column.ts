const CHUNK_BITS = 13;
const CHUNK_LENGTH = 1 << CHUNK_BITS;
const IN_CHUNK = CHUNK_LENGTH - 1;
/** Stands for `undefined` in a chunk of integers. */
const UNSET = -(2 ** 31);

/** Integers take half the room in a typed array, and the collector never reads them. */
type Chunk = unknown[] | Int32Array;

function fitsIntegers(value: unknown): value is number {
  return typeof value === "number" && Object.is(value | 0, value) && value !== UNSET;
}

/**
 * JavaScript values by ordinal. In chunks, because one array ends near 2^27 elements and is copied
 * whenever it grows, and because a chunk that is never written costs nothing.
 */
export class Column {
  #chunks: (Chunk | undefined)[] = [[]];

  get(ordinal: number): unknown {
    const chunk = this.#chunks[ordinal >> CHUNK_BITS];
    if (Array.isArray(chunk)) return chunk[ordinal & IN_CHUNK];
    const integer = chunk?.[ordinal & IN_CHUNK];
    return integer === UNSET ? undefined : integer;
  }

  set(ordinal: number, value: unknown): void {
    const chunk = this.#chunks[ordinal >> CHUNK_BITS];
    const index = ordinal & IN_CHUNK;
    if (Array.isArray(chunk)) {
      // Only the first chunk grows, so that a tiny collection stays tiny.
      while (chunk.length < index) chunk.push(undefined);
      chunk[index] = value;
    } else if (chunk !== undefined && (value === undefined || fitsIntegers(value))) {
      chunk[index] = value ?? UNSET;
    } else {
      this.#makeChunkFor(ordinal >> CHUNK_BITS, value)[index] = value;
    }
  }

  unset(ordinal: number): void {
    if (this.get(ordinal) !== undefined) this.set(ordinal, undefined);
  }

  /** Adds a chunk, or replaces one of integers with one that takes anything. */
  #makeChunkFor(number: number, value: unknown): Record<number, unknown> {
    const chunks = this.#chunks;
    const chunk = fitsIntegers(value)
      ? new Int32Array(CHUNK_LENGTH).fill(UNSET)
      : new Array<unknown>(CHUNK_LENGTH).fill(undefined);
    if (chunks[number] !== undefined) {
      for (let index = 0; index < CHUNK_LENGTH; index++) chunk[index] = this.get((number << CHUNK_BITS) + index);
    }
    while (chunks.length < number) chunks.push(undefined);
    chunks[number] = chunk;
    return chunk;
  }

  /** Drops `holes`, given in ascending order, from a column of `ordinals` values. */
  closeHoles(holes: Uint32Array, ordinals: number): void {
    for (let from = holes[0] as number, passed = 0; from < ordinals; from++) {
      if (holes[passed] === from) {
        passed++;
        continue;
      }
      const value = this.get(from);
      if (value === undefined) continue;
      this.set(from, undefined);
      this.set(from - passed, value);
    }
    this.#chunks.length = Math.min(this.#chunks.length, ((ordinals - holes.length) >> CHUNK_BITS) + 1);
  }

  clone(): Column {
    const copy = new Column();
    copy.#chunks = this.#chunks.map((chunk) => chunk?.slice());
    return copy;
  }
}
