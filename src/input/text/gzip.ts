// A gzip file is one or more members, each of which may be followed by zero bytes. The standard
// DecompressionStream refuses whatever follows the first member, and does not say where that ended.

import { type Chunks, TrailingData, Unreadable } from "../input.js";
import { startsWith, withHead } from "./head.js";
import type { Compressed } from "./inflaters/inflater.js";
// In dist/ this import is "#inflater", which package.json points at pako where there is no node:zlib.
import { inflate } from "./inflaters/zlib.js";

const GZIP_MARK = "\x1f\x8b";

/** The bytes, inflated if they are gzip. */
export async function* gunzipped(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const rest = withHead(chunks, (head) => head.length >= GZIP_MARK.length || (head.length > 0 && head[0] !== 0x1f));
  try {
    const head = (await rest.next()).value as Uint8Array;
    if (startsWith(head, GZIP_MARK)) {
      yield* inflateAll(new Members(head, rest));
    } else {
      yield head;
      yield* rest;
    }
  } finally {
    await rest.return(undefined);
  }
}

async function* inflateAll(members: Members): AsyncGenerator<Uint8Array> {
  try {
    while (await members.skipPadding()) yield* inflate(members);
  } catch (cause) {
    const { sourceFailure } = members;
    if (sourceFailure) throw sourceFailure.error;
    // Both inflaters have zlib's messages. The first member's header was checked, so this is where another would be.
    if (!members.hasJunk && !/incorrect header check/.test(`${cause}`)) {
      throw new Unreadable("the gzip data is cut off or damaged", { cause });
    }
    throw new TrailingData("bytes that are not gzip follow the gzip data, as if something was appended", { cause });
  }
}

/** The part of a gzip file that has not been inflated yet. */
class Members implements Compressed {
  /** What the source threw, which must not pass for damage to the data. */
  sourceFailure: { error: unknown } | undefined = undefined;
  hasJunk: boolean = false;
  readonly #source: AsyncIterator<Uint8Array>;
  #unread: Uint8Array | undefined;

  constructor(head: Uint8Array, source: AsyncIterator<Uint8Array>) {
    this.#unread = head;
    this.#source = source;
  }

  async read(): Promise<Uint8Array | undefined> {
    let chunk = this.#unread;
    this.#unread = undefined;
    try {
      while (chunk === undefined || chunk.length === 0) {
        const { done, value } = await this.#source.next();
        if (done) return undefined;
        chunk = value;
      }
      return chunk;
    } catch (error) {
      this.sourceFailure = { error };
      throw error;
    }
  }

  unread(bytes: Uint8Array): void {
    this.#unread = bytes;
  }

  /** Returns whether anything follows the zeros. */
  async skipPadding(): Promise<boolean> {
    for (let chunk = await this.read(); chunk !== undefined; chunk = await this.read()) {
      const start = chunk.findIndex((byte) => byte !== 0);
      if (start < 0) continue;
      this.unread(chunk.subarray(start));
      this.hasJunk = chunk[start] !== 0x1f;
      return true;
    }
    return false;
  }
}
