// The one encoder. Two keys get the same bytes exactly when they are equal, except
// that an opaque value is spelled by its hash code alone.

import {
  MAX_KEY_DEPTH,
  TAG_ARRAY,
  TAG_BIGINT,
  TAG_DATE,
  TAG_END,
  TAG_FALSE,
  TAG_GLOBAL_SYMBOL,
  TAG_IDENTITY,
  TAG_NULL,
  TAG_OPAQUE,
  TAG_RECORD,
  TAG_SHAPE,
  TAG_TRUE,
  TAG_UNDEFINED,
} from "../../assembly/key-format.js";
import { type Binary, writeBinary } from "./binary.js";
import { ARRAY, BINARY, DATE, EFFECT, IDENTITY, kindOfObject, OPAQUE, PLAIN, RECORD, timeOf } from "./classify.js";
import { losesOnCopy } from "./copy-loss.js";
import type { Step } from "./describe.js";
import { FieldList } from "./field-list.js";
import { serialOfObject, serialOfSymbol } from "./identity.js";
import { ownCode } from "./protocol.js";
import { comparedValue, type RecordField, type RecordType, recordTypeOf } from "./record-type.js";
import { cycleError, KeyTooDeep, unhashable } from "./refusals.js";
import { type Layout, layoutOf } from "./shapes.js";
import { KeyTooLong, type KeyWriter } from "./writer.js";

/** Past this, a key may be exponential through shared parts, so each is encoded once and then copied. */
const SHARING_BYTES = 64 * 1024;
const SHARED_PART_BYTES = 64;
const MAX_SHARED_PARTS = 2 ** 20;

/**
 * Writes the key of `item`, running user code as it goes. Returns the key's value, or may return `undefined`
 * if the bytes are enough to rebuild it.
 */
export type Encoder<Item = unknown> = (writer: KeyWriter, item: Item) => unknown;

export function encodeKey(writer: KeyWriter, key: unknown): unknown {
  if (typeof key === "string") {
    writer.text(key);
    writer.checkLength();
    return undefined;
  }
  if (typeof key === "number") {
    writer.number(key);
    return undefined;
  }
  if (typeof key === "object" && key !== null) writeObject(writer, key, kindOfObject(key));
  else writeScalar(writer, key);
  writer.checkLength();
  return typeof key === "object" || writer.lossy ? (key ?? undefined) : undefined;
}

export function writeOpaque(writer: KeyWriter, code: number): void {
  writer.tagged(TAG_OPAQUE, code, 4);
  writer.opaque = true;
  writer.lossy = true;
}

/** Writes `value`, which `parent` holds at `step`. */
export function writeChild(writer: KeyWriter, parent: object, step: Step, value: unknown): void {
  if (typeof value === "string") {
    writer.endedText(value);
  } else if (typeof value === "number") {
    writer.number(value);
    if (Object.is(value, -0)) writer.lossy = true;
  } else if (typeof value === "object" && value !== null) {
    writeNested(writer, parent, step, value);
  } else {
    writeScalar(writer, value);
  }
}

function writeScalar(writer: KeyWriter, value: unknown): void {
  if (typeof value === "boolean") {
    writer.byte(value ? TAG_TRUE : TAG_FALSE);
  } else if (typeof value === "bigint") {
    writer.byte(TAG_BIGINT);
    writer.endedText(value.toString(16));
  } else if (typeof value === "symbol") {
    writeSymbol(writer, value);
  } else if (value === null || value === undefined) {
    writer.byte(value === null ? TAG_NULL : TAG_UNDEFINED);
  } else {
    writeIdentity(writer, serialOfObject(value));
  }
}

function writeSymbol(writer: KeyWriter, symbol: symbol): void {
  const description = Symbol.keyFor(symbol);
  if (description === undefined) {
    writeIdentity(writer, serialOfSymbol(symbol));
  } else {
    writer.byte(TAG_GLOBAL_SYMBOL);
    writer.endedText(description);
  }
}

function writeIdentity(writer: KeyWriter, serial: number): void {
  writer.byte(TAG_IDENTITY);
  writer.number(serial);
  writer.lossy = true;
}

function writeNested(writer: KeyWriter, parent: object, step: Step, object: object): void {
  writer.trail.push(parent, step);
  try {
    if (writer.end - writer.start < SHARING_BYTES) writeInner(writer, object);
    else writeShared(writer, object);
  } catch (error) {
    throw error instanceof KeyTooLong || error instanceof KeyTooDeep ? explained(writer, error) : error;
  }
  writer.trail.pop();
  writer.trail.pop();
}

/** Empties the trail, so that the levels further up do not search it again. */
function explained(writer: KeyWriter, error: RangeError): Error {
  const cycle = cycleError(writer);
  writer.trail.length = 0;
  return cycle ?? error;
}

