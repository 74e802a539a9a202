// Looking at the first bytes of a stream without losing them.

import type { Chunks } from "../input.js";

export function concat(a: Uint8Array, b: Uint8Array): Uint8Array {
  const joined = new Uint8Array(a.length + b.length);
  joined.set(a);
  joined.set(b, a.length);
  return joined;
}

/** `mark` has one character for each byte. */
export function startsWith(bytes: Uint8Array, mark: string): boolean {
  return bytes.length >= mark.length && couldStartWith(bytes, mark);
}

export function couldStartWith(bytes: Uint8Array, mark: string): boolean {
  return bytes.subarray(0, mark.length).every((byte, i) => byte === mark.charCodeAt(i));
}

/** The same bytes, with a first chunk that is `enough` or else is all there is. */
export async function* withHead(chunks: Chunks, enough: (head: Uint8Array) => boolean): AsyncGenerator<Uint8Array> {
  let head: Uint8Array | undefined = new Uint8Array(0);
  for await (const chunk of chunks) {
    if (head === undefined) {
      yield chunk;
    } else if (head.length === 0 && enough(chunk)) {
      head = undefined;
      yield chunk;
    } else {
      head = concat(head, chunk);
      if (!enough(head)) continue;
      yield head;
      head = undefined;
    }
  }
  if (head !== undefined) yield head;
}
