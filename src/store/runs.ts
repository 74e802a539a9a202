// Whole batches of numbers or of strings, encoded in one tight loop.

import { BATCH_KEYS, STAGE_BYTES } from "../../assembly/abi.js";
import { Batch } from "../engine/batch.js";
import { MAX_NUMBER_BYTES, putNumber } from "../keys/numbers.js";
import { writeIfAscii } from "../keys/text.js";
import { KeyWriter } from "../keys/writer.js";
import type { KeyStore } from "./store.js";
import type { Task } from "./task.js";

/** So that a run of ASCII fits the stage. */
export const MAX_RUN_TEXT: number = STAGE_BYTES / 2;
/** After text that is not ASCII, this many runs do not try the shortcut. */
const RUNS_AFTER_A_MISS = 15;

export class Runs {
  readonly #store: KeyStore;
  readonly #task: Task;
  readonly #writer: KeyWriter = new KeyWriter();
  readonly #batch: Batch = new Batch(this.#writer.bytes);
  #runsToSkip: number = 0;
  /** For the caller to fill before `submitTexts`. */
  readonly texts: string[] = new Array(BATCH_KEYS).fill("");

  constructor(store: KeyStore, task: Task, amount: number) {
    this.#store = store;
    this.#task = task;
    this.#batch.amounts.fill(amount);
  }

  submitNumbers(numbers: ArrayLike<number>): void {
    this.#writer.begin(0, false);
    this.#writer.reserve(BATCH_KEYS * MAX_NUMBER_BYTES, 0);
    for (let from = 0; from < numbers.length; from += BATCH_KEYS) {
      const count = Math.min(BATCH_KEYS, numbers.length - from);
      putNumbers(this.#writer.view, this.#batch.ends, numbers, from, count);
      this.#submit(count);
    }
  }

  submitTexts(count: number): void {
    if (count === 0) return;
    const writer = this.#writer;
    writer.begin(0, false);
    if (this.#runsToSkip-- > 0 || !this.#writeAsciiTexts(count)) {
      for (let i = 0; i < count; i++) {
        writer.text(this.texts[i] as string);
        this.#batch.ends[i] = writer.end;
      }
    }
    this.#submit(count);
  }

  /** One native call for all of them. Only ASCII will do: its lengths are known, and no surrogates fuse at the seams. */
  #writeAsciiTexts(count: number): boolean {
    const { texts } = this;
    const { ends } = this.#batch;
    let joined = "";
    for (let i = 0; i < count; i++) {
      joined += texts[i];
      ends[i] = joined.length;
    }
    this.#writer.reserve(joined.length, 0);
    const ascii = writeIfAscii(joined, this.#writer.bytes);
    this.#runsToSkip = ascii ? 0 : RUNS_AFTER_A_MISS;
    return ascii;
  }

  #submit(count: number): void {
    this.#batch.bytes = this.#writer.bytes;
    this.#batch.count = count;
    this.#store.submitBatch(this.#task, this.#batch);
  }
}

function putNumbers(view: DataView, ends: Uint32Array, numbers: ArrayLike<number>, from: number, count: number): void {
  for (let i = 0, end = 0; i < count; i++) {
    end = putNumber(view, end, numbers[from + i] as number);
    ends[i] = end;
  }
}
