import { closeSync, openSync, readSync } from "node:fs";
import { SEED_BYTES } from "../../../assembly/abi.js";
import { useSeed } from "../../engine/shared-seed.js";

/** Node's `crypto` takes a tenth of a short run to load, so the hash is keyed from the system where that is easy. */
export function seedFromSystem(): void {
  // Deno would ask for permission.
  if (process.platform === "win32" || "deno" in process.versions) return;
  try {
    const seed = new Uint8Array(SEED_BYTES);
    const descriptor = openSync("/dev/urandom", "r");
    const length = readSync(descriptor, seed);
    closeSync(descriptor);
    if (length === SEED_BYTES) useSeed(seed);
  } catch {
    // `crypto` then gives the seed, as it does for the library.
  }
}
