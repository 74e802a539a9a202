import { join } from "node:path";
import { defineConfig } from "vitest/config";
import { ROOT } from "../support/child.js";

export default defineConfig({
  resolve: { alias: { keywise: join(ROOT, "dist/index.js") } },
  test: {
    root: ROOT,
    include: ["test/runners/*.test.ts"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxConcurrency: 2,
    fileParallelism: false,
  },
});
