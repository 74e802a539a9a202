/** In pages, since one array would be copied as it grows, and would end at 2^32 bytes. */
const PAGE_BITS = 2 ** 22;

/** A set of record numbers, in one bit for each record. */
export class Bitmap {
  readonly #pages: (Uint8Array | undefined)[] = [];

  add(position: number): void {
    const index = Math.floor(position / PAGE_BITS);
    this.#pages[index] ??= new Uint8Array(PAGE_BITS / 8);
    (this.#pages[index][(position & (PAGE_BITS - 1)) >> 3] as number) |= 1 << (position & 7);
  }

  /** 1 or 0. */
  at(position: number): number {
    const byte = this.#pages[Math.floor(position / PAGE_BITS)]?.[(position & (PAGE_BITS - 1)) >> 3] ?? 0;
    return (byte >> (position & 7)) & 1;
  }
}
