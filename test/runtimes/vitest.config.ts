import { defineConfig } from "vitest/config";
import { ROOT } from "../support/child.js";

export default defineConfig({
  test: {
    root: ROOT,
    include: ["test/runtimes/*.test.ts"],
    testTimeout: 300_000,
    hookTimeout: 300_000,
    fileParallelism: false,
  },
});
