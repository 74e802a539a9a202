// Taking what a worker made of a range, as if the main thread had read it.

import { BATCH_KEYS } from "../../../../assembly/abi.js";
import type { Batch } from "../../../engine/batch.js";
import type { Chunk, Records } from "../../../input/chunk.js";
import type { Reader } from "../../../input/formats/reader.js";
import type { Pass } from "../../../input/pass.js";
import type { ColumnReader } from "../../../input/values/cells.js";
import { ChunkDecoder } from "../../../query/serialized-chunk.js";
import type { Delegation } from "../../../query/task.js";
import type { RangeResult } from "./messages.js";

const ALL_KEYED = new Uint8Array(BATCH_KEYS);

/** Whether the reading stands where a worker assumes that its range starts. */
export function isBetweenRecords({ reader }: Pass): boolean {
  return reader?.isSettled === true && reader.scanner.length === 0 && (reader.text.encoding ?? "utf-8") === "utf-8";
}

export class RangeResults {
  readonly #pass: Pass;
  readonly #delegation: Delegation;
  readonly #decoder: ChunkDecoder = new ChunkDecoder();
  readonly #starts: Uint32Array = new Uint32Array(BATCH_KEYS);
  readonly #ends: Uint32Array = new Uint32Array(BATCH_KEYS);

  constructor(pass: Pass, delegation: Delegation) {
    this.#pass = pass;
    this.#delegation = delegation;
  }

  /** Returns false, and changes nothing, if the main thread has to read the range itself. */
  tryToTake(result: RangeResult): boolean {
    const { chunks, rows, records, keyless, hasOwnShapes, isUndecided } = result;
    const [pass, delegation] = [this.#pass, this.#delegation];
    const reader = pass.reader as Reader;
    const task = delegation.task();
    // The first text beyond ASCII, record without its key or cell of a new kind may be named, so it must be read.
    const knowsEncoding = isUndecided || reader.text.encoding !== undefined;
    const knowsKeyless = (keyless === 0 || pass.keyless > 0) && pass.records > pass.keyless;
    const { columns } = pass.notes;
    const knowsCells = result.columns.every(
      ([id, shown]) => columns.has(id) && (shown & ~(columns.get(id)?.shown as number)) === 0,
    );
    if (!isBetweenRecords(pass) || hasOwnShapes || !knowsEncoding || !knowsKeyless || !knowsCells) return false;
    if (task === undefined || !delegation.hasRoomFor(rows, chunks.length)) return false;

    const [firstRow, firstLine] = [pass.records, reader.scanner.lineAt(reader.scanner.end)];
    for (const chunk of this.#decoder.decodeAll(chunks)) {
      const lines = pass.settings.needsLines ? chunk.numbers[0] : undefined;
      for (let row = 0; lines !== undefined && row < chunk.count; row++) (lines[row] as number) += firstLine;
      const values = task.needsRecords ? chunk.values.slice(0, -1) : chunk.values;
      const own = chunk.with({ values });
      own.records = task.needsRecords ? this.#recordsIn(chunk) : undefined;
      pass.records = firstRow + chunk.firstRow;
      delegation.take(own);
    }
    pass.records = firstRow + records;
    pass.keyless += keyless;
    delegation.leaveOut(result.leftOut);
    for (const [id, , gaps] of result.columns) (columns.get(id) as ColumnReader).gaps += gaps;
    reader.emptyRows += result.emptyRows;
    reader.scanner.skipLines(result.lines);
    return true;
  }

  /** The records that the worker has left out are never written, so their places stay as they were. */
  #recordsIn({ positions, count, values }: Chunk): Records {
    const [starts, ends, sent] = [this.#starts, this.#ends, values.at(-1) as Batch];
    for (let row = 0; row < count; row++) {
      starts[positions[row] as number] = sent.startOf(row);
      ends[positions[row] as number] = sent.ends[row] as number;
    }
    const length = (positions[count - 1] as number) + 1;
    return { count: length, bytes: sent.bytes, starts, ends, kinds: ALL_KEYED, isAscii: () => false };
  }
}
