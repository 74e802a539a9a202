// Output that waits on disk until it is known which of it stays. So no input is read again, and a pipe needs no copy of
// what came before.

import type { Batch } from "../engine/batch.js";
import type { KeyBytes } from "../engine/key-bytes.js";
import { Chunk } from "../input/chunk.js";
import { ChunkFile } from "./chunk-file.js";
import type { Runtime } from "./runtime.js";

// In place of a row's id.
const DECIDED = -1;
const KEYLESS = -2;

export class Backlog {
  readonly #file: ChunkFile;
  /** One row, whose key is the record. */
  readonly #row: Chunk = new Chunk();

  constructor(runtime: Runtime, holdsKeys: boolean) {
    this.#file = new ChunkFile(runtime);
    this.#row.clear(holdsKeys ? this.#row.with({ values: [this.#row.keys] }) : this.#row);
  }

  /** With no `id`, the record stays. */
  add(record: KeyBytes, key: KeyBytes | undefined, id: number | undefined): void {
    const row = this.#row.clear(this.#row);
    row.positions[0] = id ?? (key === undefined ? KEYLESS : DECIDED);
    row.keys.push(record);
    row.values[0]?.push(key ?? { ...record, end: record.start });
    this.#file.add(row, 0);
  }

  /** The records that stay, each with its key if it has one and that was held. */
  *release(
    stays: (id: number) => boolean,
    progress: Runtime["progress"],
  ): Generator<[key: KeyBytes | undefined, record: KeyBytes]> {
    progress.begin("writing", this.#file.flush());
    for (const chunk of this.#file.read()) {
      const keys: Batch | undefined = chunk.values[0];
      for (let row = 0; row < chunk.count; row++) {
        const id = chunk.idOf(row);
        if (id < 0 || stays(id)) yield [id === KEYLESS ? undefined : keys?.keyAt(row), chunk.keys.keyAt(row)];
      }
    }
  }
}
