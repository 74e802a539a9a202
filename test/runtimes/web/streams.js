// Where keywise/stream leans on what differs between runtimes: inflaters, decoders and the number of memories.

import { countStream, uniqueStream } from "keywise/stream";
import { runChecks } from "./checks.js";

const DAMAGED = "the gzip data is cut off or damaged";
const CHUNK_SIZES = [1, 2, 7, 21, 22, 23, Infinity];
/** Chromium allows about 125 memories. */
const STREAMS = 200;

const range = (length, make) => Array.from({ length }, (_, i) => make(i));
const utf8 = (text) => new TextEncoder().encode(text);
const zeros = (length) => new Uint8Array(length);
const joined = async (...parts) => new Uint8Array(await new Blob(parts).arrayBuffer());

async function gzip(text) {
  const stream = new Blob([text]).stream().pipeThrough(new CompressionStream("gzip"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** Gives every chunk in the same buffer, as a source may. */
function* chunked(bytes, size) {
  const buffer = new Uint8Array(Math.min(size, bytes.length));
  for (let at = 0; at < bytes.length; at += size) {
    const chunk = bytes.subarray(at, at + size);
    buffer.set(chunk);
    yield buffer.subarray(0, chunk.length);
    buffer.fill(0x22);
  }
}

/** The distinct outcomes, each the counts as text or an error without its place, over all files and chunk sizes. */
async function outcomes(files, options) {
  const seen = new Set();
  for (const file of files) {
    for (const size of CHUNK_SIZES) {
      const counting = countStream(chunked(file, size), options).then((counts) => [...counts].join(" "));
      seen.add(await counting.catch(({ message }) => message.replace(/^input, line \d+: /, "")));
    }
  }
  return [...seen];
}

/** Returns a function whose promise settles once it has been called `count` times. */
function barrier(count) {
  let open;
  let waiting = 0;
  const opened = new Promise((resolve) => (open = resolve));
  return () => {
    if (++waiting === count) open();
    return opened;
  };
}

/** Each gives what it got, then what is right. */
const CHECKS = {
  "gzip members": async () => {
    const [a, none] = [await gzip("a\n"), await gzip("")];
    return [await outcomes([await joined(a, a), await joined(none, a, none, a, none)]), ["a,2"]];
  },
  "gzip members with zero padding": async () => {
    const a = await gzip("a\n");
    const files = [1, 2, 512].flatMap((n) => [joined(a, zeros(n), a), joined(a, a, zeros(n))]);
    return [await outcomes(await Promise.all(files)), ["a,2"]];
  },
  "large gzip members": async () => {
    const member = await gzip(range(100_000, (i) => `${i % 50_000}\n`).join(""));
    const file = await joined(member, member, zeros(70_000), member, zeros(9));
    const results = [];
    for (const size of [member.length, 65_536, Infinity]) {
      const counts = await countStream(chunked(file, size));
      results.push([counts.size, counts.total(), counts.get("49999")]);
    }
    return [results, range(3, () => [50_000, 300_000, 6])];
  },
  "gzip cut off anywhere": async () => {
    const a = await gzip("a\n");
    const cuts = range(a.length - 1, (i) => a.subarray(0, i + 1));
    const files = cuts.flatMap((cut) => [joined(a, cut), joined(a, zeros(3), cut)]);
    return [await outcomes([...cuts.slice(1), ...(await Promise.all(files))]), [DAMAGED]];
  },
  "gzip that is damaged, or followed by other bytes": async () => {
    const a = await gzip("a\n");
    // The data, the checksum and the length.
    const broken = [11, a.length - 8, a.length - 4].map((at) => a.map((byte, i) => (i === at ? byte ^ 1 : byte)));
    const files = [...broken, "b", "b\nc\n"].flatMap((tail) => [joined(a, tail), joined(a, zeros(3), tail)]);
    const appended = "input: bytes that are not gzip follow the gzip data, as if something was appended";
    return [await outcomes([...broken, ...(await Promise.all(files))]), [DAMAGED, appended]];
  },
  "a source that fails between gzip members": async () => {
    const failure = new Error("the disk is gone");
    async function* failing() {
      yield await gzip("a\n");
      throw failure;
    }
    return [(await countStream(failing()).catch((error) => error)) === failure, true];
  },
  "windows-949": async () => [
    await outcomes([Uint8Array.of(0x8c, 0x63, 0xb9, 0xe6)], { encoding: "windows-949" }),
    ["똠방,1"],
  ],
  "a legacy character that is cut off": async () => [
    await outcomes([Uint8Array.of(0xb9, 0xe6, 0x8c)], { encoding: "windows-949" }),
    ["this is not valid EUC-KR; name the right encoding with `encoding`"],
  ],
  "counts that wait for each other": async () => {
    const allHaveStarted = barrier(STREAMS);
    async function* source(i) {
      yield utf8(i % 2 ? `n;key\n1;k${i}\n2;"k` : `{"key":"k${i}"}\n{"key":"k`);
      await allHaveStarted();
      // A long key makes the memory grow under the other streams.
      const last = "x".repeat(i % 50 > 47 ? 300_000 : 1);
      yield utf8(i % 2 ? `${i}"\n3;${last}\n` : `${i}"}\n{"key":"${last}"}\n`);
    }
    const counters = await Promise.all(range(STREAMS, (i) => countStream(source(i), { by: "key" })));
    return [counters.map((counts, i) => [counts.get(`k${i}`), counts.size]), range(STREAMS, () => [2, 2])];
  },
  "a chain of streams, each reading the last": async () => {
    let stream = chunked(utf8("a,b\n1,2\n3,4\n1,2\n5,6\n"), 5);
    for (let i = 0; i < STREAMS; i++) stream = uniqueStream(stream, { format: i % 2 ? "csv" : "lines" });
    const pieces = [];
    for await (const piece of stream) pieces.push(piece);
    return [await new Blob(pieces).text(), "a,b\n1,2\n3,4\n5,6\n"];
  },
};

export const streams = () => runChecks(CHECKS);
