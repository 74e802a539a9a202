import { copyKey, type KeyBytes, type Memory, memoryOf } from "../../engine/key-bytes.js";
import { copyOf } from "../../input/key-batch.js";
import { readWtf8 } from "../../keys/text.js";
import { MAX_HEAP_BYTES } from "./statistic.js";

/** A length, then room for the longest ISO time and for the overrun of a copy. */
const SLOT_BYTES = 40;
const MAX_LENGTH = 36;
const LONG_TEXT_BYTES = 400;

/** A text for each group, which may be replaced often. A usual one costs no allocation. */
export class TextSlots {
  #slots: Memory = memoryOf(new ArrayBuffer(0));
  readonly #long: Map<number, KeyBytes> = new Map();
  #longBytes: number = 0;

  bytesFor(groups: number): number {
    if (this.#longBytes > MAX_HEAP_BYTES) return Infinity;
    return this.#slots.bytes.length === 0 ? 0 : 2 * SLOT_BYTES * groups + this.#longBytes;
  }

  set(group: number, text: KeyBytes): void {
    const at = SLOT_BYTES * group;
    const length = text.end - text.start;
    if (at >= this.#slots.bytes.length) {
      const { bytes } = this.#slots;
      this.#slots = memoryOf(new ArrayBuffer(2 * (at + SLOT_BYTES)));
      this.#slots.bytes.set(bytes);
    }
    this.#slots.bytes[at] = Math.min(length, MAX_LENGTH + 1);
    if (length <= MAX_LENGTH) copyKey(text, this.#slots, at + 1);
    else this.#setLong(group, text, length);
  }

  #setLong(group: number, text: KeyBytes, length: number): void {
    this.#longBytes += length - (this.#long.get(group)?.end ?? -LONG_TEXT_BYTES);
    this.#long.set(group, copyOf(text));
  }

  /** Of a group that has been given one. */
  get(group: number): KeyBytes {
    const { bytes, view } = this.#slots;
    const start = SLOT_BYTES * group + 1;
    const length = bytes[start - 1] as number;
    return length > MAX_LENGTH ? (this.#long.get(group) as KeyBytes) : { bytes, view, start, end: start + length };
  }

  textOf(group: number): string {
    const { bytes, start, end } = this.get(group);
    return readWtf8(bytes, start, end);
  }

  clear(): void {
    this.#long.clear();
    this.#longBytes = 0;
  }
}
