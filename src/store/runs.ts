// Whole batches of numbers or of strings, encoded in one tight loop.

import { BATCH_KEYS, STAGE_BYTES } from "../../assembly/abi.js";
import { MAX_NUMBER_BYTES } from "../../assembly/key-format.js";
import { Batch } from "../engine/batch.js";
import { runIntegers } from "../engine/integers.js";
import { MEMO_MIN_ITEMS } from "../engine/tuning.js";
import { type BinaryKind, hasFloats, plainView } from "../keys/binary.js";
import { putNumber } from "../keys/numbers.js";
import { writeIfAscii } from "../keys/text.js";
import { KeyWriter } from "../keys/writer.js";
import type { KeyStore } from "./store.js";
import type { Task } from "./task.js";

/** So that a run of ASCII fits the stage. */
export const MAX_RUN_TEXT: number = STAGE_BYTES / 2;

export class Runs {
  readonly #store: KeyStore;
  readonly #task: Task;
  readonly #amount: number;
  readonly #writer: KeyWriter = new KeyWriter();
  readonly #batch: Batch = new Batch(this.#writer.bytes);
  /** For the caller to fill before `submitTexts`. */
  readonly ends: Uint32Array = this.#batch.ends;

  constructor(store: KeyStore, task: Task, amount: number) {
    this.#store = store;
    this.#task = task;
    this.#amount = amount;
    this.#batch.amounts.fill(amount);
  }

  submitNumbers(numbers: ArrayBufferView & ArrayLike<number>, kind: BinaryKind): void {
    const { length } = numbers;
    let from = length >= MEMO_MIN_ITEMS && !hasFloats(kind) ? this.#submitIntegers(numbers, kind) : 0;
    this.#writer.reserve(BATCH_KEYS * MAX_NUMBER_BYTES, 0);
    for (; from < length; from += BATCH_KEYS) {
      const count = Math.min(BATCH_KEYS, length - from);
      putNumbers(this.#writer.view, this.ends, numbers, from, count);
      this.#submit(count);
    }
  }

  #submitIntegers(numbers: ArrayBufferView & ArrayLike<number>, kind: BinaryKind): number {
    const integers = plainView(numbers, kind) as Int32Array;
    this.#store.settle();
    return runIntegers(this.#store.table, {
      ...this.#task,
      integers,
      unsigned: kind === "Uint32Array",
      amount: this.#amount,
    });
  }

  /**
   * Takes `count` strings, joined, whose `ends` are in code units, and tells whether they were all ASCII. Only then
   * will one native call do for all of them: the ends stay right, and no surrogates fuse at the seams.
   */
  submitTexts(joined: string, count: number): boolean {
    const writer = this.#writer;
    const { ends } = this;
    writer.begin(0, false);
    writer.reserve(joined.length, 0);
    const isAscii = writeIfAscii(joined, writer.bytes);
    for (let i = 0, start = 0; i < count && !isAscii; i++) {
      const end = ends[i] as number;
      writer.text(joined.slice(start, end));
      ends[i] = writer.end;
      start = end;
    }
    this.#submit(count);
    return isAscii;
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
