// A chunk as bytes, for the disk or another thread. It goes column by column, so that reading it back is copying:
//
//     head | positions | amounts | numbers ... | ends, bytes of the keys | ends, bytes of each value ...

import { BATCH_KEYS, OVERRUN_BYTES } from "../../assembly/abi.js";
import type { ByteBuffer } from "../input/byte-buffer.js";
import { byteLengthOf, Chunk, IN_ORDER } from "../input/chunk.js";

/** Its length in bytes, first row, file, rows, columns of values, columns of numbers, and which others it has. */
const head = /* @__PURE__ */ new Float64Array(7);
export const HEAD_BYTES = 56;
const HAS_POSITIONS = 1;
const HAS_AMOUNTS = 2;

function bytesOf(column: Float64Array | Uint32Array, count: number): Uint8Array {
  return new Uint8Array(column.buffer, column.byteOffset, count * column.BYTES_PER_ELEMENT);
}

function numberColumns({ positions, keys, numbers }: Chunk, has: number): Float64Array[] {
  return [...(has & HAS_POSITIONS ? [positions] : []), ...(has & HAS_AMOUNTS ? [keys.amounts] : []), ...numbers];
}

export function serialize(chunk: Chunk, output: Pick<ByteBuffer, "add">): void {
  const { count, keys, values, numbers } = chunk;
  let has = chunk.positions === IN_ORDER ? 0 : HAS_POSITIONS;
  for (let row = 0; row < count; row++) if (keys.amounts[row] !== 1) has |= HAS_AMOUNTS;
  const parts = numberColumns(chunk, has).map((column) => bytesOf(column, count));
  for (const batch of [keys, ...values])
    parts.push(bytesOf(batch.ends, count), batch.bytes.subarray(0, byteLengthOf(batch)));
  const length = parts.reduce((sum, part) => sum + part.length, HEAD_BYTES);
  head.set([length, chunk.firstRow, chunk.file, count, values.length, numbers.length, has]);
  for (const part of [bytesOf(head, head.length), ...parts]) output.add(part);
}

/** Of the serialized chunk that `bytes` start with. */
export function lengthOf(bytes: Uint8Array): number {
  bytesOf(head, head.length).set(bytes.subarray(0, HEAD_BYTES));
  return head[0] as number;
}

export class ChunkDecoder {
  readonly #chunk: Chunk = new Chunk();
  readonly #positions: Float64Array = new Float64Array(BATCH_KEYS);

  /** The chunk's texts stay in `bytes`, which must go on for OVERRUN_BYTES after it. */
  decode(bytes: Uint8Array): Chunk {
    const chunk = this.#chunk;
    lengthOf(bytes);
    // A double in a field that has held only integers would undo all the optimised code that reads it.
    const integerAt = (index: number): number => (head[index] as number) | 0;
    const count = integerAt(3);
    const has = integerAt(6);
    chunk.firstRow = head[1] as number;
    chunk.file = integerAt(2);
    chunk.positions = has & HAS_POSITIONS ? this.#positions : IN_ORDER;
    chunk.setWidth(integerAt(4), integerAt(5));
    chunk.keys.amounts.fill(1);
    let at = HEAD_BYTES;
    const take = (column: Uint8Array): void => {
      column.set(bytes.subarray(at, at + column.length));
      at += column.length;
    };
    for (const column of numberColumns(chunk, has)) take(bytesOf(column, count));
    for (const batch of [chunk.keys, ...chunk.values]) {
      take(bytesOf(batch.ends, count));
      batch.count = count;
      batch.end = byteLengthOf(batch);
      batch.setBytes(bytes.subarray(at, at + batch.end + OVERRUN_BYTES));
      at += batch.end;
    }
    return chunk;
  }

  /** For chunks that lie end to end, before OVERRUN_BYTES more. */
  *decodeAll(bytes: Uint8Array): Generator<Chunk> {
    for (let rest = bytes; rest.length > OVERRUN_BYTES; rest = rest.subarray(lengthOf(rest))) yield this.decode(rest);
  }
}

/** The opposite of `decodeAll`: what ends the chunks that have been added to a buffer. */
export const PADDING: Uint8Array = /* @__PURE__ */ new Uint8Array(OVERRUN_BYTES);
