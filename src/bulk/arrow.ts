// Arrow vectors, of apache-arrow or of flechette. Both round some types and drop a string's byte-order mark, so that
// different values would become one key. Those types are read here from the buffers, which the format fixes.

import { readWtf8 } from "../keys/text.js";
import { CodedColumn, type CodedPart } from "./coded-column.js";

/** A column of apache-arrow or flechette. */
export interface ArrowVector<Value = unknown> extends Iterable<Value> {
  readonly length: number;
  readonly type: unknown;
  readonly data: readonly unknown[];
}

interface ArrowType {
  readonly typeId: number;
  readonly bitWidth?: number;
  readonly precision?: number;
  readonly scale?: number;
  readonly unit?: number;
}

/** One batch of a vector. Where the libraries differ, apache-arrow's name comes first. */
interface Part {
  readonly length: number;
  readonly nullCount: number;
  readonly values: Int32Array;
  readonly valueOffsets?: Int32Array;
  readonly offsets?: Int32Array;
  readonly dictionary?: ArrowVector;
  getValid?(index: number): boolean;
  isValid?(index: number): boolean;
}

// The format's numbers for its types, and for units of time.
const [DICTIONARY, INT, UTF8, DECIMAL, DATE, TIME, TIMESTAMP, DURATION, LARGE_UTF8] = [-1, 2, 5, 7, 8, 9, 10, 18, 20];
const [SECOND, MILLISECOND, MICROSECOND] = [0, 1, 2];
/** Null, floats, booleans, and the kinds of binary and of view. */
const READ_EXACTLY = [1, 3, 6, 4, 15, 19, 23, 24];

const decoder = /* @__PURE__ */ new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

const DAY_MILLISECONDS = 86_400_000;
/** So many digits always survive a double. */
const MAX_DIGITS = 15;

export function isArrowVector(value: unknown): value is ArrowVector {
  const { type, data } = Object(value) as Partial<ArrowVector>;
  return Array.isArray(data) && typeof (type as ArrowType | undefined)?.typeId === "number";
}

export function readArrow(name: string, vector: ArrowVector): unknown[] | CodedColumn {
  const type = vector.type as ArrowType;
  if (type.typeId === DICTIONARY) return readDictionary(name, vector);
  if (READ_EXACTLY.includes(type.typeId)) return Array.from(vector, (value) => value ?? null);
  const readerOf = readerFor(type, (what, advice) => {
    throw new TypeError(`columns: ${JSON.stringify(name)} has ${what}, which cannot be read exactly; ${advice}`);
  });
  const values: unknown[] = [];
  for (const part of vector.data as Part[]) {
    const read = readerOf(part);
    for (let i = 0; i < part.length; i++) values.push(isValid(part, i) ? read(i) : null);
  }
  return values;
}

function isValid(part: Part, index: number): boolean {
  return part.nullCount === 0 || Boolean(part.getValid?.(index) ?? part.isValid?.(index));
}

/** Each batch may have a dictionary of its own, and a dictionary may have a value twice. */
function readDictionary(name: string, vector: ArrowVector): CodedColumn {
  const codeOf = new Map<unknown, number>();
  const codesOf = new Map<unknown, Int32Array>();
  const learn = (word: unknown): number => codeOf.get(word) ?? codeOf.set(word, codeOf.size).size - 1;
  const parts = (vector.data as Part[]).map((part): CodedPart => {
    const { dictionary, length, nullCount } = part;
    if (!codesOf.has(dictionary)) {
      const words = dictionary === undefined ? [] : readArrow(name, dictionary);
      codesOf.set(dictionary, Int32Array.from([...(words instanceof CodedColumn ? words.values : words), null], learn));
    }
    const [codes, values] = [codesOf.get(dictionary) as Int32Array, part.values.subarray(0, length)];
    if (nullCount === 0 && values.BYTES_PER_ELEMENT < 8) return { indexes: values, codes };
    return {
      indexes: new Int32Array(length).map((_, i) => (isValid(part, i) ? Number(values[i]) : codes.length - 1)),
      codes,
    };
  });
  return new CodedColumn(parts, [...codeOf.keys()]);
}

type Refuse = (what: string, advice: string) => never;

function readerFor(
  { typeId, bitWidth = 128, precision = 0, scale = 0, unit }: ArrowType,
  refuse: Refuse,
): (part: Part) => (index: number) => unknown {
  if (typeId === INT || typeId === TIME || typeId === DURATION)
    return ({ values }) =>
      (i) =>
        values[i];
  if (typeId === UTF8 || typeId === LARGE_UTF8) {
    return ({ values, valueOffsets, offsets = valueOffsets }) =>
      (i) =>
        readUtf8(values as unknown as Uint8Array, Number(offsets?.[i]), Number(offsets?.[i + 1])) ??
        refuse("text that is not UTF-8", "cast it to binary");
  }
  if (typeId === DECIMAL) {
    if (precision > MAX_DIGITS)
      refuse(`decimals of ${precision} digits`, `cast them to text, or to decimals of ${MAX_DIGITS} digits`);
    return integersOf(bitWidth, (digits) => Number(`${digits}e${-scale}`));
  }
  if (typeId === DATE && unit === 0)
    return ({ values }) =>
      (i) =>
        (values[i] as number) * DAY_MILLISECONDS;
  if (typeId !== DATE && typeId !== TIMESTAMP)
    refuse("a nested or an unusual type", "pass an array of its values instead");
  const advice = "cast them to milliseconds, or to 64-bit integers";
  if (unit !== SECOND && unit !== MILLISECOND && unit !== MICROSECOND) refuse("times in nanoseconds", advice);
  return integersOf(64, (count) => {
    const milliseconds =
      unit === MICROSECOND
        ? Number(count / 1000n) + Number(count % 1000n) / 1000
        : Number(count) * (unit === SECOND ? 1000 : 1);
    // From 2^43 on, a double has no room for three decimals.
    const limit = unit === MICROSECOND && count % 1000n !== 0n ? 2 ** 43 : 2 ** 53;
    return Math.abs(milliseconds) < limit ? milliseconds : refuse("a time that is too far from 1970", advice);
  });
}

function readUtf8(bytes: Uint8Array, start: number, end: number): string | undefined {
  let at = start;
  while (at < end && (bytes[at] as number) < 0x80) at++;
  try {
    return at === end ? readWtf8(bytes, start, end) : decoder.decode(bytes.subarray(start, end));
  } catch {
    return undefined;
  }
}

/** It reads at most the lowest 64 bits of each. */
function integersOf(
  bitWidth: number,
  convert: (integer: bigint) => unknown,
): (part: Part) => (index: number) => unknown {
  return ({ values }) => {
    const view = new DataView(values.buffer, values.byteOffset, values.byteLength);
    return (i) =>
      convert(bitWidth === 32 ? BigInt(view.getInt32(4 * i, true)) : view.getBigInt64((i * bitWidth) / 8, true));
  };
}
