import { OVERRUN_BYTES } from "../../assembly/abi.js";
import type { KeyBytes } from "../engine/key-bytes.js";

const encoder = /* @__PURE__ */ new TextEncoder();
/** Above this, one call to `set` beats a loop. */
const LOOP_COPY_BYTES = 48;

/** Output that is gathered, and then taken in one piece. */
export class ByteBuffer {
  length: number = 0;
  bytes: Uint8Array<ArrayBuffer> = new Uint8Array(0);
  #view: DataView = new DataView(this.bytes.buffer);

  add(source: Uint8Array, start: number = 0, end: number = source.length): void {
    const bytes = this.#reserve(end - start);
    if (end - start > LOOP_COPY_BYTES) bytes.set(source.subarray(start, end), this.length);
    else for (let from = start, to = this.length; from < end; ) bytes[to++] = source[from++] as number;
    this.length += end - start;
  }

  addByte(byte: number): void {
    this.#reserve(1)[this.length++] = byte;
  }

  addText(text: string): void {
    this.length += encoder.encodeInto(text, this.#reserve(3 * text.length).subarray(this.length)).written;
  }

  /** Empties the buffer. The bytes are good until more are added, since a copy would cost fresh pages each time. */
  lend(): Uint8Array<ArrayBuffer> {
    const lent = this.bytes.subarray(0, this.length);
    this.length = 0;
    return lent;
  }

  /** All of it, as keys are copied. */
  asKey(): KeyBytes {
    if (this.#view.buffer !== this.bytes.buffer) this.#view = new DataView(this.bytes.buffer);
    return { bytes: this.bytes, view: this.#view, start: 0, end: this.length };
  }

  #reserve(more: number): Uint8Array {
    if (this.length + more + OVERRUN_BYTES > this.bytes.length) {
      const bytes = new Uint8Array(2 * this.length + more + OVERRUN_BYTES);
      bytes.set(this.bytes.subarray(0, this.length));
      this.bytes = bytes;
    }
    return this.bytes;
  }
}
