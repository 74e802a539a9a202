// Where a full table's misses go: each to one of several files, chosen by the key's hash. Equal keys meet in one
// partition, in their order. A partition that is too large in its turn overflows in the same way.

import type { Chunk } from "../input/chunk.js";
import { ChunkFile } from "./chunk-file.js";
import type { Allowance, Runtime } from "./runtime.js";

/** 2^32 divided by the golden ratio. */
const MULTIPLIER = 0x9e3779b1;
/** A table takes at most about this many times what its rows take on disk. */
const TABLE_BYTES_PER_ROW_BYTE = 3;

export class Partitions {
  readonly #runtime: Runtime;
  readonly #allowance: Allowance;
  /** Those that the table is overflowing into. Each is created with its first row. */
  #open: (ChunkFile | undefined)[] | undefined = undefined;
  #fanOut: number;
  /** How often the keys at hand have been partitioned already. */
  #level: number = 0;

  constructor(runtime: Runtime, allowance: Allowance) {
    this.#runtime = runtime;
    this.#allowance = allowance;
    this.#fanOut = runtime.maxPartitions;
  }

  /** Whether any row has gone to disk since the table was last empty. */
  get isOpen(): boolean {
    return this.#open !== undefined;
  }

  add(chunk: Chunk, row: number, hash: number): void {
    this.#open ??= new Array(this.#fanOut).fill(undefined);
    // Within a partition the bits that a table uses must still look random, and each level must split anew.
    const mixed = Math.imul(hash ^ Math.imul(this.#level, MULTIPLIER), MULTIPLIER);
    const partition = Math.imul(mixed ^ (mixed >>> 15), MULTIPLIER) >>> (Math.clz32(this.#fanOut) + 1);
    this.#open[partition] ??= new ChunkFile(this.#runtime);
    this.#open[partition].add(chunk, row);
  }

  /** Gives each partition once. More may be added on the way. */
  *drain(): Generator<ChunkFile> {
    const { progress, maxPartitions } = this.#runtime;
    const waiting: [file: ChunkFile, level: number][] = [];
    const seal = (): number => {
      const files = this.#open?.filter((file) => file !== undefined) ?? [];
      for (const file of files) waiting.push([file, this.#level + 1]);
      this.#open = undefined;
      return files.reduce((sum, file) => sum + file.flush(), 0);
    };
    if (this.isOpen) progress.begin("keys on disk", seal());
    for (let next = waiting.pop(); next !== undefined; next = waiting.pop()) {
      const [file, level] = next;
      const bytes = TABLE_BYTES_PER_ROW_BYTE * file.flush();
      this.#level = level;
      // No more files than it needs, since each may end as a run that has to be merged.
      this.#fanOut = 2;
      while (this.#fanOut < maxPartitions && !this.#allowance(bytes / this.#fanOut)) this.#fanOut *= 2;
      yield file;
      file.close();
      progress.extend(seal());
    }
  }
}
