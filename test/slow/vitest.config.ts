import { defineConfig } from "vitest/config";
import { onBuild } from "../support/builds.js";

const { resolve, test } = onBuild("release", ["test/slow/*.test.ts"], []);

// One file at a time: several of them need gigabytes.
export default defineConfig({ resolve, test: { ...test, testTimeout: 1_800_000, fileParallelism: false } });
