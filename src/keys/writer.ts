import { MAX_KEY_BYTES, TEXT_END } from "../../assembly/key-format.js";
import type { KeyBytes } from "../engine/key-bytes.js";
import type { Step } from "./describe.js";
import { putInteger, putNumber, putTagged } from "./numbers.js";
import { NATIVE_TEXT_LENGTH, putIfAscii, writeWtf8 } from "./text.js";

const INITIAL_BYTES = 2048;
/** A buffer that has grown past this for one key is not kept for the next. */
const KEPT_BYTES = 256 * 1024;
/** Room beyond what was asked for: a tag, a whole word for a short integer, a terminator. */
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
 * One key on its way into bytes, with what the bytes cannot say. The buffer is
 * JavaScript's, so user code that runs meanwhile can neither detach nor overwrite it.
 *
 * The hot methods are kept short, with `private` in place of `#`, because V8 inlines by the size of the bytecode.
 */
export class KeyWriter implements KeyBytes {
  bytes: Uint8Array = new Uint8Array(INITIAL_BYTES);
  view: DataView = new DataView(this.bytes.buffer);
  start: number = 0;
  end: number = 0;
  private limit: number = INITIAL_BYTES - SLACK_BYTES;

  /** Whether the key is to be rebuilt later, so that `lossy` is worth the time to get right at every depth. */
  copying: boolean = false;
  /** Rebuilding the key from its bytes would lose something. */
  lossy: boolean = false;
  /** The key is opaque or holds something that is. */
  opaque: boolean = false;
  /** The opaque values inside the key, in the order of the bytes. */
  parts: unknown[] | undefined = undefined;
  /** The way from the key to the value at hand: each container, then the step taken out of it. */
  readonly trail: (object | Step | undefined)[] = [];
  written: Map<object, Span> | undefined = undefined;
  nextIdle: KeyWriter | undefined = undefined;

  /** Starts a key at `start`, after any earlier ones. */
  begin(start: number, copying: boolean): void {
    this.start = start;
    this.end = start;
    this.copying = copying;
    this.lossy = false;
    this.opaque = false;
  }

  /** Lets go of the user's objects. */
  forget(): void {
    this.parts = undefined;
    this.written = undefined;
  }

  get isOversized(): boolean {
    return this.limit > KEPT_BYTES;
  }

  /** Makes room for `most` more bytes, of which at least `least` will be written. */
  reserve(most: number, least: number): void {
    if (this.end + most > this.limit) this.grow(most, least);
  }

  private grow(most: number, least: number): void {
    if (this.end + least - this.start > MAX_KEY_BYTES) throw new KeyTooLong();
    const doubled = Math.min(2 * this.bytes.length, this.start + MAX_KEY_BYTES + 2 * SLACK_BYTES);
    const bytes = new Uint8Array(Math.max(doubled, this.end + most + SLACK_BYTES));
    bytes.set(this.bytes.subarray(0, this.end));
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
    this.limit = bytes.length - SLACK_BYTES;
  }

  byte(value: number): void {
    if (this.end > this.limit) this.grow(0, 0);
    this.view.setUint8(this.end++, value);
  }

  /** A tag, then the low `width` bytes of `value`. */
  tagged(tag: number, value: number, width: number): void {
    if (this.end > this.limit) this.grow(0, 0);
    this.end = putTagged(this.view, this.end, tag, value, width);
  }

  number(value: number): void {
    const { end } = this;
    if ((value | 0) === value && end <= this.limit) this.end = putInteger(this.view, end, value);
    else this.anyNumber(value);
  }

  private anyNumber(value: number): void {
    this.reserve(0, 0);
    this.end = putNumber(this.view, this.end, value);
  }

  /** A string that is the whole key. */
  text(value: string): void {
    this.endedText(value);
    this.end--;
  }

  /** A string inside a key. */
  endedText(value: string): void {
    const { length } = value;
    const { end } = this;
    const isShort = length < NATIVE_TEXT_LENGTH && end + length <= this.limit;
    if (isShort && putIfAscii(this.view, end, value)) this.end = end + length + 1;
    else this.anyText(value);
  }

  private anyText(value: string): void {
    this.reserve(3 * value.length, value.length);
    this.end = writeWtf8(value, this.bytes, this.end);
    this.bytes[this.end++] = TEXT_END;
  }

  raw(bytes: Uint8Array): void {
    this.reserve(bytes.length, bytes.length);
    this.bytes.set(bytes, this.end);
    this.end += bytes.length;
  }

  /** The bytes of another key. */
  copy({ bytes, start, end }: KeyBytes): void {
    this.reserve(end - start, end - start);
    if (end - start > 64) this.raw(bytes.subarray(start, end));
    else for (let from = start; from < end; from++) this.bytes[this.end++] = bytes[from] as number;
  }

  /** Growth only notices a key that is far too long; this is the exact check. */
  checkLength(): void {
    if (this.end - this.start > MAX_KEY_BYTES) throw new KeyTooLong();
  }
}

export class KeyTooLong extends RangeError {
  constructor() {
    super(`key takes more than ${MAX_KEY_BYTES / 2 ** 20} MiB to encode; choose a part of it or a digest with \`by\``);
  }
}

let idle: KeyWriter | undefined;

/** A writer that no call further up the stack is using. One that an error strands is simply collected. */
export function takeWriter(copying: boolean): KeyWriter {
  const writer = idle ?? new KeyWriter();
  idle = writer.nextIdle;
  writer.begin(0, copying);
  return writer;
}

export function returnWriter(writer: KeyWriter): void {
  if (writer.isOversized) return;
  writer.forget();
  writer.nextIdle = idle;
  idle = writer;
}