function writeInner(writer: KeyWriter, object: object): void {
  const kind = kindOfObject(object);
  if (kind <= RECORD && writer.trail.length >= 2 * MAX_KEY_DEPTH) throw new KeyTooDeep();
  writeObject(writer, object, kind);
  if (kind === OPAQUE || kind === EFFECT) {
    writer.parts ??= [];
    writer.parts.push(object);
  } else if (writer.copying && !writer.lossy) {
    writer.lossy = losesOnCopy(object, kind);
  }
}

function writeShared(writer: KeyWriter, object: object): void {
  writer.written ??= new Map();
  const { written, end: start } = writer;
  const depth = writer.trail.length;
  const span = written.get(object);
  // Deeper than before, it has to face the limit on depth again.
  if (span !== undefined && depth <= span.depth) {
    writer.raw(writer.bytes.subarray(span.start, span.end));
    for (let part = span.firstPart; part < span.endPart; part++) writer.parts?.push(writer.parts[part]);
    return;
  }
  const firstPart = writer.parts?.length ?? 0;
  writeInner(writer, object);
  if (writer.end - start >= SHARED_PART_BYTES && written.size < MAX_SHARED_PARTS) {
    written.set(object, { start, end: writer.end, firstPart, endPart: writer.parts?.length ?? 0, depth });
  }
}

function writeObject(writer: KeyWriter, object: object, kind: number): void {
  if (kind === ARRAY) writeArray(writer, object as unknown[]);
  else if (kind === PLAIN) writePlain(writer, object);
  else if (kind === OPAQUE || kind === EFFECT) writeOpaque(writer, ownCode(object, kind));
  else if (kind === RECORD) writeRecord(writer, object);
  else writeRareObject(writer, object, kind);
}

function writeRareObject(writer: KeyWriter, object: object, kind: number): void {
  if (kind === IDENTITY) {
    writeIdentity(writer, serialOfObject(object));
  } else if (kind === DATE) {
    writer.byte(TAG_DATE);
    writer.number(timeOf(object));
  } else if (kind === BINARY) {
    writeBinary(writer, object as Binary);
  } else {
    throw unhashable(writer, object, kind);
  }
}

function writeArray(writer: KeyWriter, array: readonly unknown[]): void {
  const { length } = array;
  // Refuses a huge sparse array before walking it.
  writer.reserve(length, length);
  writer.bytes[writer.end++] = TAG_ARRAY;
  for (let i = 0; i < length; i++) {
    const element = array[i];
    if (element === undefined && !writer.lossy && !(i in array)) writer.lossy = true;
    writeChild(writer, array, i, element);
  }
  writer.byte(TAG_END);
}

/** The last layout seen at each of the first few depths: the next key most likely has the same. */
const recentLayouts: (Layout | undefined)[] = [undefined, undefined, undefined, undefined];

function writePlain(writer: KeyWriter, object: object): void {
  const depth = Math.min(writer.trail.length >> 1, recentLayouts.length - 1);
  let layout = recentLayouts[depth];
  if (layout === undefined || !hasNames(object, layout.names)) {
    layout = layoutOf(Object.keys(object));
    if (layout.isNumbered) recentLayouts[depth] = layout;
  }
  layout.writeHeader(writer);
  layout.fields ??= new FieldList(layout.sorted, writeChild);
  layout.fields.write(writer, object);
}

/** The property order of a key that has just been encoded, if it is a plain object. */
export function layoutOfLastKey({ bytes, start }: KeyWriter): Layout | undefined {
  return bytes[start] === TAG_SHAPE ? recentLayouts[0] : undefined;
}

/** Unlike Object.keys, `for in` allocates nothing, and engines fold this form of the own-property check away. */
function hasNames(object: object, names: readonly string[]): boolean {
  let count = 0;
  for (const name in object) {
    // biome-ignore lint/suspicious/noPrototypeBuiltins: Object.hasOwn is not folded
    if (name !== names[count++] || !Object.prototype.hasOwnProperty.call(object, name)) return false;
  }
  return count === names.length;
}

function writeRecord(writer: KeyWriter, record: object): void {
  const type = recordTypeOf(record) as RecordType;
  const fields = type.fields as readonly RecordField[];
  writer.byte(TAG_RECORD);
  writer.number(type.number);
  if (type.rebuild === undefined) writer.lossy = true;
  if (type.fieldList === undefined && fields.every(({ key }) => key === undefined)) {
    type.fieldList = new FieldList(
      fields.map(({ name }) => name),
      writeChild,
    );
  }
  if (type.fieldList !== undefined) type.fieldList.write(writer, record);
  else for (const field of fields) writeChild(writer, record, field.name, comparedValue(record, field));
}
