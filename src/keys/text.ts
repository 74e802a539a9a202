// WTF-8: UTF-8 that also spells lone surrogates, which TextEncoder would merge into U+FFFD.

const encoder = /* @__PURE__ */ new TextEncoder();
const decoder = /* @__PURE__ */ new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** From this many code units or bytes, a call into the runtime beats a loop. */
export const NATIVE_TEXT_LENGTH = 48;
/** Few enough to pass as arguments. */
const UNITS_PER_CALL = 4096;

/** Writes `text` from code unit `from`, given 3 bytes of room for each, and returns where it ends. */
export function writeWtf8(text: string, from: number, bytes: Uint8Array, at: number): number {
  if (from === 0 && text.length >= NATIVE_TEXT_LENGTH && text.isWellFormed?.()) {
    return at + encoder.encodeInto(text, bytes.subarray(at)).written;
  }
  let end = at;
  for (let i = from; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit < 0x80) {
      bytes[end++] = unit;
      continue;
    }
    const point = (unit & 0xfc00) === 0xd800 ? (text.codePointAt(i) as number) : unit;
    if (point < 0x800) {
      bytes[end++] = 0xc0 | (point >> 6);
    } else {
      if (point < 0x10000) {
        bytes[end++] = 0xe0 | (point >> 12);
      } else {
        bytes[end++] = 0xf0 | (point >> 18);
        bytes[end++] = 0x80 | ((point >> 12) & 0x3f);
        i++;
      }
      bytes[end++] = 0x80 | ((point >> 6) & 0x3f);
    }
    bytes[end++] = 0x80 | (point & 0x3f);
  }
  return end;
}

/** Writes `text` and returns true if it is all ASCII and fits. */
export function writeIfAscii(text: string, bytes: Uint8Array): boolean {
  const { read, written } = encoder.encodeInto(text, bytes);
  return read === text.length && written === read;
}

export function readWtf8(bytes: Uint8Array, start: number, end: number): string {
  if (end - start >= NATIVE_TEXT_LENGTH) {
    try {
      return decoder.decode(bytes.subarray(start, end));
    } catch {
      // It holds a lone surrogate.
    }
  }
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

/** An equal string that keeps no larger one alive, as a slice does. */
export function detached(text: string): string {
  return ` ${text}`.slice(1);
}
