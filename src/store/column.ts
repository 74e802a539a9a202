const CHUNK_BITS = 13;
const CHUNK_LENGTH = 1 << CHUNK_BITS;
const IN_CHUNK = CHUNK_LENGTH - 1;

/**
 * JavaScript values by ordinal. In chunks, because one array ends near 2^27 elements and is copied
 * whenever it grows, and because a chunk that is never written costs nothing.
 */
export class Column {
  #chunks: (unknown[] | undefined)[] = [[]];

  get(ordinal: number): unknown {
    return this.#chunks[ordinal >> CHUNK_BITS]?.[ordinal & IN_CHUNK];
  }

  set(ordinal: number, value: unknown): void {
    const chunk = this.#chunks[ordinal >> CHUNK_BITS] ?? this.#addChunk(ordinal >> CHUNK_BITS);
    const index = ordinal & IN_CHUNK;
    // Only the first chunk grows, so that a tiny collection stays tiny.
    while (chunk.length < index) chunk.push(undefined);
    chunk[index] = value;
  }

  unset(ordinal: number): void {
    if (this.get(ordinal) !== undefined) this.set(ordinal, undefined);
  }

  #addChunk(number: number): unknown[] {
    const chunk = new Array<unknown>(CHUNK_LENGTH).fill(undefined);
    while (this.#chunks.length < number) this.#chunks.push(undefined);
    this.#chunks[number] = chunk;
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
