// The inflater of Node, Bun and Deno. It works on another thread while this one scans.

import type { Inflater } from "./inflater.js";

/** Each chunk of output costs a round trip between the threads. */
const OUTPUT_BYTES = 128 * 1024;

/** zlib goes on from member to member by itself, and ends its output at a zero byte between them. */
export const inflate: Inflater = async function* (compressed) {
  // Loading it takes time, which input that is not gzip need not pay.
  const gunzip = process.getBuiltinModule("node:zlib").createGunzip({ chunkSize: OUTPUT_BYTES });
  let lastChunk: Uint8Array = new Uint8Array(0);
  let bytesGiven = 0;
  const bytesLeft = (): number => bytesGiven - gunzip.bytesWritten;

  async function pump(): Promise<void> {
    while (bytesLeft() === 0 && !gunzip.destroyed) {
      const chunk = await compressed.read();
      if (chunk === undefined) return void gunzip.end();
      lastChunk = chunk;
      bytesGiven += chunk.length;
      await new Promise((resolve) => gunzip.write(chunk, resolve));
    }
  }

  pump().catch((error) => gunzip.destroy(error));
  for await (const output of gunzip) yield new Uint8Array(output.buffer, output.byteOffset, output.length);
  compressed.unread(lastChunk.subarray(lastChunk.length - bytesLeft()));
};
