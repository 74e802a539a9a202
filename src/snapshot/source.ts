// The bytes that a program hands over, as chunks.

import { describeType } from "../keys/describe.js";

/** A chunk is read before the next is asked for, so a source may reuse its buffer. */
export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
/** What is used of a `ReadableStream`, which a project with neither the DOM's types nor Node's cannot name. */
interface WebStream {
  getReader(): {
    read(): Promise<{ done: false; value: Uint8Array } | { done: true }>;
    cancel(): Promise<void>;
    releaseLock(): void;
  };
}
type Bytes = Chunks | WebStream;
/** Bytes, or a function that opens them. */
export type Source = Bytes | (() => Bytes | Promise<Bytes>);

/** Refuses a wrong source at once, unless it is a function, and reads nothing until it is iterated. */
export function chunksFrom(caller: string, source: Source): AsyncIterable<Uint8Array> {
  if (typeof source !== "function") checkBytes(caller, source);
  return {
    async *[Symbol.asyncIterator]() {
      const bytes = typeof source === "function" ? checkBytes(caller, await source()) : source;
      for await (const chunk of "getReader" in bytes ? chunksOf(bytes) : bytes) {
        if (!ArrayBuffer.isView(chunk)) {
          throw new TypeError(`${caller}: the source must give Uint8Array chunks, not ${describeType(chunk)}`);
        }
        yield new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
      }
    },
  };
}

function checkBytes(caller: string, bytes: Bytes): Bytes {
  const isObject = typeof bytes === "object" && bytes !== null && !ArrayBuffer.isView(bytes);
  if (isObject && (Symbol.asyncIterator in bytes || Symbol.iterator in bytes || "getReader" in bytes)) return bytes;
  throw new TypeError(`${caller}: the source must be a stream or an iterable of chunks, not ${describeType(bytes)}`);
}

/** Safari's streams are not iterable. */
async function* chunksOf(stream: WebStream): AsyncGenerator<Uint8Array> {
  const reader = stream.getReader();
  try {
    for (let read = await reader.read(); !read.done; read = await reader.read()) yield read.value;
  } finally {
    // On a stream that has failed, this repeats the error that is already on its way.
    await reader.cancel().catch(() => {});
    reader.releaseLock();
  }
}
