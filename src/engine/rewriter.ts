import { BATCH_KEYS, OVERRUN_BYTES } from "../../assembly/abi.js";
import { MAX_CELLS, MAX_COUNT_BYTES, MAX_LABEL_BYTES } from "../../assembly/rewrite/abi.js";
import rewriteModule from "../generated/rewrite.js";
import type { Batch } from "./batch.js";
import { EmbeddedModule } from "./embedded-module.js";
import { copyKey, type KeyBytes, type Memory, memoryOf } from "./key-bytes.js";
import type { Constant } from "./scan-exports.js";

/** What assembly/rewrite/index.ts exports. */
interface RewriteExports {
  memory: { readonly buffer: ArrayBuffer; grow(pages: number): number };
  INPUTS: Constant;
  COLUMNS: Constant;
  DONE: Constant;
  RESULT_ENDS: Constant;
  RESULTS: Constant;
  CELLS: Constant;
  readCells(texts: number, count: number, isJson: boolean, mark: number, isUtc: boolean): number;
  foldKeys(keys: number, count: number, ignoreCase: boolean, trim: boolean): number;
  labelKeys(keys: number, count: number, field: number, period: number): void;
  printRows(keys: number, count: number, shape: number, columns: number): void;
}

const MODULE = /* @__PURE__ */ new EmbeddedModule<RewriteExports>(
  rewriteModule,
  (module) => new WebAssembly.Instance(module),
);
const PAGE_BYTES = 65536;
/** A batch with more holds a very long key, whose row is not worth two more copies. */
const MAX_PRINTED_BYTES = 256 * 1024;

/** Its memory grows with the longest batch, so it lives only as long as its users. */
let shared: WeakRef<Rewriter> | undefined;
let wasRefused = false;

/** The rewriter that all share, or `undefined` if the runtime has refused it a memory. */
export function sharedRewriter(): Rewriter | undefined {
  const known = shared?.deref();
  if (known !== undefined || wasRefused) return known;
  const wasm = MODULE.instantiate({});
  wasRefused = wasm === undefined;
  shared = wasm && new WeakRef(new Rewriter(wasm));
  return shared?.deref();
}

/** Turns a batch's usual keys into other bytes, and leaves the rest to its caller. Results are good until the next call. */
export class Rewriter {
  readonly #wasm: RewriteExports;
  readonly #inputsAt: number;
  readonly #doneAt: number;
  readonly #endsAt: number;
  readonly #resultsAt: number;
  #memory: Memory;
  /** A view of memory that has since grown is empty. */
  #cells: Float64Array = new Float64Array(0);

  constructor(wasm: RewriteExports) {
    this.#wasm = wasm;
    this.#inputsAt = wasm.INPUTS.value;
    this.#doneAt = wasm.DONE.value;
    this.#endsAt = wasm.RESULT_ENDS.value;
    this.#resultsAt = wasm.RESULTS.value;
    this.#memory = memoryOf(wasm.memory.buffer);
  }

  /** Lowers and trims ASCII text. Returns false if it left no key and changed none. */
  fold(keys: Batch, ignoreCase: boolean, trim: boolean): boolean {
    const at = this.#resultsAt + OVERRUN_BYTES;
    return !this.#tryLoad(keys, at) || this.#wasm.foldKeys(at, keys.count, ignoreCase, trim) !== 0;
  }

  /** Makes a CSV row of each object of this shape: the fields in the order given, and then the key's amount. */
  printRows(keys: Batch, shape: number, fieldOfColumn: readonly number[]): void {
    const bytes = keys.startOf(keys.count);
    const at = this.#resultsAt + bytes + keys.count * MAX_COUNT_BYTES + OVERRUN_BYTES;
    if (bytes > MAX_PRINTED_BYTES || fieldOfColumn.length > MAX_CELLS) {
      this.#leaveAll();
    } else if (this.#tryLoad(keys, at)) {
      this.#memory.bytes.set(fieldOfColumn, this.#wasm.COLUMNS.value);
      this.#wasm.printRows(at, keys.count, shape, fieldOfColumn.length);
    }
  }

