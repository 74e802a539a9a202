import { BATCH_KEYS, ENTRIES_AT, SEED_AT } from "../../assembly/abi.js";
import tableModule from "../generated/table.js";
import { EmbeddedModule } from "./embedded-module.js";
import type { TableExports } from "./exports.js";
import { type Memory, memoryOf } from "./key-bytes.js";
import { sharedSeed } from "./shared-seed.js";

const PAGE_BYTES = 65536;
const MAX_PAGES = 65535;
/** Each growth past this makes V8 collect the whole JavaScript heap. */
const QUIET_PAGES = 496;
/** Untouched pages cost nothing, so a memory takes four times what it needs, and past this twice. */
const QUADRUPLE_PAGES = 1024;
/** 48 KiB of arguments: V8 wants 40 KiB of stack to compile a function at its first call. */
const STACK_PROBE_ARGUMENTS = 6144;

// It needs nothing of the AssemblyScript loader, which would add 2 kB to every bundle.
const MODULE = /* @__PURE__ */ new EmbeddedModule<TableExports>(
  tableModule,
  (module, imports) => new WebAssembly.Instance(module, imports),
);

/** Receives the module's questions about opaque keys. */
export type Answerer = (entry: number) => number;

/** One instance of the table module. Growth replaces its views, so read them afresh after any call that may grow. */
export class Heap {
  readonly wasm: TableExports;
  readonly memory: Memory;
  /** Where a batch leaves its answers. */
  entries: Uint32Array;
  answerer: Answerer | undefined = undefined;

  /** Returns `undefined` if the runtime refuses another instance. */
  static create(): Heap | undefined {
    const host = {
      askEquals: (entry: number): number => (heap.answerer as Answerer)(entry >>> 0),
      growMemory: (bytes: number): boolean => heap.#grow(bytes >>> 0),
      invariantBroken: (invariant: number): never => {
        throw new Error(`keywise broke table invariant ${invariant}`);
      },
    };
    const wasm = MODULE.instantiate({ host });
    if (wasm === undefined) return undefined;
    const heap: Heap = new Heap(wasm);
    return heap;
  }

  private constructor(wasm: TableExports) {
    this.wasm = wasm;
    this.memory = memoryOf(wasm.memory.buffer);
    this.entries = new Uint32Array(wasm.memory.buffer, ENTRIES_AT, BATCH_KEYS);
    this.memory.bytes.set(sharedSeed(), SEED_AT);
  }

  #grow(bytes: number): boolean {
    // Growth detaches the views, and only calls can make new ones. So if the stack is to overflow, let it be now.
    Reflect.apply(Boolean, undefined, new Array(STACK_PROBE_ARGUMENTS));
    const pages = this.memory.bytes.length / PAGE_BYTES;
    const needed = Math.ceil(bytes / PAGE_BYTES);
    const wish = needed * (needed <= QUADRUPLE_PAGES ? 4 : 2);
    const ample = Math.min(wish, needed <= QUIET_PAGES ? QUIET_PAGES : MAX_PAGES);
    return (ample > needed && this.#growBy(ample - pages)) || this.#growBy(needed - pages);
  }

  #growBy(pages: number): boolean {
    try {
      this.wasm.memory.grow(pages);
    } catch {
      return false;
    }
    const { buffer } = this.wasm.memory;
    this.memory.bytes = new Uint8Array(buffer);
    this.memory.view = new DataView(buffer);
    this.entries = new Uint32Array(buffer, ENTRIES_AT, BATCH_KEYS);
    return true;
  }
}
