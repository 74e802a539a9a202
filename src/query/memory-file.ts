import type { SpillFile } from "./runtime.js";

const PAGE_BYTES = 256 * 1024;

/** A file in memory. It is in pages, since one buffer would be copied as it grows. */
export class MemoryFile implements SpillFile {
  length: number = 0;
  #pages: Uint8Array[] = [];

  append(bytes: Uint8Array): void {
    for (let rest = bytes; rest.length > 0; ) {
      const at = this.length % PAGE_BYTES;
      const part = rest.subarray(0, PAGE_BYTES - at);
      if (at === 0) this.#pages.push(new Uint8Array(PAGE_BYTES));
      this.#pages.at(-1)?.set(part, at);
      this.length += part.length;
      rest = rest.subarray(part.length);
    }
  }

  read(buffer: Uint8Array, position: number): Uint8Array {
    for (let done = 0; done < buffer.length; ) {
      const at = (position + done) % PAGE_BYTES;
      const part = (this.#pages[(position + done - at) / PAGE_BYTES] as Uint8Array).subarray(
        at,
        at + buffer.length - done,
      );
      buffer.set(part, done);
      done += part.length;
    }
    return buffer;
  }

  /** Closes it, and returns `file` with its bytes. */
  moveTo(file: SpillFile): SpillFile {
    for (const [i, page] of this.#pages.entries()) file.append(page.subarray(0, this.length - i * PAGE_BYTES));
    this.close();
    return file;
  }

  close(): void {
    this.#pages = [];
  }
}
