import { type Chunks, chunksOf, Unreadable } from "../input.js";
import { startsWith, withHead } from "./head.js";

const GZIP_MARK = "\x1f\x8b";
/** Gzip expands up to a thousandfold, and a runtime may inflate all of a chunk before it gives out any. */
const PIECE_BYTES = 64 * 1024;

/** The bytes, inflated if they are gzip. */
export async function* gunzipped(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const rest = withHead(chunks, (head) => head.length >= GZIP_MARK.length || (head.length > 0 && head[0] !== 0x1f));
  try {
    const head = (await rest.next()).value as Uint8Array;
    if (startsWith(head, GZIP_MARK)) {
      yield* inflate(head, rest);
    } else {
      yield head;
      yield* rest;
    }
  } finally {
    await rest.return(undefined);
  }
}

async function* inflate(head: Uint8Array, rest: Chunks): AsyncGenerator<Uint8Array> {
  const { readable, writable } = new DecompressionStream("gzip");
  const writer = writable.getWriter();
  let sourceFailure: { error: unknown } | undefined;

  async function* compressed(): AsyncGenerator<Uint8Array> {
    try {
      yield head;
      yield* rest;
    } catch (error) {
      sourceFailure = { error };
      throw error;
    }
  }

  async function pump(): Promise<void> {
    for await (const chunk of compressed()) {
      for (let at = 0; at < chunk.length; at += PIECE_BYTES) {
        // Node's `desiredSize` counts chunks as if they were bytes, so wait for each.
        await writer.write(new Uint8Array(chunk.subarray(at, at + PIECE_BYTES)));
      }
    }
    await writer.close();
  }

  // Any failure here also fails the reading side, which reports it.
  pump()
    .catch((error) => writer.abort(error))
    .catch(() => {});
  try {
    yield* chunksOf(readable);
  } catch (cause) {
    throw sourceFailure ? sourceFailure.error : new Unreadable("the gzip data is cut off or damaged", { cause });
  }
}
