import { BATCH_KEYS } from "../../assembly/abi.js";

/** Up to BATCH_KEYS encoded data keys that lie end to end in `bytes`, from its first byte. */
export class Batch {
  count: number = 0;
  bytes: Uint8Array;
  /** `ends` and `amounts` together, as the heap lays them out, so that one copy moves both. */
  readonly inputs: Uint8Array = new Uint8Array(12 * BATCH_KEYS);
  readonly ends: Uint32Array = new Uint32Array(this.inputs.buffer, 0, BATCH_KEYS);
  /** What a COUNT adds for each key. */
  readonly amounts: Float64Array = new Float64Array(this.inputs.buffer, 4 * BATCH_KEYS).fill(1);
  /** The answers: each key's ordinal, or NO_ORDINAL. */
  readonly ordinals: Int32Array = new Int32Array(BATCH_KEYS);

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  startOf(position: number): number {
    return position === 0 ? 0 : (this.ends[position - 1] as number);
  }
}
