import { drawSeed } from "./seed.js";

let seed: Uint8Array | undefined;

/** All heaps have one seed, so that a key has one hash. */
export function sharedSeed(): Uint8Array {
  seed ??= drawSeed();
  return seed;
}

/** For a program that has a quicker source of SEED_BYTES random bytes. It counts only before the first heap. */
export function useSeed(bytes: Uint8Array): void {
  seed ??= bytes;
}
