import { LF } from "../../../../assembly/scan/ascii.js";
import { read } from "../../files/system.js";
import { HEAD_BYTES, RANGE_BYTES } from "../thresholds.js";

/** How far a cut may move to find a line end. */
const SEARCH_BYTES = 16 * 1024;

/**
 * Where a file is cut into ranges: just after a line end, which may or may not end a record. The cuts depend on the
 * file alone, so that it is read in the same pieces with any number of threads.
 */
export class Cuts {
  readonly #name: string;
  readonly #descriptor: number;
  readonly #size: number;
  readonly #found: number[] = [0];
  readonly #window: Uint8Array = new Uint8Array(SEARCH_BYTES);
  #step: number = HEAD_BYTES;
  #searched: number = 0;

  constructor(name: string, descriptor: number, size: number) {
    this.#name = name;
    this.#descriptor = descriptor;
    this.#size = size;
  }

  /** Where the range with this index starts. The last one runs to Infinity, however the file grows. */
  at(index: number): number {
    const found = this.#found;
    while (found.length <= index && this.#searched < this.#size) {
      const from = this.#searched + this.#step;
      // The first ranges are short, so that the head which every worker reads can be.
      this.#step = Math.min(4 * this.#step, RANGE_BYTES);
      const lineEnd = read(this.#name, this.#descriptor, this.#window, from).indexOf(LF);
      this.#searched = from + lineEnd + 1;
      if (lineEnd >= 0 && this.#searched < this.#size) found.push(this.#searched);
    }
    return found[index] ?? Infinity;
  }
}
