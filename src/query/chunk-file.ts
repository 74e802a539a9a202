import { BATCH_KEYS, OVERRUN_BYTES } from "../../assembly/abi.js";
import { ByteBuffer } from "../input/byte-buffer.js";
import { Chunk } from "../input/chunk.js";
import { MemoryFile } from "./memory-file.js";
import type { Runtime, SpillFile } from "./runtime.js";
import { ChunkDecoder, HEAD_BYTES, lengthOf, serialize } from "./serialized-chunk.js";

/** Rows are gathered until they fill this. Many files are open at once, so it bounds their buffers. */
const CHUNK_BYTES = 16 * 1024;
/** A longer row is a chunk by itself, and is not copied on its way. */
export const LONG_BYTES: number = 256 * 1024;

/** What long rows have been read into. The collector would let many of these pile up, so readers hand them on. */
const spares: WeakRef<Uint8Array>[] = [];

function release(buffer: Uint8Array): void {
  if (buffer.length > LONG_BYTES) spares.push(new WeakRef(buffer));
}

function bufferOf(bytes: number): Uint8Array {
  const spare = bytes > LONG_BYTES ? spares.pop()?.deref() : undefined;
  return spare !== undefined && spare.length >= bytes ? spare : new Uint8Array(bytes + CHUNK_BYTES);
}

/** Rows that wait to be read again. Up to `heldBytes` of them wait in memory, and then all go to disk. */
export class ChunkFile {
  /** How many it has been given. */
  rows: number = 0;
  /** The bytes of the longest chunk. */
  longest: number = 0;
  readonly #runtime: Runtime;
  readonly #heldBytes: number;
  readonly #buffer: ByteBuffer = new ByteBuffer();
  readonly #pending: Chunk = new Chunk();
  #pendingBytes: number = 0;
  #file: SpillFile = new MemoryFile();

  constructor(runtime: Runtime, heldBytes: number = 0) {
    this.#runtime = runtime;
    this.#heldBytes = heldBytes;
  }

  /** Ends the chunk that is being gathered, and returns where the next will start. */
  flush(): number {
    this.#store(this.#pending);
    this.#pending.keys.clear();
    this.#pendingBytes = 0;
    return this.#file.length;
  }

  add(chunk: Chunk, row: number): void {
    const pending = this.#pending;
    const bytes = chunk.bytesOf(row);
    if (bytes > LONG_BYTES) {
      this.addAll(chunk.only(row));
      return;
    }
    if (pending.count > 0 && pending.file !== chunk.file) this.flush();
    if (pending.count === 0) pending.clear(chunk);
    pending.append(chunk, row);
    this.rows++;
    this.#pendingBytes += bytes;
    if (pending.count === BATCH_KEYS || this.#pendingBytes >= CHUNK_BYTES) this.flush();
  }

  /** Quicker than adding each of its rows. */
  addAll(chunk: Chunk): void {
    this.flush();
    this.rows += chunk.count;
    this.#store(chunk);
  }

  /** The chunks between two results of `flush`. */
  *read(start: number = 0, end: number = this.flush()): Generator<Chunk> {
    const decoder = new ChunkDecoder();
    let buffer: Uint8Array = new Uint8Array(0);
    // Each read takes the head of the next chunk too.
    for (let at = start, length = 0; at < end; at += length) {
      length = lengthOf(at === start ? this.#file.read(new Uint8Array(HEAD_BYTES), at) : buffer.subarray(length));
      const room = length + HEAD_BYTES + OVERRUN_BYTES;
      if (buffer.length < room || buffer.length > room + LONG_BYTES) {
        release(buffer);
        buffer = bufferOf(room);
      }
      this.#file.read(buffer.subarray(0, Math.min(length + HEAD_BYTES, end - at)), at);
      this.#runtime.progress.advance(length);
      yield decoder.decode(buffer);
    }
    release(buffer);
  }

  close(): void {
    this.#file.close();
  }

  #store(chunk: Chunk): void {
    if (chunk.count === 0) return;
    const [buffer, start] = [this.#buffer, this.#file.length];
    const add = (bytes: Uint8Array): void => {
      if (bytes.length <= LONG_BYTES) buffer.add(bytes);
      else for (const part of [buffer.lend(), bytes]) this.#append(part);
    };
    serialize(chunk, { add });
    this.#append(buffer.lend());
    this.longest = Math.max(this.longest, this.#file.length - start);
  }

  #append(bytes: Uint8Array): void {
    const file = this.#file;
    if (file instanceof MemoryFile && file.length + bytes.length > this.#heldBytes)
      this.#file = file.moveTo(this.#runtime.openFile());
    this.#file.append(bytes);
  }
}
