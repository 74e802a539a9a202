// What `check` and `diff` find: a row for each record that is at fault, in the order of their ids.

import { KEYLESS } from "../../assembly/scan/abi.js";
import type { KeyBytes } from "../engine/key-bytes.js";
import { Chunk } from "../input/chunk.js";
import type { Reader } from "../input/formats/reader.js";
import { Runs } from "./runs.js";
import type { Runtime } from "./runtime.js";

export interface Finding<Kind> {
  readonly kind: Kind;
  readonly id: number;
  /** As spelled. */
  readonly key: KeyBytes | undefined;
  /** Every finding of a query has as many of these. */
  readonly numbers: readonly number[];
  readonly texts: readonly KeyBytes[];
}

export const NO_BYTES: KeyBytes = {
  bytes: new Uint8Array(4),
  view: new DataView(new ArrayBuffer(4)),
  start: 0,
  end: 0,
};

export class Findings<Kind extends string> implements Iterable<Finding<Kind>> {
  readonly totals: Record<Kind, number>;
  readonly #kinds: readonly Kind[];
  readonly #runs: Runs;
  readonly #row: Chunk = new Chunk();
  #lastId: number = -1;

  constructor(kinds: readonly Kind[], runtime: Runtime, heldBytes: number) {
    this.#kinds = kinds;
    this.totals = Object.fromEntries(kinds.map((kind) => [kind, 0])) as Record<Kind, number>;
    this.#runs = new Runs(runtime, { heldBytes });
  }

  /** They should come in long runs of rising ids. */
  add({ kind, id, key, numbers, texts }: Finding<Kind>): void {
    const row = this.#row;
    if (id < this.#lastId) this.#runs.endRun();
    this.#lastId = id;
    this.totals[kind]++;
    row.setWidth(texts.length, numbers.length);
    row.clear(row).firstRow = id;
    row.keys.amounts[0] = 2 * this.#kinds.indexOf(kind) + Number(key !== undefined);
    row.keys.push(key ?? NO_BYTES);
    for (let i = 0; i < texts.length; i++) row.values[i]?.push(texts[i] as KeyBytes);
    for (let i = 0; i < numbers.length; i++) (row.numbers[i] as Float64Array)[0] = numbers[i] as number;
    this.#runs.add(row, 0);
  }

  /** Each is good until the next. */
  *[Symbol.iterator](): Generator<Finding<Kind>> {
    this.#runs.endRun();
    for (const chunk of this.#runs) {
      for (let row = 0; row < chunk.count; row++) {
        const code = chunk.keys.amounts[row] as number;
        yield {
          kind: this.#kinds[code >> 1] as Kind,
          id: chunk.idOf(row),
          key: code & 1 ? chunk.keys.keyAt(row) : undefined,
          numbers: chunk.numbers.map((column) => column[row] as number),
          texts: chunk.values.map((column) => column.keyAt(row)),
        };
      }
    }
  }
}

/**
 * Visits a chunk's rows, and between them the records of its reader that lack their key. Those are rows of another
 * chunk, and `isKeyed` is false for them.
 */
export function eachRecord(
  chunk: Chunk,
  reader: Reader | undefined,
  visit: (chunk: Chunk, row: number, isKeyed: boolean) => void,
): void {
  if (reader === undefined || reader.count === chunk.count) {
    for (let row = 0, { count } = chunk; row < count; row++) visit(chunk, row, true);
    return;
  }
  const whole = reader.whole.with({ file: chunk.file });
  whole.firstRow = chunk.firstRow;
  for (let position = 0, row = 0; position < reader.count; position++) {
    if (reader.kinds[position] === KEYLESS) visit(whole, position, false);
    else visit(chunk, row++, true);
  }
}