  /** Puts in one field of each key the label of the period that its local time is in. `seconds` has those as bytes. */
  label(keys: Batch, seconds: Uint8Array, field: number, period: number): void {
    const at = this.#resultsAt + keys.startOf(keys.count) + (keys.count + 1) * MAX_LABEL_BYTES + OVERRUN_BYTES;
    if (!this.#tryLoad(keys, at)) return;
    this.#memory.bytes.set(seconds, this.#inputsAt + keys.ends.byteLength);
    this.#wasm.labelKeys(at, keys.count, field, period);
  }

  /** Fills `cells` with amounts and then codes. Returns the bits of what they show, or `undefined` if it has no room. */
  readCells(texts: Batch, isJson: boolean, mark: number, isUtc: boolean, cells: Float64Array): number | undefined {
    if (!this.#tryLoad(texts, this.#resultsAt)) return undefined;
    const shown = this.#wasm.readCells(this.#resultsAt, texts.count, isJson, mark, isUtc);
    if (this.#cells.length === 0)
      this.#cells = new Float64Array(this.#memory.bytes.buffer, this.#wasm.CELLS.value, cells.length);
    cells.set(this.#cells);
    return shown;
  }

  /** The position of the first key from `from` on that was left, or else the number of keys. */
  firstLeft(from: number): number {
    const position = this.#memory.bytes.subarray(this.#doneAt, this.#doneAt + BATCH_KEYS).indexOf(0, from);
    return position < 0 ? BATCH_KEYS : position;
  }

  /** Fills an empty batch with all the results at once, unless a key was left. */
  tryTakeAll(batch: Batch, count: number): boolean {
    if (count === 0 || this.firstLeft(0) < count) return false;
    const { bytes } = this.#memory;
    batch.ends.set(new Uint32Array(bytes.buffer, this.#endsAt, count));
    batch.reserve(batch.ends[count - 1] as number);
    batch.bytes.set(bytes.subarray(this.#resultsAt, this.endOf(count - 1)));
    batch.count = count;
    batch.end = batch.startOf(count);
    return true;
  }

  /** The address after a key's result. */
  endOf(position: number): number {
    return this.#resultsAt + this.#memory.view.getInt32(this.#endsAt + 4 * position, true);
  }

  /** The results of one or more keys in a row, none of which was left. */
  results(from: number, to: number): KeyBytes {
    const { bytes, view } = this.#memory;
    return { bytes, view, start: from === 0 ? this.#resultsAt : this.endOf(from - 1), end: this.endOf(to - 1) };
  }

  #leaveAll(): void {
    this.#memory.bytes.fill(0, this.#doneAt, this.#doneAt + BATCH_KEYS);
  }

  /** Puts the keys at `at`, unless the memory cannot grow. */
  #tryLoad(keys: Batch, at: number): boolean {
    const { memory } = this.#wasm;
    const bytes = keys.bytes.subarray(0, keys.startOf(keys.count));
    const lacking = at + bytes.length + OVERRUN_BYTES - this.#memory.bytes.length;
    this.#leaveAll();
    if (lacking > 0) {
      try {
        memory.grow(Math.ceil(lacking / PAGE_BYTES));
      } catch {
        return false;
      }
      this.#memory = memoryOf(memory.buffer);
    }
    this.#memory.bytes.set(keys.inputs, this.#inputsAt);
    this.#memory.bytes.set(bytes, at);
    return true;
  }
}

/** Empties `batch`, and adds the results for so many keys. `pushLeft` adds one that was left, as all are with no rewriter. */
export function gatherResults(
  batch: Batch,
  rewriter: Rewriter | undefined,
  count: number,
  pushLeft: (position: number) => void,
): Batch {
  batch.clear();
  if (rewriter?.tryTakeAll(batch, count)) return batch;
  for (let from = 0; from < count; ) {
    const left = rewriter?.firstLeft(from) ?? from;
    if (rewriter !== undefined && left > from) {
      const run = rewriter.results(from, left);
      const shift = batch.end - run.start;
      batch.reserve(run.end - run.start);
      copyKey(run, batch, batch.end);
      for (let position = from; position < left; position++) batch.commit(rewriter.endOf(position) + shift);
    }
    if (left < count) pushLeft(left);
    from = left + 1;
  }
  return batch;
}
