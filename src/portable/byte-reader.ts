import { readWtf8 } from "../keys/text.js";
import {
  ARGUMENT_MASK,
  FLOAT,
  INTEGER,
  MAX_INTEGER,
  MAX_SHORT_ARGUMENT,
  NAN_HIGH_WORD,
  NEGATIVE,
  SPECIAL,
  TEXT,
  TYPE_SHIFT,
} from "./format.js";

/** The bytes are not what any writer makes. The message says how. */
export class Malformed extends Error {}

/** Reads heads, numbers and texts from bytes that cannot be trusted. Each has one encoding, and any other is refused. */
export class ByteReader {
  bytes: Uint8Array = new Uint8Array(0);
  view: DataView = new DataView(this.bytes.buffer);
  at: number = 0;
  end: number = 0;
  /** Of the last head. */
  argument: number = 0;

  open(bytes: Uint8Array, start: number = 0, end: number = bytes.length): void {
    // A Buffer's `slice` would not copy.
    this.bytes = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.at = start;
    this.end = end;
  }

  /** Returns where the skipped bytes start. */
  skip(length: number): number {
    const { at } = this;
    if (length > this.end - at) throw new Malformed("a value runs past its end");
    this.at = at + length;
    return at;
  }

  /** Returns the type. */
  head(): number {
    const first = this.bytes[this.skip(1)] as number;
    const argument = first & ARGUMENT_MASK;
    this.argument = argument <= MAX_SHORT_ARGUMENT ? argument : this.longArgument(argument - MAX_SHORT_ARGUMENT);
    return first >> TYPE_SHIFT;
  }

  private longArgument(length: number): number {
    const { bytes } = this;
    const start = this.skip(length);
    let argument = 0;
    for (let at = start + length - 1; at >= start; at--) argument = (argument << 8) | (bytes[at] as number);
    if (argument <= MAX_SHORT_ARGUMENT || bytes[start + length - 1] === 0) {
      throw new Malformed(`an argument is beyond ${MAX_INTEGER}, or not in its shortest form`);
    }
    return argument;
  }

  /** Returns the argument of a head that has to be of this type. */
  expectItems(type: number): number {
    if (this.head() !== type) throw new Malformed("a value is of the wrong type for its place");
    return this.argument;
  }

  number(): number {
    const type = this.head();
    if (type === INTEGER) return this.argument;
    if (type === NEGATIVE) return ~this.argument;
    if (type === SPECIAL && this.argument === FLOAT) return this.float();
    throw new Malformed("something else stands in the place of a number");
  }

  /** Follows its head. */
  float(): number {
    const { view } = this;
    const at = this.skip(Float64Array.BYTES_PER_ELEMENT);
    const value = view.getFloat64(at, true);
    const isCanonical = Number.isNaN(value)
      ? view.getInt32(at, true) === 0 && view.getInt32(at + 4, true) === NAN_HIGH_WORD
      : !Object.is(value | 0, value);
    if (!isCanonical) throw new Malformed("a number is not in its one form");
    return value;
  }

  /** With `length`, its head has been read. */
  text(length: number = this.expectItems(TEXT)): string {
    const start = this.skip(length);
    checkWtf8(this.bytes, start, this.at);
    return readWtf8(this.bytes, start, this.at);
  }
}

/** The lowest code point that needs two, three and four bytes. */
const LOWEST_POINTS = [0x80, 0x800, 0x10000];

export function checkWtf8(bytes: Uint8Array, start: number, end: number): void {
  let afterLeadSurrogate = -1;
  for (let at = start; at < end; ) {
    const first = at;
    let point = bytes[at++] as number;
    if (point < 0x80) continue;
    const ones = Math.clz32(~(point << 24));
    point &= 0x7f >> ones;
    for (; at < end && at < first + ones && (bytes[at] as number) >> 6 === 2; at++)
      point = (point << 6) | ((bytes[at] as number) & 0x3f);
    // Two surrogates that make a pair are one character, of four bytes.
    const splitsPair = point >> 10 === 0xdc00 >> 10 && first === afterLeadSurrogate;
    if (at !== first + ones || point < (LOWEST_POINTS[ones - 2] ?? Infinity) || point > 0x10ffff || splitsPair) {
      throw new Malformed("a text is not valid WTF-8");
    }
    if (point >> 10 === 0xd800 >> 10) afterLeadSurrogate = at;
  }
}
