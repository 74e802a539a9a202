import { TYPE_FLOAT, TYPE_INT } from "../../assembly/key-format.js";
import { DOT, MINUS, QUOTE, ZERO } from "../../assembly/scan/ascii.js";
import { copyKey, type Memory } from "../engine/key-bytes.js";
import { WORD_BYTES } from "../input/words.js";
import { decodeKey } from "../keys/decode.js";
import { toJson } from "./cells.js";

/** Four spaces, which no format treats specially. */
const PADDING = 0x20202020;

const encoder = new TextEncoder();

/** For each byte, some bits that say what an output format must do about it. */
export type ByteClasses = Uint8Array;

/** Rows of output, put together from the bytes of keys. What it copies from needs a spare word after it. */
export class RowBuffer implements Memory {
  bytes: Uint8Array = new Uint8Array(0);
  view: DataView = new DataView(this.bytes.buffer);
  end: number = 0;

  /** Empties the buffer. The bytes are good until more are added. */
  lend(): Uint8Array {
    const lent = this.bytes.subarray(0, this.end);
    this.end = 0;
    return lent;
  }

  addByte(byte: number): void {
    this.#reserve(1);
    this.bytes[this.end++] = byte;
  }

  addText(text: string): void {
    this.#reserve(3 * text.length);
    this.end += encoder.encodeInto(text, this.bytes.subarray(this.end)).written;
  }

  add({ bytes, view }: Memory, start: number, end: number): void {
    this.#reserve(end - start);
    copyKey({ bytes, view, start, end }, this, this.end);
    this.end += end - start;
  }

  addAll(other: RowBuffer): void {
    this.add(other, 0, other.end);
  }

  /** Adds the bytes as they are, and returns all their classes in one number. */
  addClassified({ view: source }: Memory, start: number, end: number, classes: ByteClasses): number {
    this.#reserve(end - start);
    const { view } = this;
    let found = 0;
    for (let from = start, to = this.end; from < end; from += WORD_BYTES, to += WORD_BYTES) {
      let word = source.getInt32(from, true);
      view.setInt32(to, word, true);
      if (end - from < WORD_BYTES) word = (word << (32 - 8 * (end - from))) | (PADDING >>> (8 * (end - from)));
      found |= (classes[word & 0xff] as number) | (classes[(word >>> 8) & 0xff] as number);
      found |= (classes[(word >>> 16) & 0xff] as number) | (classes[word >>> 24] as number);
    }
    this.end += end - start;
    return found;
  }

  /** Adds the bytes in quotes. Each quote among them, and each `escaper`, gets an `escaper` in front. */
  addQuoted({ bytes: source }: Memory, start: number, end: number, escaper: number): void {
    this.#reserve(2 * (end - start) + 2);
    const { bytes } = this;
    let to = this.end;
    bytes[to++] = QUOTE;
    for (let from = start; from < end; from++) {
      const byte = source[from] as number;
      if (byte === QUOTE || byte === escaper) bytes[to++] = escaper;
      bytes[to++] = byte;
    }
    bytes[to++] = QUOTE;
    this.end = to;
  }

  /** As `String` spells it. */
  addNumber(number: number): void {
    if ((number | 0) === number) this.addDecimal(number | 0, 0);
    else this.addText(String(number));
  }

  addAscii(text: string): void {
    this.#reserve(text.length);
    for (let i = 0; i < text.length; i++) this.bytes[this.end++] = text.charCodeAt(i);
  }

  /** A whole number below 2^53, with a point before its last `scale` digits. */
  addDecimal(digits: number, scale: number): void {
    if (digits < 0 || Object.is(digits, -0)) this.addByte(MINUS);
    const size = Math.abs(digits);
    let length = 1;
    for (let power = 10; power <= size; power *= 10) length++;
    length = Math.max(length, scale + 1);
    this.#reserve(length + 1);
    const { bytes } = this;
    this.end += length + (scale > 0 ? 1 : 0);
    // In two parts, since integers divide far faster than doubles.
    const high = size < 1e8 ? 0 : Math.floor(size / 1e8);
    let rest = (size - 1e8 * high) | 0;
    for (let at = this.end, done = 0; done < length; done++) {
      if (done === 8) rest = high | 0;
      if (done === scale && scale > 0) bytes[--at] = DOT;
      bytes[--at] = ZERO + (rest % 10);
      rest = (rest / 10) | 0;
    }
  }

  /** An encoded number, boolean or null, as JSON. */
  addScalar({ bytes, view }: Memory, start: number, end: number): void {
    const type = view.getUint8(start);
    if (type >= TYPE_FLOAT) {
      this.addText(toJson(decodeKey({ bytes, view, start, end }, undefined)));
      return;
    }
    const unused = 32 - 8 * (type - TYPE_INT);
    const zigzag = (view.getInt32(start + 1, true) << unused) >>> unused;
    this.addDecimal((zigzag >>> 1) ^ -(zigzag & 1), 0);
  }

  #reserve(more: number): void {
    if (this.end + more + WORD_BYTES > this.bytes.length) this.#grow(more);
  }

  #grow(more: number): void {
    const bytes = new Uint8Array(2 * this.end + more + WORD_BYTES);
    bytes.set(this.bytes.subarray(0, this.end));
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }
}

/** Text that is encoded once and added many times. */
export function constant(text: string): RowBuffer {
  const buffer = new RowBuffer();
  buffer.addText(text);
  return buffer;
}
