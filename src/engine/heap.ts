import { BATCH_KEYS, ORDINALS_AT, SEED_AT, SEED_BYTES, STAGE_AT, STAGE_BYTES } from "../../assembly/abi.js";
import tableModule from "../generated/table.js";
import { EmbeddedModule } from "./embedded-module.js";
import type { TableExports } from "./exports.js";
import type { KeyBytes } from "./key-bytes.js";

const PAGE_BYTES = 65536;
const MAX_PAGES = 65535;
/** Growth sets off the collector, so a small memory quadruples. Untouched pages cost nothing. */
const QUADRUPLE_PAGES = 64;
/** Above this, one call to `set` beats a loop. */
const LOOP_COPY_BYTES = 96;

const MODULE = /* @__PURE__ */ new EmbeddedModule<TableExports>(tableModule);
const NO_MEMORY = /* @__PURE__ */ new ArrayBuffer(0);
let seed: Uint8Array | undefined;

/** Receives the module's questions about opaque keys. */
export type Answerer = (entry: number) => number;

/** One instance of the table module. Growth replaces its views, so read them afresh after any call that may grow. */
export class Heap {
  readonly wasm: TableExports;
  bytes: Uint8Array = new Uint8Array(NO_MEMORY);
  view: DataView = new DataView(NO_MEMORY);
  ordinals: Int32Array = new Int32Array(NO_MEMORY);
  answerer: Answerer | undefined = undefined;
  #stage: Int32Array = this.ordinals;

  /** Returns `undefined` if the runtime refuses another instance. */
  static create(): Heap | undefined {
    const wasm = MODULE.instantiate({
      askEquals: (entry: number): number => (heap.answerer as Answerer)(entry >>> 0),
      growMemory: (bytes: number): boolean => heap.#grow(bytes >>> 0),
      invariantBroken: (invariant: number): never => {
        throw new Error(`keywise broke table invariant ${invariant}`);
      },
    });
    if (wasm === undefined) return undefined;
    const heap: Heap = new Heap(wasm);
    return heap;
  }

  private constructor(wasm: TableExports) {
    this.wasm = wasm;
    this.#takeViews();
    seed ??= crypto.getRandomValues(new Uint8Array(SEED_BYTES));
    this.bytes.set(seed, SEED_AT);
  }

  /** Copies a key of at most STAGE_BYTES to the stage. */
  stage(key: KeyBytes): void {
    const { start, end, view } = key;
    if (end - start > LOOP_COPY_BYTES) {
      this.bytes.set(key.bytes.subarray(start, end), STAGE_AT);
      return;
    }
    const stage = this.#stage;
    for (let from = start, word = 0; from < end; from += 4) stage[word++] = view.getInt32(from, true);
  }

  #takeViews(): void {
    const { buffer } = this.wasm.memory;
    this.bytes = new Uint8Array(buffer);
    this.view = new DataView(buffer);
    this.ordinals = new Int32Array(buffer, ORDINALS_AT, BATCH_KEYS);
    this.#stage = new Int32Array(buffer, STAGE_AT, STAGE_BYTES / 4);
  }

  #grow(bytes: number): boolean {
    const pages = this.bytes.length / PAGE_BYTES;
    const needed = Math.ceil(bytes / PAGE_BYTES);
    const ample = Math.min(MAX_PAGES, pages < QUADRUPLE_PAGES ? pages * 4 : pages + (pages >> 1));
    return (ample > needed && this.#growBy(ample - pages)) || this.#growBy(needed - pages);
  }

  #growBy(pages: number): boolean {
    try {
      this.wasm.memory.grow(pages);
    } catch {
      return false;
    }
    this.#takeViews();
    return true;
  }
}
