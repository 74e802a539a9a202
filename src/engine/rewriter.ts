import { BATCH_KEYS } from "../../assembly/abi.js";
import { KEY_ROOM_BYTES, MAX_CELLS } from "../../assembly/rewrite/abi.js";
import rewriteModule from "../generated/rewrite.js";
import type { Batch } from "./batch.js";
import { EmbeddedModule } from "./embedded-module.js";
import type { KeyBytes } from "./key-bytes.js";
import type { Constant } from "./scan-exports.js";

/** What assembly/rewrite/index.ts exports. */
interface RewriteExports {
  memory: { readonly buffer: ArrayBuffer };
  INPUTS: Constant;
  KEYS: Constant;
  COLUMNS: Constant;
  DONE: Constant;
  RESULT_ENDS: Constant;
  RESULTS: Constant;
  foldKeys(count: number, ignoreCase: boolean, trim: boolean): number;
  printRows(count: number, shape: number, columns: number): void;
}

const MODULE = /* @__PURE__ */ new EmbeddedModule<RewriteExports>(
  rewriteModule,
  (module) => new WebAssembly.Instance(module),
);
let shared: Rewriter | undefined;
let wasAsked = false;

/** The one rewriter, or `undefined` if the runtime refused it a memory. */
export function sharedRewriter(): Rewriter | undefined {
  const wasm = wasAsked ? undefined : MODULE.instantiate({});
  wasAsked = true;
  if (wasm !== undefined) shared = new Rewriter(wasm);
  return shared;
}

/** Turns a batch's usual keys into other bytes, and leaves the rest to its caller. Results are good until the next call. */
class Rewriter {
  /** For each key, where its result ends. One that was left has an empty result. */
  readonly ends: Uint32Array;
  readonly #wasm: RewriteExports;
  readonly #memory: Uint8Array;
  readonly #done: Uint8Array;
  readonly #results: Uint8Array;
  readonly #view: DataView;

  constructor(wasm: RewriteExports) {
    const { buffer } = wasm.memory;
    this.ends = new Uint32Array(buffer, wasm.RESULT_ENDS.value, BATCH_KEYS);
    this.#wasm = wasm;
    this.#memory = new Uint8Array(buffer);
    this.#done = new Uint8Array(buffer, wasm.DONE.value, BATCH_KEYS);
    this.#results = new Uint8Array(buffer, wasm.RESULTS.value);
    this.#view = new DataView(buffer, wasm.RESULTS.value);
  }

  /** Lowers and trims ASCII text. Returns false if it left no key and changed none. */
  fold(keys: Batch, ignoreCase: boolean, trim: boolean): boolean {
    const count = this.#load(keys);
    return this.#wasm.foldKeys(count, ignoreCase, trim) !== 0 || count < keys.count;
  }

  /** Makes a CSV row of each object of this shape: the fields in the order given, and then the key's amount. */
  printRows(keys: Batch, shape: number, fieldOfColumn: readonly number[]): void {
    const count = this.#load(keys);
    if (fieldOfColumn.length > MAX_CELLS) return;
    this.#memory.set(fieldOfColumn, this.#wasm.COLUMNS.value);
    this.#wasm.printRows(count, shape, fieldOfColumn.length);
  }

  /** The position of the first key from `from` on that was left, or else the number of keys. */
  firstLeft(from: number): number {
    const done = this.#done;
    let position = from;
    while (position < BATCH_KEYS && done[position] === 1) position++;
    return position;
  }

  /** The results of one or more keys in a row, none of which was left. */
  results(from: number, to: number): KeyBytes {
    const start = from === 0 ? 0 : (this.ends[from - 1] as number);
    return { bytes: this.#results, view: this.#view, start, end: this.ends[to - 1] as number };
  }

  /** Returns how many of the keys fit. */
  #load(keys: Batch): number {
    let { count } = keys;
    while (keys.startOf(count) > KEY_ROOM_BYTES) count--;
    this.#done.fill(0);
    this.#memory.set(keys.inputs, this.#wasm.INPUTS.value);
    this.#memory.set(keys.bytes.subarray(0, keys.startOf(count)), this.#wasm.KEYS.value);
    return count;
  }
}
