import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The checkout. This file runs from bench/.build/bench. */
export const ROOT: string = fileURLToPath(new URL("../../..", import.meta.url));
export const CACHE: string = join(ROOT, ".cache", "bench");
