import { closeSync, ftruncateSync, openSync, unlinkSync } from "node:fs";
import { join } from "node:path";
import { attempt, read, writeAll } from "./system.js";

/** A file that only this user can open. It loses its name at once, so it is gone however the process ends. */
export class TemporaryFile {
  length: number = 0;
  readonly #name: string;
  readonly #descriptor: number;
  #isOpen: boolean = true;

  /** `name` is what messages call it. */
  constructor(folder: string, name: string) {
    const path = join(folder, `.keywise-${crypto.randomUUID()}`);
    this.#name = name;
    this.#descriptor = attempt(`create ${name}`, () => {
      const descriptor = openSync(path, "wx+", 0o600);
      unlinkSync(path);
      return descriptor;
    });
  }

  append(bytes: Uint8Array): void {
    writeAll(this.#name, this.#descriptor, bytes);
    this.length += bytes.length;
  }

  /** Fills all of `buffer`. */
  read(buffer: Uint8Array, position: number): Uint8Array {
    for (let at = 0; at < buffer.length; ) {
      const { length } = read(this.#name, this.#descriptor, buffer.subarray(at), position + at);
      if (length === 0) throw new Error(`${this.#name} has been cut short`);
      at += length;
    }
    return buffer;
  }

  /** Each chunk is good until the next. */
  *chunks(size: number, start: number = 0): Generator<Uint8Array> {
    const buffer = new Uint8Array(Math.min(size, this.length));
    for (let at = start; at < this.length; at += size) yield this.read(buffer.subarray(0, this.length - at), at);
  }

  /** Gives the room back. Nothing may be appended afterwards. */
  truncate(length: number): void {
    attempt(`shorten ${this.#name}`, () => ftruncateSync(this.#descriptor, length));
    this.length = length;
  }

  close(): void {
    if (this.#isOpen) closeSync(this.#descriptor);
    this.#isOpen = false;
  }
}
