import { BATCH_KEYS, OVERRUN_BYTES } from "../../assembly/abi.js";
import { copyKey, type KeyBytes } from "./key-bytes.js";

/** Up to BATCH_KEYS encoded data keys that lie end to end in `bytes`, from its first byte. */
export class Batch {
  count: number = 0;
  /** Where the next key goes. */
  end: number = 0;
  bytes: Uint8Array = new Uint8Array(0);
  view: DataView = new DataView(this.bytes.buffer);
  /** `ends` and `amounts` together, as the heap lays them out, so that one copy moves both. */
  readonly inputs: Uint8Array = new Uint8Array(12 * BATCH_KEYS);
  readonly ends: Uint32Array = new Uint32Array(this.inputs.buffer, 0, BATCH_KEYS);
  /** What a COUNT adds for each key. */
  readonly amounts: Float64Array = new Float64Array(this.inputs.buffer, 4 * BATCH_KEYS).fill(1);
  /** The answers: each key's entry, or ABSENT. */
  readonly entries: Uint32Array = new Uint32Array(BATCH_KEYS);

  /** After a FIND, each key's hash. */
  readonly hashes: Int32Array = new Int32Array(BATCH_KEYS);

  /** The same as ordinals, once `ordinalsOf` has filled them in. */
  readonly ordinals: Int32Array = new Int32Array(BATCH_KEYS);

  setBytes(bytes: Uint8Array): void {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.bytes = bytes;
  }

  /** Makes room for a key of `length` at `end`. Whoever writes it there then calls `commit`. */
  reserve(length: number): void {
    if (this.end + length + OVERRUN_BYTES <= this.bytes.length) return;
    const bytes = new Uint8Array(2 * (this.end + length + OVERRUN_BYTES));
    bytes.set(this.bytes.subarray(0, this.end));
    this.setBytes(bytes);
  }

  commit(end: number): void {
    this.ends[this.count++] = end;
    this.end = end;
  }

  push(key: KeyBytes): void {
    const length = key.end - key.start;
    this.reserve(length);
    copyKey(key, this, this.end);
    this.commit(this.end + length);
  }

  clear(): void {
    this.count = 0;
    this.end = 0;
  }

  startOf(position: number): number {
    return position === 0 ? 0 : (this.ends[position - 1] as number);
  }

  keyAt(position: number): KeyBytes {
    return { bytes: this.bytes, view: this.view, start: this.startOf(position), end: this.ends[position] as number };
  }
}
