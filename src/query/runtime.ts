// What a query needs of the machine. The command's runtime has a budget and a disk, and a program's has neither.

/** Whether a table may take so many bytes. */
export type Allowance = (bytes: number) => boolean;

export interface SpillFile {
  readonly length: number;
  append(bytes: Uint8Array): void;
  /** Fills all of `buffer`. */
  read(buffer: Uint8Array, position: number): Uint8Array;
  close(): void;
}

export interface Progress {
  /** Starts a phase that has so many bytes to go through, if that is known. */
  begin(phase: string, totalBytes: number | undefined): void;
  /** The phase has proved longer. */
  extend(bytes: number): void;
  advance(bytes: number): void;
}

export interface Runtime {
  readonly progress: Progress;
  /** The most files that one table spills into, and the most runs that are merged at once. */
  readonly maxPartitions: number;
  /** Sets aside a share of the memory, by default all that is left. */
  allot(share?: number): Allowance;
  openFile(): SpillFile;
}

export const IN_MEMORY: Runtime = {
  progress: { begin() {}, extend() {}, advance() {} },
  maxPartitions: Number.POSITIVE_INFINITY,
  allot: () => () => true,
  openFile() {
    throw new Error("a query with no budget has spilled");
  },
};
