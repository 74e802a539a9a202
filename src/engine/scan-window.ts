import { BATCH_KEYS } from "../../assembly/abi.js";
import { MARGIN_BYTES } from "../../assembly/scan/abi.js";
import scanModule from "../generated/scan.js";
import { CapacityError } from "./capacity-error.js";
import { EmbeddedModule, NO_INSTANCE_ADVICE } from "./embedded-module.js";
import type { ScanExports } from "./scan-exports.js";

const MODULE = /* @__PURE__ */ new EmbeddedModule<ScanExports>(scanModule);

/**
 * One instance of the scan module, and the unscanned text in its memory. assembly/scan/index.ts has the
 * glossary. Appending moves the text and may replace the views, so an address is good only until then.
 */
export class ScanWindow {
  bytes!: Uint8Array;
  /** For each record of the last scan: its address, the address after it, and its kind. */
  starts!: Uint32Array;
  ends!: Uint32Array;
  kinds!: Uint8Array;
  start: number = 0;
  end: number = 0;
  /** Whether the input ends where the window does. */
  isLast: boolean = false;
  protected keyEnds!: Uint32Array;
  protected capacity: number = 0;
  protected readonly wasm: ScanExports;
  readonly #loneCrEndsLine: boolean;
  #base: number = 0;
  #lineAtBase: number = 1;

  constructor(loneCrEndsLine: boolean) {
    const wasm = MODULE.instantiate({});
    if (wasm === undefined) throw new CapacityError(NO_INSTANCE_ADVICE);
    this.wasm = wasm;
    this.#loneCrEndsLine = loneCrEndsLine;
    this.#base = this.start = this.end = this.allocate(0);
  }

  get length(): number {
    return this.end - this.start;
  }

  /** Returns the address of the new text. */
  append(text: Uint8Array): number {
    if (this.end + text.length > this.#base + this.capacity) this.#makeRoom(text.length);
    this.bytes.set(text, this.end);
    this.end += text.length;
    return this.end - text.length;
  }

  /** Counts from 1. */
  lineAt(address: number): number {
    return this.#lineAtBase + this.wasm.countLineEnds(this.#base, address, this.#loneCrEndsLine);
  }

  // Each of these searches from `from`, and returns `end` if it finds nothing.

  firstNonAscii(from: number): number {
    return this.wasm.firstNonAscii(from, this.end);
  }

  firstInvalidUtf8(from: number): number {
    return this.wasm.firstInvalid(from, this.end);
  }

  firstUtf8Sequence(from: number): number {
    return this.wasm.firstSequence(from, this.end);
  }

  protected allocate(bytes: number): number {
    return this.allocating(() => this.wasm.allocate(bytes + MARGIN_BYTES));
  }

  /** Makes a call that may grow the memory. */
  protected allocating(call: () => number): number {
    try {
      return call();
    } catch (cause) {
      throw new CapacityError("cannot hold the text: WebAssembly memory cannot grow", { cause });
    } finally {
      this.#takeViews();
    }
  }

  #makeRoom(more: number): void {
    const { start, end, length } = this;
    this.#lineAtBase = this.lineAt(start);
    if (length + more > this.capacity) {
      this.capacity = 2 * (length + more);
      this.#base = this.allocate(this.capacity);
    }
    this.bytes.copyWithin(this.#base, start, end);
    this.start = this.#base;
    this.end = this.#base + length;
  }

  #takeViews(): void {
    const { memory, STARTS, ENDS, KEY_ENDS, KINDS } = this.wasm;
    this.bytes = new Uint8Array(memory.buffer);
    this.starts = new Uint32Array(memory.buffer, STARTS.value, BATCH_KEYS);
    this.ends = new Uint32Array(memory.buffer, ENDS.value, BATCH_KEYS);
    this.keyEnds = new Uint32Array(memory.buffer, KEY_ENDS.value, BATCH_KEYS);
    this.kinds = new Uint8Array(memory.buffer, KINDS.value, BATCH_KEYS);
  }
}
