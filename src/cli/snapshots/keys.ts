// A snapshot as the command reads it: a batch of keys at a time, in constant memory.

import { BATCH_KEYS } from "../../../assembly/abi.js";
import { Batch } from "../../engine/batch.js";
import { type Input, InputError, Unreadable } from "../../input/input.js";
import { keyIn } from "../../input/key-batch.js";
import { gunzipped } from "../../input/text/gzip.js";
import { PARTLY_OPAQUE } from "../../keys/encoded-key.js";
import { encodeItem, type Keying, keyingFrom } from "../../keys/keying.js";
import type { Restorers } from "../../portable/value-reader.js";
import { SnapshotError } from "../../snapshot/error.js";
import type { Header } from "../../snapshot/header.js";
import { asSnapshotError, SnapshotReader } from "../../snapshot/reader.js";

const BATCH_BYTES = 32 * 1024;

/** The command has no classes, so a named tuple is its array, and a dataclass an object of its fields. */
const AS_DATA: Restorers = {
  restorerOf: ({ kind, fields }) =>
    kind === "namedtuple"
      ? (values) => values
      : (values) => Object.fromEntries(fields.map((name, i) => [name, values[i]])),
};

export class SnapshotKeys {
  readonly reader: SnapshotReader = new SnapshotReader(AS_DATA);
  /** The first key, once it has been read. */
  first: unknown = undefined;
  readonly #batch: Batch = new Batch();
  #keying: Keying | undefined = undefined;

  /** Reads no further than that. */
  static async headerOf(input: Input): Promise<Header> {
    const keys = new SnapshotKeys();
    for await (const _ of keys.read(input)) break;
    return keys.reader.header as Header;
  }

  /** A counter's counts are the batches' amounts. Each batch is good until the next, and the first is empty. */
  async *read(input: Input): AsyncGenerator<Batch> {
    try {
      for await (const chunk of gunzipped(input.open())) for (const batch of this.#push(chunk)) yield batch;
      this.reader.finish();
    } catch (error) {
      if (!(error instanceof SnapshotError || error instanceof Unreadable)) throw error;
      throw new InputError(`${input.name}: ${error.message}`);
    }
  }

  *#push(chunk: Uint8Array): Generator<Batch> {
    for (const count of this.reader.push(chunk)) {
      let left = count;
      do {
        try {
          left -= this.#fill(left);
        } catch (error) {
          throw asSnapshotError(error);
        }
        yield this.#batch;
      } while (left > 0);
    }
  }

  /** Returns how many entries it read. */
  #fill(most: number): number {
    const { reader } = this;
    const { kind, by } = reader.header as Header;
    const [isCounter, isMap] = [kind === "counter", kind === "map"];
    const batch = this.#batch;
    let read = 0;
    batch.clear();
    for (; read < most && batch.count < BATCH_KEYS && batch.end < BATCH_BYTES; read++) {
      const position = batch.count;
      const end = by === undefined ? reader.keys.tryRead(batch) : -1;
      if (end < 0) this.#addValue(reader.values.read());
      else batch.commit(end);
      if (isCounter) batch.amounts[position] = reader.readCount();
      else if (isMap) reader.values.read();
    }
    if (batch.count > 0) this.first ??= keyIn(batch, 0);
    return read;
  }

  #addValue(item: unknown): void {
    this.#keying ??= keyingFrom("the snapshot", { by: this.reader.header?.by });
    const key = encodeItem(this.#keying, item);
    // No record has a frozenset in its key.
    if (key.kind < PARTLY_OPAQUE) this.#batch.push(key);
    key.release();
  }
}
