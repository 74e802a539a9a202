// Keys of several fields differ as wholes, while each field has few values. Making a string costs more than all the
// rest of decoding, so the short ones that were last made are used again.

import { TEXT_END } from "../../assembly/key-format.js";
import type { Memory } from "../engine/key-bytes.js";
import { readWtf8 } from "./text.js";

const SLOT_BITS = 13;
const HIGH_BITS = 0x80808080 | 0;
/** 2^32 over the golden ratio, which spreads regular values evenly. */
const GOLDEN = 0x9e3779b9;

/** Four for each slot: the bytes of its text, from the last word back. */
const words = /* @__PURE__ */ new Int32Array(4 << SLOT_BITS);
let texts: string[] | undefined;

/** Takes the text that is next, with its TEXT_END, if it is ASCII of under 16 bytes. */
export function readRepeatedText(input: Memory & { at: number }): string | undefined {
  const { view, at: start } = input;
  let at = start;
  let a = view.getInt32(at, true);
  let b = 0;
  let c = 0;
  let d = 0;
  while ((a & HIGH_BITS) === 0) {
    if (at - start === 12) return undefined;
    d = c;
    c = b;
    b = a;
    at += 4;
    a = view.getInt32(at, true);
  }
  // The word 0x41ff4142 has its first high bit at 23, so its third byte ends the text, and the fourth is dropped.
  const unused = Math.clz32(a & HIGH_BITS & -(a & HIGH_BITS));
  if ((a << unused) >>> 24 !== TEXT_END) return undefined;
  const end = at + 3 - (unused >> 3);
  // The length takes the place of TEXT_END, to tell "a" from "\0\0\0\0a".
  a = (a << unused) ^ ((end - start) << 24);
  const slot = Math.imul(Math.imul(Math.imul(d ^ c, GOLDEN) ^ b, GOLDEN) ^ a ^ (a >>> 16), GOLDEN) >>> (32 - SLOT_BITS);
  const first = 4 * slot;
  texts ??= new Array(1 << SLOT_BITS).fill("");
  if (words[first] !== a || words[first + 1] !== b || words[first + 2] !== c || words[first + 3] !== d) {
    texts[slot] = readWtf8(input.bytes, start, end);
    words[first] = a;
    words[first + 1] = b;
    words[first + 2] = c;
    words[first + 3] = d;
  }
  input.at = end + 1;
  return texts[slot];
}
