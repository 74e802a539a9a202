import { statSync } from "node:fs";
import { quote } from "../../input/wording.js";
import type { Allowance, Runtime } from "../../query/runtime.js";
import { type Arguments, UsageError } from "../arguments.js";
import { attempt } from "../files/system.js";
import { TemporaryFile } from "../files/temporary-file.js";
import { isNode, machineCores, machineMemory, stopYoungGenerationGrowing } from "./machine.js";
import type { Status } from "./status.js";
import { MAX_PARTITIONS, MIN_MEMORY_BYTES, THREAD_BYTES } from "./thresholds.js";

/** Below a table's limit of 4 GiB by more than any batch adds. */
const MAX_TABLE_BYTES = 3.75 * 2 ** 30;

/** The memory that a run may fill with keys, the disk that takes the rest, and the threads that it may start. */
export class Workspace implements Runtime {
  readonly progress: Status;
  readonly maxPartitions: number = MAX_PARTITIONS;
  /** What threads have taken of the memory. The process seldom gets it back when they end. */
  threadBytes: number = 0;
  readonly #folder: string | undefined;
  readonly #threads: number | undefined;
  readonly #files: TemporaryFile[] = [];
  #memory: number | undefined;
  /** The part of the memory that has yet to be allotted. */
  #share: number = 1;

  constructor(args: Arguments, status: Status) {
    const [memory, folder] = [args.text("memory"), args.text("temp-dir")];
    this.progress = status;
    this.#memory = memory === undefined ? undefined : memorySize(memory);
    this.#threads = args.wholeNumber("threads", 1);
    this.#folder = folder;
    // Now, and not after an hour's reading.
    if (folder !== undefined) attempt(`use ${folder} for temporary files`, () => statSync(`${folder}/.`));
  }

  /** How much has been written to temporary files. */
  get diskBytes(): number {
    return this.#files.reduce((sum, { length }) => sum + length, 0);
  }

  /** How many threads may start beside the main one. */
  get workers(): number {
    // Bun and Deno do not share descriptors between threads in the same way.
    if (!isNode()) return 0;
    return Math.min((this.#threads ?? machineCores()) - 1, Math.floor(this.#budget / 2 / THREAD_BYTES));
  }

  get #budget(): number {
    this.#memory ??= machineMemory() / 2;
    return this.#memory;
  }

  /** A small table never asks how much memory there is. */
  allot(share: number = this.#share): Allowance {
    this.#share -= share;
    return (bytes) =>
      (this.#memory === undefined && bytes < MIN_MEMORY_BYTES / 4) ||
      bytes <= Math.min(share * this.#budget - this.threadBytes, MAX_TABLE_BYTES);
  }

  openFile(name: string = "a temporary file"): TemporaryFile {
    // Memory is short from here on.
    if (this.#files.length === 0) stopYoungGenerationGrowing();
    const folder = this.#folder ?? process.getBuiltinModule("node:os").tmpdir();
    this.#files.push(new TemporaryFile(folder, `${name} in ${folder}`));
    return this.#files.at(-1) as TemporaryFile;
  }

  close(): void {
    for (const file of this.#files) file.close();
  }
}

function memorySize(value: string): number {
  const [, number, unit = ""] = /^(\d+(?:\.\d+)?)([KMGT])(?:i?B)?$/i.exec(value) ?? [];
  const bytes = Number(number) * 1024 ** (1 + "KMGT".indexOf(unit.toUpperCase()));
  if (bytes >= MIN_MEMORY_BYTES) return bytes;
  throw new UsageError(`--memory must be a size from 64M up, such as 512M or 4G, not ${quote(value)}`);
}
