// Decodes a legacy encoding a character at a time, so that each can be held to the standard.

import { FIRST_NON_ASCII } from "../../../assembly/scan/ascii.js";
import { concat } from "./head.js";
import { characterLength, INVALID, meaningOf, UNKNOWN_HERE } from "./legacy-characters.js";

/** The only codes of three bytes start with 0x8f, so 17 bits tell apart all codes shorter than four. */
const CODE_MASK = 0x1ffff;
/** One byte becomes at most three, and two at most four. */
const MAX_GROWTH = 3;
const WORD_BYTES = 4;
const LONG_CODE_BYTES = 4;
const LAST_DIGIT = 0x39;

export interface Decoded {
  /** Up to the fault, if there is one. */
  readonly utf8: Uint8Array;
  readonly fault: typeof INVALID | typeof UNKNOWN_HERE | undefined;
}

/** For the encodings that have no shift states. */
export class LegacyDecoder {
  readonly #encoding: string;
  readonly #lengths: Uint8Array;
  /** For each code met so far, its UTF-8 with the first byte lowest: "é" is 0xa9c3. */
  readonly #words: Int32Array = new Int32Array(CODE_MASK + 1);
  /** The same for the codes of four bytes, which only GB18030 has. */
  readonly #longWords: Map<number, number> = new Map();
  /** The start of a character whose rest has not come yet. */
  #held: Uint8Array = new Uint8Array(0);

  constructor(encoding: string) {
    // The standard has one decoder for both, but Node 20 has an older table for GBK.
    this.#encoding = encoding === "gbk" ? "gb18030" : encoding;
    this.#lengths = Uint8Array.from({ length: 256 }, (_, lead) => characterLength(this.#encoding, lead));
  }

  decode(next: Uint8Array, isLast: boolean): Decoded {
    const bytes = this.#held.length === 0 ? next : concat(this.#held, next);
    const lengths = this.#lengths;
    const words = this.#words;
    const hasLongCodes = this.#encoding === "gb18030";
    const utf8 = new Uint8Array(MAX_GROWTH * bytes.length + WORD_BYTES);
    const view = new DataView(utf8.buffer);
    let at = 0;
    let end = 0;
    while (at < bytes.length) {
      let code = bytes[at] as number;
      if (code < FIRST_NON_ASCII) {
        utf8[end++] = code;
        at++;
        continue;
      }
      let after = at + (lengths[code] as number);
      if (after > bytes.length) break;
      const isLong = hasLongCodes && (bytes[after - 1] as number) <= LAST_DIGIT;
      if (isLong) after = at + LONG_CODE_BYTES;
      if (after > bytes.length) break;
      for (let i = at + 1; i < after; i++) code = (code << 8) | (bytes[i] as number);
      let word = (isLong ? this.#longWords.get(code) : words[code & CODE_MASK]) ?? 0;
      if (word === 0) {
        const meaning = meaningOf(this.#encoding, bytes.subarray(at, after), code);
        if (meaning === INVALID || meaning === UNKNOWN_HERE) return { utf8: utf8.subarray(0, end), fault: meaning };
        word = wordOf(meaning);
        if (isLong) this.#longWords.set(code, word);
        else words[code & CODE_MASK] = word;
      }
      view.setInt32(end, word, true);
      end += WORD_BYTES - (Math.clz32(word) >> 3);
      at = after;
    }
    this.#held = new Uint8Array(bytes.subarray(at));
    return { utf8: utf8.subarray(0, end), fault: isLast && at < bytes.length ? INVALID : undefined };
  }
}

function wordOf(character: string): number {
  return new TextEncoder().encode(character).reduceRight((word, byte) => (word << 8) | byte, 0);
}
