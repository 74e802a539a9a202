// Each decoder appends UTF-8 to a text's window.

import { concat } from "./head.js";
import { ShiftWatch } from "./iso-2022-jp.js";
import { LegacyDecoder } from "./legacy.js";
import { INVALID, UNKNOWN_HERE } from "./legacy-characters.js";
import type { Text } from "./text.js";
import { firstUnassigned, windows1252ToUtf8 } from "./windows-1252.js";

/**
 * Takes the next bytes of an input. They may end inside a character, unless they are the last. If it throws, the window
 * has the text up to the fault.
 */
export type Decoder = (bytes: Uint8Array, isLast: boolean) => void;

export function passThrough({ scanner }: Text): Decoder {
  return (bytes) => scanner.append(bytes);
}

/** For an encoding that a byte-order mark or the user has named. */
export function decoderOf(encoding: string, text: Text): Decoder {
  if (encoding === "windows-1252") return (bytes) => text.scanner.append(windows1252ToUtf8(bytes));
  if (encoding === "iso-2022-jp") return shiftingDecoder(encoding, text);
  if (encoding.startsWith("utf-16")) return runtimeDecoder(encoding, text);
  if (encoding !== "utf-8") return legacyDecoder(encoding, text);
  return inWholeSequences((bytes) => checkUtf8(text, text.scanner.append(bytes), "this is not valid UTF-8"));
}

/** Appends the ASCII that `bytes` start with, and returns its length. */
export function appendAscii({ scanner }: Text, bytes: Uint8Array): number {
  const from = scanner.append(bytes);
  scanner.end = scanner.firstNonAscii(from);
  return scanner.end - from;
}

/** UTF-8 or Windows-1252, whichever its first bytes are. They must be beyond ASCII. */
export function guessingDecoder(text: Text): Decoder {
  const { scanner } = text;
  let guess: "UTF-8" | "Windows-1252" | undefined;
  let contradiction = "";

  function guessAt(address: number): void {
    guess = scanner.firstInvalidUtf8(address) === address ? "Windows-1252" : "UTF-8";
    text.encoding = guess.toLowerCase();
    contradiction = `this is not ${guess}, as earlier text on line ${scanner.lineAt(address)} seemed to be`;
    if (guess === "UTF-8") return;
    text.note(address, `this is not UTF-8, so it is read as ${guess}; ${encodingAdvice(text)}`);
  }

  return inWholeSequences((bytes) => {
    const from = scanner.append(bytes);
    if (from === scanner.end) return;
    if (guess === undefined) guessAt(from);
    if (guess === "UTF-8") return checkUtf8(text, from, contradiction);
    const raw = scanner.bytes.subarray(from, scanner.end);
    const misfit = Math.min(scanner.firstUtf8Sequence(from), from + firstUnassigned(raw));
    const isWhole = misfit === scanner.end;
    scanner.end = from;
    scanner.append(windows1252ToUtf8(raw.subarray(0, misfit - from)));
    if (!isWhole) throw faultAtEnd(text, contradiction);
  });
}

export function encodingAdvice({ settings }: Text): string {
  return `name the right encoding with ${settings.spell("encoding")}`;
}

function checkUtf8(text: Text, from: number, problem: string): void {
  const invalid = text.scanner.firstInvalidUtf8(from);
  if (invalid === text.scanner.end) return;
  text.scanner.end = invalid;
  throw faultAtEnd(text, problem);
}

/** Holds back what may be the start of a UTF-8 sequence until the rest has come. */
function inWholeSequences(decode: (bytes: Uint8Array) => void): Decoder {
  let held: Uint8Array = new Uint8Array(0);
  return (next, isLast) => {
    const bytes = held.length === 0 ? next : concat(held, next);
    const whole = bytes.length - (isLast ? 0 : unfinishedBytes(bytes));
    held = new Uint8Array(bytes.subarray(whole));
    decode(bytes.subarray(0, whole));
  };
}

function unfinishedBytes(bytes: Uint8Array): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    // A continuation byte has one leading one, and a lead byte as many as its sequence has bytes.
    const ones = Math.clz32(~((bytes[bytes.length - back] as number) << 24));
    if (ones !== 1) return ones > back ? back : 0;
  }
  return 0;
}

function legacyDecoder(encoding: string, text: Text): Decoder {
  const decoder = new LegacyDecoder(encoding);
  return (bytes, isLast) => {
    const { utf8, fault } = decoder.decode(bytes, isLast);
    text.scanner.append(utf8);
    if (fault === INVALID) throw notValid(encoding, text);
    if (fault !== UNKNOWN_HERE) return;
    const problem = `this runtime cannot decode a character here as ${encoding.toUpperCase()}`;
    throw text.error(text.scanner.end, `${problem}; convert the file to UTF-8, or ${encodingAdvice(text)}`);
  };
}

function shiftingDecoder(encoding: string, text: Text): Decoder {
  const decode = runtimeDecoder(encoding, text);
  const watch = new ShiftWatch();
  return (bytes, isLast) => {
    const stray = watch.firstStray(bytes);
    decode(bytes.subarray(0, stray), isLast);
    if (stray < bytes.length) throw notValid(encoding, text);
  };
}

function runtimeDecoder(encoding: string, text: Text): Decoder {
  const { scanner } = text;
  const newDecoder = (): InstanceType<typeof TextDecoder> =>
    new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
  // The first tells that bytes are bad. The second is then still as it was before them, and finds where.
  const [leader, follower] = [newDecoder(), newDecoder()];
  const encoder = new TextEncoder();
  return (bytes, isLast) => {
    let decoded = "";
    try {
      leader.decode(bytes, { stream: !isLast });
    } catch {
      try {
        for (let at = 0; at < bytes.length; at++)
          decoded += follower.decode(bytes.subarray(at, at + 1), { stream: true });
      } catch {}
      scanner.append(encoder.encode(decoded));
      throw notValid(encoding, text);
    }
    scanner.append(encoder.encode(follower.decode(bytes, { stream: !isLast })));
  };
}

function notValid(encoding: string, text: Text): Error {
  return faultAtEnd(text, `this is not valid ${encoding.toUpperCase()}`);
}

/** For a fault just past the text that has been appended. */
function faultAtEnd(text: Text, problem: string): Error {
  return text.error(text.scanner.end, `${problem}; ${encodingAdvice(text)}`);
}
