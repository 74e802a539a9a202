import { write } from "node:fs";
import { writeAll } from "./system.js";

/** A shorter piece is written sooner than another thread wakes. */
const BACKGROUND_BYTES = 32 * 1024;

interface OpenFile {
  readonly name: string;
  readonly descriptor: number;
}

/** Writes a piece on one of Node's own threads, while the next is being made. */
export class BackgroundWriter {
  readonly #file: OpenFile;
  #buffer: Uint8Array = new Uint8Array(0);
  /** Gives what the write under way has left unwritten. */
  #rest: Promise<Uint8Array> | undefined = undefined;

  constructor(file: OpenFile) {
    this.#file = file;
  }

  async write(bytes: Uint8Array, mayDefer: boolean): Promise<void> {
    const { name, descriptor } = this.#file;
    await this.finish();
    if (!mayDefer || bytes.length < BACKGROUND_BYTES || bytes.length > 64 * BACKGROUND_BYTES)
      return writeAll(name, descriptor, bytes);
    if (this.#buffer.length < bytes.length) this.#buffer = new Uint8Array(2 * bytes.length);
    const copy = this.#buffer.subarray(0, bytes.length);
    copy.set(bytes);
    // After a failure the write is tried again here, which then says what is wrong.
    this.#rest = new Promise((resolve) =>
      write(descriptor, copy, (error, done) => resolve(copy.subarray(error ? 0 : done))),
    );
  }

  async finish(): Promise<void> {
    const rest = this.#rest;
    this.#rest = undefined;
    if (rest !== undefined) writeAll(this.#file.name, this.#file.descriptor, await rest);
  }
}
