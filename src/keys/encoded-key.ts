import { MAX_KEY_BYTES } from "../../assembly/key-format.js";
import { copyKey, type KeyBytes } from "../engine/key-bytes.js";
import { putNumber, putTyped } from "../engine/numbers.js";
import { DEFAULT_RULES, type Rules, type Step } from "./rules.js";
import { NATIVE_TEXT_LENGTH, putLongText, putShortText } from "./text.js";

// The kinds of key, by how much their bytes say.
/** The bytes decide equality, and the key can be rebuilt from them. */
export const DATA = 0;
/** The bytes decide equality, but a key rebuilt from them would lack something. */
export const LOSSY = 1;
/** Equal bytes are not enough: the `parts` must be equal too. */
export const PARTLY_OPAQUE = 2;
/** The bytes are just a hash code, and `equals` decides. */
export const OPAQUE_KEY = 3;

const INITIAL_BYTES = 256;
/** A buffer that has grown past this for one key is not kept for the next. */
const KEPT_BYTES = 256 * 1024;
/** Room beyond what was asked for: a type byte, a whole word for a short integer, a terminator. */
const SLACK_BYTES = 16;

/** Where an object has already been written, and at what depth. */
export interface Span {
  readonly start: number;
  readonly end: number;
  readonly firstPart: number;
  readonly endPart: number;
  readonly depth: number;
}

/**
 * One key as bytes, with what the bytes cannot say. The buffer is JavaScript's, so no table can detach it, and user
 * code that encodes other keys meanwhile gets other buffers. Whoever is given one calls `release` when done.
 */
export class EncodedKey implements KeyBytes {
  bytes: Uint8Array = new Uint8Array(INITIAL_BYTES);
  view: DataView = new DataView(this.bytes.buffer);
  readonly start: number = 0;
  end: number = 0;
  kind: number = DATA;
  /** The key itself. It may be `undefined` for DATA. */
  value: unknown = undefined;
  /** With `by` or `hash`, what the key was taken from. */
  item: unknown = undefined;
  /** The opaque values inside the key, in the order of the bytes. */
  parts: unknown[] | undefined = undefined;
  /** The order of its properties, if it is a plain object. */
  names: readonly string[] | undefined = undefined;

  rules: Rules = DEFAULT_RULES;
  /** The way from the key to the value at hand: each container, then the step taken out of it. */
  readonly trail: (object | Step | undefined)[] = [];
  written: Map<object, Span> | undefined = undefined;
  private limit: number = INITIAL_BYTES - SLACK_BYTES;

  /** Lets go of the user's objects. A key that an error strands is simply collected. */
  release(): void {
    this.value = this.item = this.parts = this.names = this.written = undefined;
    if (this.limit <= KEPT_BYTES && idleKeys < idle.length) idle[idleKeys++] = this;
  }

  raiseKind(kind: number): void {
    if (kind > this.kind) this.kind = kind;
  }

  setBytes(key: KeyBytes): void {
    const length = key.end - key.start;
    this.reserve(length, length);
    copyKey(key, this, 0);
    this.end = length;
  }

  /** Makes room for `most` more bytes, of which at least `least` will be written. */
  reserve(most: number, least: number): void {
    if (this.end + most > this.limit) this.grow(most, least);
  }

  private grow(most: number, least: number): void {
    if (this.end + least > MAX_KEY_BYTES) throw new KeyTooLong();
    const doubled = Math.min(2 * this.bytes.length, MAX_KEY_BYTES + 2 * SLACK_BYTES);
    const bytes = new Uint8Array(Math.max(doubled, this.end + most + SLACK_BYTES));
    bytes.set(this.bytes.subarray(0, this.end));
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
    this.limit = bytes.length - SLACK_BYTES;
  }

  writeByte(byte: number): void {
    this.reserve(0, 0);
    this.view.setUint8(this.end++, byte);
  }

  /** A type byte, then the low `width` bytes of `value`. */
  writeTyped(type: number, value: number, width: number): void {
    this.reserve(0, 0);
    this.end = putTyped(this.view, this.end, type, value, width);
  }

  writeNumber(number: number): void {
    this.reserve(0, 0);
    this.end = putNumber(this.view, this.end, number);
  }

  /** With its TEXT_END. */
  writeText(text: string): void {
    this.reserve(3 * text.length, text.length);
    const { view, end } = this;
    this.end = text.length < NATIVE_TEXT_LENGTH ? putShortText(view, end, text) : putLongText(this, end, text);
  }

  writeRaw(bytes: Uint8Array): void {
    this.reserve(bytes.length, bytes.length);
    this.bytes.set(bytes, this.end);
    this.end += bytes.length;
  }

  /** Growth only notices a key that is far too long; this is the exact check. */
  checkLength(): void {
    if (this.end > MAX_KEY_BYTES) throw new KeyTooLong();
  }
}

export class KeyTooLong extends RangeError {
  constructor() {
    super(`key takes more than ${MAX_KEY_BYTES / 2 ** 20} MiB to encode; choose a part of it or a digest with \`by\``);
  }
}

/** Released keys, to be used again. More than this many are in use at once only in a deep recursion. */
const idle: (EncodedKey | undefined)[] = /* @__PURE__ */ new Array(8).fill(undefined);
let idleKeys = 0;

/** An empty key, to write `value` to piece by piece. */
export function takeKey(value: unknown, rules: Rules): EncodedKey {
  const key = idleKeys === 0 ? new EncodedKey() : (idle[--idleKeys] as EncodedKey);
  idle[idleKeys] = undefined;
  key.end = 0;
  key.kind = DATA;
  key.value = value;
  key.rules = rules;
  return key;
}

/** The bytes that `write` gives, to keep. */
export function bytesFrom(write: (key: EncodedKey) => void): Uint8Array {
  const key = takeKey(undefined, DEFAULT_RULES);
  write(key);
  const bytes = key.bytes.slice(0, key.end);
  key.release();
  return bytes;
}
