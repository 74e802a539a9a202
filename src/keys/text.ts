// WTF-8: UTF-8 that also encodes lone surrogates, which TextEncoder would merge into U+FFFD.

import { TEXT_END } from "../../assembly/key-format.js";
import type { Memory } from "../engine/key-bytes.js";

const encoder = /* @__PURE__ */ new TextEncoder();
const decoder = /* @__PURE__ */ new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** From this many code units or bytes, a call into the runtime beats a loop. */
export const NATIVE_TEXT_LENGTH = 48;
/** Few enough to pass as arguments. */
const UNITS_PER_CALL = 4096;

/**
 * Writes `text` and then TEXT_END, given 3 bytes of room for each code unit and 4 more, and returns where it ends.
 * It stores whole words, since the checks on one store cost more than reading a character.
 */
export function putShortText(view: DataView, at: number, text: string): number {
  const { length } = text;
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    const even = text.charCodeAt(i) | (text.charCodeAt(i + 2) << 16);
    const odd = text.charCodeAt(i + 1) | (text.charCodeAt(i + 3) << 16);
    if (((even | odd) & ~0x007f007f) !== 0) return putAnyText(view, at, text);
    view.setInt32(at + i, even | (odd << 8), true);
  }
  let last = TEXT_END;
  for (let back = length - 1; back >= i; back--) {
    const unit = text.charCodeAt(back);
    if (unit >= 0x80) return putAnyText(view, at, text);
    last = (last << 8) | unit;
  }
  view.setInt32(at + i, last, true);
  return at + length + 1;
}

/** The same for text of any length. */
export function putLongText({ bytes, view }: Memory, at: number, text: string): number {
  if (!text.isWellFormed?.()) return putAnyText(view, at, text);
  const end = at + encoder.encodeInto(text, bytes.subarray(at)).written;
  bytes[end] = TEXT_END;
  return end + 1;
}

function putAnyText(view: DataView, at: number, text: string): number {
  let end = at;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit < 0x80) {
      view.setUint8(end++, unit);
      continue;
    }
    const point = (unit & 0xfc00) === 0xd800 ? (text.codePointAt(i) as number) : unit;
    if (point < 0x800) {
      view.setUint8(end++, 0xc0 | (point >> 6));
    } else {
      if (point < 0x10000) {
        view.setUint8(end++, 0xe0 | (point >> 12));
      } else {
        view.setUint8(end++, 0xf0 | (point >> 18));
        view.setUint8(end++, 0x80 | ((point >> 12) & 0x3f));
        i++;
      }
      view.setUint8(end++, 0x80 | ((point >> 6) & 0x3f));
    }
    view.setUint8(end++, 0x80 | (point & 0x3f));
  }
  view.setUint8(end, TEXT_END);
  return end + 1;
}

/**
 * Writes texts end to end from the first byte, with no TEXT_END, given 3 bytes of room for each code unit and 4 more.
 * Takes where each ends in `joined`, and returns where each ends in bytes.
 */
export function putJoinedTexts({ bytes, view }: Memory, joined: string, ends: Uint32Array): Uint32Array {
  if (encoder.encodeInto(joined, bytes).written === joined.length) return ends;
  const byteEnds = joined.isWellFormed?.() ? endsInUtf8(view, ends) : undefined;
  if (byteEnds !== undefined) return byteEnds;
  let at = 0;
  return ends.map((end, i) => {
    at = putAnyText(view, at, joined.slice(ends[i - 1] ?? 0, end)) - 1;
    return at;
  });
}

/** Returns `undefined` if the lone surrogates of two texts met, and so were written as one character. */
function endsInUtf8(view: DataView, ends: Uint32Array): Uint32Array | undefined {
  const byteEnds = new Uint32Array(ends.length);
  for (let i = 0, at = 0, units = 0; i < ends.length; i++) {
    const end = ends[i] as number;
    while (units < end) {
      const word = view.getInt32(at, true);
      const isAscii = (word & 0x80808080) === 0 && units + 4 <= end;
      const length = Math.max(1, Math.clz32(~(word << 24)));
      at += isAscii ? 4 : length;
      units += isAscii ? 4 : 1 + (length >> 2);
    }
    if (units > end) return undefined;
    byteEnds[i] = at;
  }
  return byteEnds;
}

/** An array of each short length, to pass as arguments. */
const unitsOfLength: number[][] = [];

export function readWtf8(bytes: Uint8Array, start: number, end: number): string {
  const length = end - start;
  if (length >= NATIVE_TEXT_LENGTH) {
    try {
      return decoder.decode(bytes.subarray(start, end));
    } catch {
      // It holds a lone surrogate.
      return readAnyText(bytes, start, end);
    }
  }
  while (unitsOfLength.length <= length) unitsOfLength.push(unitsOfLength.map(() => 0));
  const units = unitsOfLength[length] as number[];
  for (let i = 0; i < length; i++) {
    const unit = bytes[start + i] as number;
    if (unit >= 0x80) return readAnyText(bytes, start, end);
    units[i] = unit;
  }
  return String.fromCharCode.apply(undefined, units);
}

function readAnyText(bytes: Uint8Array, start: number, end: number): string {
  let text = "";
  let units: number[] = [];
  for (let at = start; at < end; ) {
    let point = bytes[at++] as number;
    if (point >= 0x80) {
      // A lead byte 1110xxxx has three leading ones: two more bytes follow, and it keeps four bits.
      const ones = Math.clz32(~(point << 24));
      point &= 0x7f >> ones;
      for (let more = 1; more < ones; more++) point = (point << 6) | ((bytes[at++] as number) & 0x3f);
    }
    if (point < 0x10000) units.push(point);
    else units.push(0xd7c0 + (point >> 10), 0xdc00 | (point & 0x3ff));
    if (units.length >= UNITS_PER_CALL) {
      text += String.fromCharCode(...units);
      units = [];
    }
  }
  return text + String.fromCharCode(...units);
}

/** V8 copies a shorter slice. */
const MIN_SLICE_LENGTH = 13;

/** For a string, an equal one that keeps no larger one alive, as a slice does. */
export function detached(value: unknown): unknown {
  return typeof value === "string" && value.length >= MIN_SLICE_LENGTH ? ` ${value}`.slice(1) : value;
}
