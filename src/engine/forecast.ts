// How many keys a table will have at the end of a data set of known length. Growing straight to that
// size skips the largest rebuilds of the index. A wrong guess costs only time or a bounded amount of memory.

/** Sorted or cyclic data looks all new for a while, so a guess is trusted only this far ahead, and up to a size. */
const MAX_LEAP = 8;
const MAX_KEYS = 10_000_000;

export class Forecast {
  #itemsToCome: number;
  /** Since the last guess. */
  #itemsSeen: number = 0;
  #keysBefore: number;

  constructor(items: number, keys: number) {
    this.#itemsToCome = items;
    this.#keysBefore = keys;
  }

  saw(items: number): void {
    this.#itemsSeen += items;
    this.#itemsToCome -= items;
  }

  /** How many keys to make room for, given that `keys` have filled the index. */
  roomFor(keys: number): number {
    if (this.#itemsSeen === 0 || keys === 0) return keys;
    // If items are drawn evenly from a pool, the share of repeats is the share of the pool that is known.
    const repeats = Math.max(1 - (keys - this.#keysBefore) / this.#itemsSeen, 1e-9);
    const pool = Math.max((keys + this.#keysBefore) / 2 / repeats, keys);
    let room = Math.min(keys - (pool - keys) * Math.expm1(-this.#itemsToCome / pool), MAX_KEYS);
    while (room > MAX_LEAP * keys) room /= MAX_LEAP;
    this.#itemsSeen = 0;
    this.#keysBefore = keys;
    return room;
  }
}
