import { defineConfig } from "vitest/config";
import { onBuild, onSource } from "./test/support/builds.js";

const INTERRUPTS = "test/faults/interrupts.test.ts";
const MEMORY = "test/faults/memory.test.ts";
const RELOADING = [MEMORY, "test/keys/hash-quality.test.ts"];

export default defineConfig({
  test: {
    maxWorkers: "100%",
    projects: [
      onBuild(
        "release",
        ["test/**/*.test.ts"],
        ["test/slow/**", "test/runners/**", "test/runtimes/**", "test/redis/**", INTERRUPTS, ...RELOADING],
      ),
      onBuild("debug", ["test/model/*.test.ts", "test/faults/*.test.ts"], [INTERRUPTS, MEMORY]),
      onSource("release", RELOADING),
      onSource("debug", [MEMORY]),
      onSource("interrupted", [INTERRUPTS]),
      onBuild("colliding", ["test/model/*.test.ts"]),
      {
        test: {
          name: "types",
          typecheck: {
            enabled: true,
            only: true,
            include: ["test/types/*.test-d.ts"],
            tsconfig: "test/types/tsconfig.json",
          },
        },
      },
    ],
  },
});
