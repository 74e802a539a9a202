import { BATCH_KEYS } from "../../assembly/abi.js";
import { Chunk } from "../input/chunk.js";
import type { Reader } from "../input/formats/reader.js";
import type { KeyList } from "./task.js";

/** Tests keys against those of other files or collections: `in`, `notIn` and `seen`. */
export interface RowFilter {
  /** A record that lacks a key field is in no other file, so it passes only if it need be in none. */
  readonly passesKeyless: boolean;
  /** False if no other file has a key of only blank fields. */
  readonly hasBlankKey?: boolean;
  /** Sets `passes` to 0 for each row that fails. */
  test(chunk: Chunk, passes: Uint8Array, reader: Reader | undefined): void;
  /** All that it does, if another thread could do that. */
  keyLists?(): readonly KeyList[] | undefined;
  /** Follows the query's last reading. */
  finish?(): void;
}

export class FilterStep {
  /** For each row of the last chunk. */
  readonly passes: Uint8Array = new Uint8Array(BATCH_KEYS);
  /** How many records the rows that failed stand for. */
  leftOut: number = 0;
  readonly #filter: Pick<RowFilter, "test">;
  readonly #rows: Uint16Array = new Uint16Array(BATCH_KEYS);
  readonly #passing: Chunk = new Chunk();

  constructor(filter: Pick<RowFilter, "test">) {
    this.#filter = filter;
  }

  /** Returns the rows that pass. */
  apply(chunk: Chunk, reader: Reader | undefined): Chunk {
    const passes = this.passes.fill(1);
    this.#filter.test(chunk, passes, reader);
    if (!passes.includes(0)) return chunk;
    const passing = this.#passing.clear(chunk);
    const { count, amounts } = chunk.keys;
    const rows = this.#rows;
    let passed = 0;
    for (let row = 0; row < count; row++) {
      rows[passed] = row;
      passed += passes[row] as number;
    }
    for (let i = 0; i < passed; i++) passing.append(chunk, rows[i] as number);
    // A row that has just been scanned stands for one record.
    if (reader !== undefined) this.leftOut += count - passed;
    else for (let row = 0; row < count; row++) this.leftOut += passes[row] ? 0 : (amounts[row] as number);
    return passing;
  }
}
