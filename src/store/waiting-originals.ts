import { BATCH_KEYS } from "../../assembly/abi.js";
import { remnantOf } from "../keys/copy-loss.js";

/** Bounds what a synchronous loop over many collections keeps alive until the microtask runs. */
const MAX_WATCHED = 64;
const CERTAIN = 0;
const UNEXAMINED = 1;
const EXAMINED_LATE = 2;

const watched: WaitingOriginals[] = [];

/**
 * What to keep for each queued key, should it prove new. Whether a copied key needs keeping is slow to find
 * out, so that waits too: until the key proves new, or until the end of the turn, after which we may not hold it.
 */
export class WaitingOriginals {
  isEmpty: boolean = true;
  readonly #originals: unknown[] = new Array(BATCH_KEYS).fill(undefined);
  readonly #states: Uint8Array = new Uint8Array(BATCH_KEYS);
  #isWatched: boolean = false;

  put(position: number, original: unknown, unexamined: boolean): void {
    this.isEmpty = false;
    this.#originals[position] = original;
    this.#states[position] = unexamined ? UNEXAMINED : CERTAIN;
    if (unexamined && !this.#isWatched && watched.length < MAX_WATCHED) this.#watch();
  }

  /** May run a proxy's traps. */
  get(position: number): unknown {
    const original = this.#originals[position];
    return original !== undefined && this.#states[position] === UNEXAMINED ? remnantOf(original as object) : original;
  }

  /** Whether the object was looked at only after its call, when it may have become something else. */
  isLate(position: number): boolean {
    return this.#states[position] !== CERTAIN;
  }

  clear(): void {
    if (!this.isEmpty) this.#originals.fill(undefined);
    this.isEmpty = true;
  }

  #watch(): void {
    this.#isWatched = true;
    if (watched.push(this) > 1) return;
    queueMicrotask(() => {
      for (const waiting of watched.splice(0)) waiting.#examineAll();
    });
  }

  #examineAll(): void {
    this.#isWatched = false;
    for (let position = 0; position < BATCH_KEYS && !this.isEmpty; position++) {
      const original = this.#originals[position];
      if (this.#states[position] !== UNEXAMINED) continue;
      const remnant = this.get(position);
      if (this.#originals[position] !== original) continue;
      this.#originals[position] = remnant;
      this.#states[position] = EXAMINED_LATE;
    }
  }
}
