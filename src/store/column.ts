import { pinHiddenClass } from "../engine/hidden-classes.js";

const CHUNK_BITS = 13;
const CHUNK_LENGTH = 1 << CHUNK_BITS;
const IN_CHUNK = CHUNK_LENGTH - 1;

/**
 * JavaScript values by ordinal. In chunks, because one array ends near 2^27 elements and is copied
 * whenever it grows, and because a chunk that is never written costs nothing.
 */
export class Column {
  /** Only the first chunk grows, so that a tiny collection stays tiny. */
  private first: unknown[] = [undefined, undefined, undefined, undefined, undefined, undefined, undefined, undefined];
  private chunks: (unknown[] | undefined)[] | undefined = undefined;

  static {
    pinHiddenClass(new Column());
  }

  get(ordinal: number): unknown {
    if (ordinal < CHUNK_LENGTH) return this.first[ordinal];
    const chunk = this.chunks === undefined ? undefined : this.chunks[ordinal >> CHUNK_BITS];
    return chunk === undefined ? undefined : chunk[ordinal & IN_CHUNK];
  }

  set(ordinal: number, value: unknown): void {
    if (ordinal < this.first.length) this.first[ordinal] = value;
    else this.setFurther(ordinal, value);
  }

  private setFurther(ordinal: number, value: unknown): void {
    const { first } = this;
    const chunk = this.chunks?.[ordinal >> CHUNK_BITS];
    if (chunk !== undefined) {
      chunk[ordinal & IN_CHUNK] = value;
    } else if (value !== undefined && ordinal < CHUNK_LENGTH) {
      while (first.length < ordinal) first.push(undefined);
      first.push(value);
    } else if (value !== undefined) {
      this.chunks ??= [];
      while (this.chunks.length < ordinal >> CHUNK_BITS) this.chunks.push(undefined);
      this.chunks[ordinal >> CHUNK_BITS] = new Array(CHUNK_LENGTH).fill(undefined);
      this.setFurther(ordinal, value);
    }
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
    copy.first = this.first.slice();
    copy.chunks = this.chunks?.map((chunk) => chunk?.slice());
    return copy;
  }
}
