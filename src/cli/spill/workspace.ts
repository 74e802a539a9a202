import { statSync } from "node:fs";
import type { Job } from "../arguments.js";
import { machineMemory } from "../machine.js";
import type { Status } from "../status.js";
import { attempt } from "../system.js";
import { TemporaryFile } from "../temporary-file.js";
import { MIN_MEMORY_BYTES } from "../thresholds.js";

/** Below a table's limit of 4 GiB by more than any batch adds. */
const MAX_TABLE_BYTES = 3.75 * 2 ** 30;

/** Whether a table may take so many bytes. */
export type Allowance = (bytes: number) => boolean;

/** The memory that a run may fill with keys, and the disk that takes the rest. */
export class Workspace {
  /** How much has been written to temporary files. */
  diskBytes: number = 0;
  readonly status: Status;
  readonly #folder: string | undefined;
  #memory: number | undefined;
  /** The part of the memory that has yet to be allotted. */
  #share: number = 1;

  constructor({ memory, tempDir }: Job, status: Status) {
    this.status = status;
    this.#memory = memory;
    this.#folder = tempDir;
    // Now, and not after an hour's reading.
    if (tempDir !== undefined) attempt(`use ${tempDir} for temporary files`, () => statSync(`${tempDir}/.`));
  }

  get folder(): string {
    return this.#folder ?? process.getBuiltinModule("node:os").tmpdir();
  }

  get memory(): number {
    this.#memory ??= machineMemory() / 2;
    return this.#memory;
  }

  /** Sets aside a share of the memory, by default all that is left. A small table never asks how much there is. */
  allot(share: number = this.#share): Allowance {
    this.#share -= share;
    return (bytes) =>
      (this.#memory === undefined && bytes < MIN_MEMORY_BYTES / 4) ||
      bytes <= Math.min(share * this.memory, MAX_TABLE_BYTES);
  }

  open(): TemporaryFile {
    return new TemporaryFile(this.folder);
  }
}
