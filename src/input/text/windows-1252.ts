// Decoded here, because several releases of Node read this encoding as Latin-1, which loses the euro sign.

import { FIRST_NON_ASCII } from "../../../assembly/scan/ascii.js";

/** Bytes 0x80 to 0x9f. The five that are unassigned stand for themselves, as all later bytes do. */
const SPECIALS = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
const UNASSIGNED = [0x81, 0x8d, 0x8f, 0x90, 0x9d];

/** The index of the first byte that means nothing in Windows-1252, or the length. */
export function firstUnassigned(bytes: Uint8Array): number {
  return Math.min(bytes.length, ...UNASSIGNED.map((byte) => bytes.indexOf(byte)).filter((index) => index >= 0));
}

export function windows1252ToUtf8(bytes: Uint8Array): Uint8Array {
  const utf8 = new Uint8Array(3 * bytes.length);
  let end = 0;
  for (let i = 0; i < bytes.length; i++) {
    const byte = bytes[i] as number;
    if (byte < FIRST_NON_ASCII) {
      utf8[end++] = byte;
      continue;
    }
    const point = byte < FIRST_NON_ASCII + SPECIALS.length ? SPECIALS.charCodeAt(byte - FIRST_NON_ASCII) : byte;
    if (point < 0x800) {
      utf8[end++] = 0xc0 | (point >> 6);
    } else {
      utf8[end++] = 0xe0 | (point >> 12);
      utf8[end++] = 0x80 | ((point >> 6) & 0x3f);
    }
    utf8[end++] = 0x80 | (point & 0x3f);
  }
  return utf8.subarray(0, end);
}
