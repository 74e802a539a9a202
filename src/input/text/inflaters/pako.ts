// The inflater of browsers and Cloudflare Workers.

import { Z_BUF_ERROR, Z_NO_FLUSH, Z_OK, Z_STREAM_END, ZStream, zlibInflate, zlibInflateInit2 } from "pako";
import type { Inflater } from "./inflater.js";

const OUTPUT_BYTES = 64 * 1024;
/** The largest window, 2^15 bytes, plus 16 to ask for a gzip header and its checksum. */
const GZIP_WINDOW_BITS = 15 + 16;

/** Takes one member. */
export const inflate: Inflater = async function* (compressed) {
  const stream = new ZStream();
  zlibInflateInit2(stream, GZIP_WINDOW_BITS);
  stream.output = new Uint8Array(OUTPUT_BYTES);

  for (let chunk = await compressed.read(); chunk !== undefined; chunk = await compressed.read()) {
    stream.input = chunk;
    stream.next_in = 0;
    stream.avail_in = chunk.length;
    do {
      stream.next_out = 0;
      stream.avail_out = OUTPUT_BYTES;
      const status = zlibInflate(stream, Z_NO_FLUSH);
      // Z_BUF_ERROR only asks for more input.
      if (status !== Z_OK && status !== Z_BUF_ERROR && status !== Z_STREAM_END) throw new Error(stream.msg);
      if (stream.next_out > 0) yield stream.output.subarray(0, stream.next_out);
      if (status === Z_STREAM_END) return compressed.unread(chunk.subarray(stream.next_in));
    } while (stream.avail_out === 0);
  }
  throw new Error("unexpected end of file");
};
