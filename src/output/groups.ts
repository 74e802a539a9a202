import type { Batch } from "../engine/batch.js";
import type { Chunk } from "../input/chunk.js";
import { layoutOfSchema } from "../input/schema.js";
import { decodeKey } from "../keys/decode.js";
import type { Layout } from "../keys/shapes.js";
import type { KeySchema } from "../snapshot/header.js";

/** The result of a grouping: keys, with their counts as amounts. The chunks can be read any number of times. */
export class Groups {
  readonly chunks: Iterable<Chunk>;
  readonly schema: KeySchema;
  readonly layout: Layout | undefined;
  /** The names of the chunks' columns of cells. */
  readonly results: readonly string[];

  constructor(chunks: Iterable<Chunk>, schema: KeySchema, results: readonly string[] = []) {
    this.results = results;
    this.chunks = chunks;
    this.schema = schema;
    this.layout = layoutOfSchema(schema);
  }

  /** A key as a value. */
  keyIn(keys: Batch, row: number): unknown {
    return decodeKey(keys.keyAt(row), this.layout);
  }

  /** Each key is rebuilt only when it is reached. */
  *entries(): Generator<[key: unknown, count: number]> {
    for (const { keys } of this.chunks)
      for (let row = 0; row < keys.count; row++) yield [this.keyIn(keys, row), keys.amounts[row] as number];
  }
}
