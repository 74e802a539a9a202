import {
  FIRST_TAG,
  LAST_TAG,
  TAG_ARRAY,
  TAG_BIGINT,
  TAG_BINARY,
  TAG_DATE,
  TAG_END,
  TAG_FALSE,
  TAG_FLOAT,
  TAG_GLOBAL_SYMBOL,
  TAG_INT,
  TAG_NAMES,
  TAG_NULL,
  TAG_RECORD,
  TAG_SHAPE,
  TAG_TRUE,
  TAG_UNDEFINED,
  TEXT_END,
} from "../../assembly/key-format.js";
import type { KeyBytes } from "../engine/key-bytes.js";
import { buildBinary } from "./binary.js";
import { recordTypeNumbered } from "./record-type.js";
import { type Layout, layoutOf, layoutOfShape } from "./shapes.js";
import { readWtf8 } from "./text.js";

/** Stands for a key whose bytes hold only a serial or a hash code for some part of it. */
export const UNDECODABLE: unique symbol = Symbol("keywise.undecodable");

/** Rebuilds a key, running no user code. An object with the names of `preferred` gets its order. */
export function decodeKey(key: KeyBytes, preferred: Layout | undefined): unknown {
  const { bytes, start, end } = key;
  if (start === end || !isTag(bytes[start] as number)) return readWtf8(bytes, start, end);
  const reader = new KeyReader(key, preferred);
  const value = reader.value();
  return reader.failed ? UNDECODABLE : value;
}

function isTag(byte: number): boolean {
  return byte >= FIRST_TAG && byte <= LAST_TAG;
}

class KeyReader {
  failed: boolean = false;
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #preferred: Layout | undefined;
  #at: number;

  constructor(key: KeyBytes, preferred: Layout | undefined) {
    this.#bytes = key.bytes;
    this.#view = key.view;
    this.#at = key.start;
    this.#preferred = preferred;
  }

  value(): unknown {
    const tag = this.#bytes[this.#at] as number;
    if (!isTag(tag)) return this.#text();
    this.#at++;
    if (tag < TAG_FLOAT) return this.#integer(tag - TAG_INT);
    switch (tag) {
      case TAG_FLOAT:
        return this.#view.getFloat64(this.#skip(8), true);
      case TAG_ARRAY:
        return this.#valuesUntilEnd();
      case TAG_SHAPE:
        return this.#object(layoutOfShape(this.#view.getUint16(this.#skip(2), true)));
      case TAG_NAMES:
        return this.#object(layoutOf(this.#valuesUntilEnd() as string[]));
      case TAG_RECORD:
        return this.#record();
      case TAG_UNDEFINED:
        return undefined;
      case TAG_NULL:
        return null;
      case TAG_FALSE:
      case TAG_TRUE:
        return tag === TAG_TRUE;
      case TAG_BIGINT:
        return this.#bigint();
      case TAG_DATE:
        return new Date(this.value() as number);
      case TAG_BINARY:
        return this.#binary();
      case TAG_GLOBAL_SYMBOL:
        return Symbol.for(this.#text());
      default:
        return this.#fail();
    }
  }

  #fail(): undefined {
    this.failed = true;
    return undefined;
  }

  /** Returns where the skipped bytes start. */
  #skip(length: number): number {
    this.#at += length;
    return this.#at - length;
  }

  #integer(width: number): number {
    const unused = 32 - 8 * width;
    const zigzag = (this.#view.getInt32(this.#skip(width), true) << unused) >>> unused;
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  #text(): string {
    const start = this.#at;
    let end = start;
    while (this.#bytes[end] !== TEXT_END) end++;
    this.#at = end + 1;
    return readWtf8(this.#bytes, start, end);
  }

  #bigint(): bigint {
    const digits = this.#text();
    return digits.startsWith("-") ? -BigInt(`0x${digits.slice(1)}`) : BigInt(`0x${digits}`);
  }

  #binary(): unknown {
    const kind = this.#bytes[this.#skip(1)] as number;
    const start = this.#skip(this.#view.getUint32(this.#skip(4), true));
    return buildBinary(kind, this.#bytes.subarray(start, this.#at));
  }

  #valuesUntilEnd(): unknown[] {
    const values: unknown[] = [];
    while (!this.failed && this.#bytes[this.#at] !== TAG_END) values.push(this.value());
    this.#at++;
    // A pushed-to array has room for 17; a copy has none to spare.
    return values.slice();
  }

  #values(count: number): unknown[] {
    const values = new Array<unknown>(count);
    for (let i = 0; i < count && !this.failed; i++) values[i] = this.value();
    return values;
  }

  #object(layout: Layout): unknown {
    const preferred = this.#preferred;
    const chosen = preferred !== undefined && haveSameNames(preferred, layout) ? preferred : layout;
    return chosen.build(this.#values(layout.names.length));
  }

  #record(): unknown {
    const type = recordTypeNumbered(this.value() as number);
    if (type?.fields === undefined) return this.#fail();
    const values = this.#values(type.fields.length);
    return this.failed ? undefined : type.rebuild?.(values);
  }
}

function haveSameNames(a: Layout, b: Layout): boolean {
  if (a.isNumbered || b.isNumbered) return a.shape === b.shape;
  return a.sorted.length === b.sorted.length && a.sorted.every((name, i) => name === b.sorted[i]);
}
