import { defineConfig } from "vitest/config";
import { onSource } from "../support/builds.js";

const { resolve, test } = onSource("release", ["test/redis/*.test.ts"], []);

// Each file starts servers of its own, and spends much of its time waiting for them.
export default defineConfig({
  resolve,
  test: {
    ...test,
    globalSetup: "test/redis/require-server.ts",
    testTimeout: 300_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
  },
});
