import { MAX_KEY_BYTES, NAN_HIGH_WORD, TAG_FLOAT, TAG_INT, TEXT_END } from "../../assembly/key-format.js";
import type { KeyBytes } from "../engine/key-bytes.js";
import type { Step } from "./describe.js";
import { NATIVE_TEXT_LENGTH, writeWtf8 } from "./text.js";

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
 */
export class KeyWriter implements KeyBytes {
  bytes: Uint8Array = new Uint8Array(INITIAL_BYTES);
  view: DataView = new DataView(this.bytes.buffer);
  start: number = 0;
  end: number = 0;
  #limit: number = INITIAL_BYTES - SLACK_BYTES;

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
    return this.#limit > KEPT_BYTES;
  }

  /** Makes room for `most` more bytes, of which at least `least` will be written. */
  reserve(most: number, least: number): void {
    if (this.end + most > this.#limit) this.#grow(most, least);
  }

  #grow(most: number, least: number): void {
    if (this.end + least - this.start > MAX_KEY_BYTES) throw new KeyTooLong();
    const doubled = Math.min(2 * this.bytes.length, this.start + MAX_KEY_BYTES + 2 * SLACK_BYTES);
    const bytes = new Uint8Array(Math.max(doubled, this.end + most + SLACK_BYTES));
    bytes.set(this.bytes.subarray(0, this.end));
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
    this.#limit = bytes.length - SLACK_BYTES;
  }

  byte(value: number): void {
    this.reserve(0, 0);
    this.bytes[this.end++] = value;
  }

  /** A tag, then the low `width` bytes of `value`. */
  tagged(tag: number, value: number, width: number): void {
    this.reserve(0, 0);
    const { view, end } = this;
    view.setUint8(end, tag);
    view.setInt32(end + 1, value, true);
    this.end = end + 1 + width;
  }

  number(value: number): void {
    const integer = value | 0;
    if (integer !== value) {
      this.byte(TAG_FLOAT);
      this.float(value);
      return;
    }
    // Zigzag takes 0, -1, 1, -2 to 0, 1, 2, 3. No branch picks the width, since real data would mispredict it.
    const zigzag = (integer << 1) ^ (integer >> 31);
    const width = (39 - Math.clz32(zigzag | 1)) >> 3;
    this.tagged(TAG_INT + width, zigzag, width);
  }

  /** Eight bytes, the same for both zeros and for every NaN. */
  float(value: number): void {
    this.reserve(0, 0);
    if (Number.isNaN(value)) {
      this.view.setInt32(this.end, 0, true);
      this.view.setInt32(this.end + 4, NAN_HIGH_WORD, true);
    } else {
      this.view.setFloat64(this.end, value + 0, true);
    }
    this.end += 8;
  }

  /** A string that is the whole key. */
  text(value: string): void {
    const { length } = value;
    let i = 0;
    if (length < NATIVE_TEXT_LENGTH) {
      this.reserve(length, length);
      const { bytes, end } = this;
      for (; i < length; i++) {
        const unit = value.charCodeAt(i);
        if (unit >= 0x80) break;
        bytes[end + i] = unit;
      }
      this.end = end + i;
    }
    if (i < length) this.#restOfText(value, i);
  }

  #restOfText(value: string, from: number): void {
    this.reserve(3 * (value.length - from), value.length - from);
    this.end = writeWtf8(value, from, this.bytes, this.end);
  }

  /** A string inside a key. */
  endedText(value: string): void {
    this.text(value);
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
