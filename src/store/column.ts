import { pinHiddenClass } from "../engine/hidden-classes.js";

const CHUNK_BITS = 13;
const CHUNK_LENGTH = 1 << CHUNK_BITS;
const IN_CHUNK = CHUNK_LENGTH - 1;

/**
 * JavaScript values by ordinal. In chunks, because one array ends near 2^27 elements and is copied
 * whenever it grows, and because a chunk that is never written costs nothing.
 */
export class Column {
  /** Only the first chunk grows, so that a small collection stays small. */
  private chunks: (unknown[] | undefined)[] = [[undefined, undefined, undefined, undefined]];

  static {
    pinHiddenClass(new Column());
  }

  get(ordinal: number): unknown {
    return this.chunks[ordinal >> CHUNK_BITS]?.[ordinal & IN_CHUNK];
  }

  set(ordinal: number, value: unknown): void {
    const chunk = this.chunks[ordinal >> CHUNK_BITS];
    if (chunk !== undefined && (ordinal & IN_CHUNK) <= chunk.length) chunk[ordinal & IN_CHUNK] = value;
    else if (value !== undefined) this.extend(ordinal, value);
  }

  private extend(ordinal: number, value: unknown): void {
    const { chunks } = this;
    while (chunks.length < ordinal >> CHUNK_BITS) chunks.push(undefined);
    const chunk = chunks[ordinal >> CHUNK_BITS] ?? new Array(CHUNK_LENGTH).fill(undefined);
    while (chunk.length < (ordinal & IN_CHUNK)) chunk.push(undefined);
    chunk[ordinal & IN_CHUNK] = value;
    chunks[ordinal >> CHUNK_BITS] = chunk;
  }

  /** A copy of the first `ordinals` values, less `holes`, which are in ascending order. */
  without(holes: Uint32Array, ordinals: number): Column {
    const copy = new Column();
    for (let from = 0, passed = 0; from < ordinals; from++) {
      if (holes[passed] === from) passed++;
      else copy.set(from - passed, this.get(from));
    }
    return copy;
  }

  clone(): Column {
    const copy = new Column();
    copy.chunks = this.chunks.map((chunk) => chunk?.slice());
    return copy;
  }
}
