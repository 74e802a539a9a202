// Rebuilding a key from its bytes. No user code runs here.

import * as FORMAT from "../../assembly/key-format.js";
import type { KeyBytes, Memory } from "../engine/key-bytes.js";
import { buildBinary } from "./binary.js";
import { recordTypeNumbered } from "./record-type.js";
import { type Layout, layoutOf, layoutOfShape } from "./shapes.js";
import { readWtf8 } from "./text.js";
import { readRepeatedText } from "./text-cache.js";

/** Stands for a key whose bytes hold only a serial or a hash code for some part of it. */
export const UNDECODABLE: unique symbol = Symbol("keywise.undecodable");

interface Reading extends Memory {
  at: number;
  readonly end: number;
  failed: boolean;
  readonly preferred: Layout | undefined;
  readonly partsLeft: unknown[] | undefined;
}

/** An object with the names of `layout` gets its order. `parts` are the key's opaque values, if they are known. */
export function decodeKey(key: KeyBytes, layout: Layout | undefined, parts?: readonly unknown[]): unknown {
  const { bytes, view, start, end } = key;
  if (start === end || !isTypeByte(bytes[start] as number)) return readWtf8(bytes, start, end);
  const input = { bytes, view, at: start, end, failed: false, preferred: layout, partsLeft: parts?.toReversed() };
  const value = readValue(input);
  if (input.failed) return UNDECODABLE;
  if (input.at !== end) throw new Error("keywise misread a key");
  return value;
}

export function isTypeByte(byte: number): boolean {
  return byte >= FORMAT.FIRST_TYPE && byte <= FORMAT.LAST_TYPE;
}

/** Returns where the skipped bytes start. */
function skip(input: Reading, length: number): number {
  input.at += length;
  return input.at - length;
}

function readValue(input: Reading): unknown {
  if (input.failed) return undefined;
  const { view, at } = input;
  const type = view.getUint8(at);
  if (!isTypeByte(type)) return readRepeatedText(input) ?? readText(input);
  if (type >= FORMAT.TYPE_FLOAT) return readOther(input, type);
  const unused = 32 - 8 * (type - FORMAT.TYPE_INT);
  const zigzag = (view.getInt32(at + 1, true) << unused) >>> unused;
  input.at = at + 1 + type - FORMAT.TYPE_INT;
  return (zigzag >>> 1) ^ -(zigzag & 1);
}

function readOther(input: Reading, type: number): unknown {
  input.at++;
  if (type === FORMAT.TYPE_ARRAY) return readUntilEnd(input);
  if (type === FORMAT.TYPE_SHAPE) return readObject(input, layoutOfShape(input.view.getUint16(skip(input, 2), true)));
  switch (type) {
    case FORMAT.TYPE_FLOAT:
      return input.view.getFloat64(skip(input, 8), true);
    case FORMAT.TYPE_NAMES:
      return readObject(input, layoutOf(readUntilEnd(input) as string[]));
    case FORMAT.TYPE_RECORD:
      return readRecord(input);
    case FORMAT.TYPE_UNDEFINED:
      return undefined;
    case FORMAT.TYPE_NULL:
      return null;
    case FORMAT.TYPE_FALSE:
    case FORMAT.TYPE_TRUE:
      return type === FORMAT.TYPE_TRUE;
    case FORMAT.TYPE_BIGINT: {
      const digits = readText(input);
      return digits.startsWith("-") ? -BigInt(`0x${digits.slice(1)}`) : BigInt(`0x${digits}`);
    }
    case FORMAT.TYPE_DATE:
      return new Date(readValue(input) as number);
    case FORMAT.TYPE_BINARY: {
      const kind = input.bytes[skip(input, 1)] as number;
      const start = skip(input, input.view.getUint32(skip(input, 4), true));
      return buildBinary(kind, input.bytes.subarray(start, input.at));
    }
    case FORMAT.TYPE_GLOBAL_SYMBOL:
      return Symbol.for(readText(input));
    default:
      input.failed = type !== FORMAT.TYPE_OPAQUE || input.partsLeft === undefined;
      input.at += FORMAT.OPAQUE_BYTES - 1;
      return input.partsLeft?.pop();
  }
}

function readText(input: Reading): string {
  const { bytes, at } = input;
  let end = at;
  while (end < input.end && bytes[end] !== FORMAT.TEXT_END) end++;
  input.at = end + 1;
  return readWtf8(bytes, at, end);
}

/** Takes the TYPE_END, if it is next. */
function isAtEnd(input: Reading): boolean {
  if (input.bytes[input.at] !== FORMAT.TYPE_END) return input.failed;
  input.at++;
  return true;
}

function readUntilEnd(input: Reading): unknown[] {
  if (isAtEnd(input)) return [];
  const first = readValue(input);
  if (isAtEnd(input)) return [first];
  const second = readValue(input);
  if (isAtEnd(input)) return [first, second];
  const values = [first, second, readValue(input)];
  while (!isAtEnd(input)) values.push(readValue(input));
  // A pushed-to array has room to spare; a copy has none.
  return values.length > 3 ? values.slice() : values;
}

function readObject(input: Reading, layout: Layout): unknown {
  const { preferred } = input;
  return (preferred !== undefined && haveSameNames(preferred, layout) ? preferred : layout).builder(readValue, input);
}

function readRecord(input: Reading): unknown {
  const type = recordTypeNumbered(readValue(input) as number);
  const values = type?.fields?.map(() => readValue(input));
  input.failed ||= values === undefined;
  return input.failed ? undefined : type?.rebuild?.(values as unknown[]);
}

function haveSameNames(a: Layout, b: Layout): boolean {
  if (a.isNumbered || b.isNumbered) return a.shape === b.shape;
  return a.sorted.length === b.sorted.length && a.sorted.every((name, i) => name === b.sorted[i]);
}
