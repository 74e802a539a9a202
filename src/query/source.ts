// The main inputs of a query, which it may read several times.

import { FIND } from "../../assembly/abi.js";
import { openStore } from "../collections/options.js";
import type { Chunk } from "../input/chunk.js";
import { changed } from "../input/input.js";
import { type Consumer, type Inputs, Pass } from "../input/pass.js";
import type { Settings } from "../input/settings.js";
import { applyBatch } from "../store/batches.js";
import { NOTHING } from "../store/entries.js";
import type { Store } from "../store/store.js";
import type { Delegation } from "./task.js";

/** How a runtime gets at the inputs. */
export interface InputSet {
  /** For messages. */
  readonly names: readonly string[];
  /** Their size, if it is known. */
  readonly bytes: number | undefined;
  /** The texts to read. Whatever it has in another form, or has had other threads read, it gives to `pass` itself. */
  open(pass: Pass, delegation: Delegation | undefined): Inputs;
  /** Prepares to be opened again, and tells whether it can be. Before the first reading it always can. */
  expectRereading(isAtStart: boolean): boolean;
}

export class Source {
  readonly settings: Settings;
  readonly inputs: InputSet;
  /** The rows from this one on are read more than once. */
  #watchedFrom: number = Infinity;
  #hasBegun: boolean = false;
  /** Sums up those rows' keys in the reading at hand. */
  #checksum: number = 0;
  /** Of the first reading that ended. */
  #fingerprint: string | undefined = undefined;
  #hasher: Store | undefined = undefined;

  constructor(settings: Settings, inputs: InputSet) {
    this.settings = settings;
    this.inputs = inputs;
  }

  /** Whether it is known that the rows will be read again. */
  get isReread(): boolean {
    return this.#watchedFrom < Infinity;
  }

  /** Tells whether the rows from `chunk` on, or else all of them, can be read again. If they then differ, that is an error. */
  expectRereading(chunk?: Chunk): boolean {
    if (this.isReread) return true;
    if (!this.inputs.expectRereading(!this.#hasBegun)) return false;
    this.#watchedFrom = chunk === undefined ? 0 : chunk.firstRow + (chunk.records?.count ?? chunk.count);
    return true;
  }

  /** Begins a reading. `steps` pauses after each piece of input, and `end` must follow it. */
  read(
    consumer: Consumer,
    hasNotes: boolean,
    delegation?: Delegation,
  ): { pass: Pass; steps: AsyncIterable<void>; end(): void } {
    const pass = new Pass(hasNotes ? this.settings : { ...this.settings, onNote: undefined }, {
      begin: (reader) => consumer.begin?.(reader),
      take: (chunk, reader) => {
        if (this.isReread) this.#addToChecksum(chunk);
        consumer.take(chunk, reader);
      },
    });
    const end = (): void => {
      const fingerprint = `${pass.records} ${this.#checksum}`;
      this.#fingerprint ??= fingerprint;
      if (fingerprint !== this.#fingerprint) throw changed(this.inputs.names.join(" or "));
    };
    this.#hasBegun = true;
    this.#checksum = 0;
    return { pass, steps: pass.read(this.inputs.open(pass, delegation)), end };
  }

  #addToChecksum(chunk: Chunk): void {
    const { keys, count } = chunk;
    this.#hasher ??= openStore("keywise", undefined, NOTHING);
    applyBatch(this.#hasher, FIND, keys);
    let checksum = this.#checksum;
    for (let row = 0; row < count; row++) {
      const id = chunk.idOf(row);
      if (id >= this.#watchedFrom) checksum = (Math.imul(checksum, 0x9e3779b1) + (keys.hashes[row] as number) + id) | 0;
    }
    this.#checksum = checksum;
  }
}
