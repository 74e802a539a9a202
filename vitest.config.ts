import { defineConfig } from "vitest/config";
import { onBuild } from "./test/support/builds.js";

const INTERRUPTS = "test/faults/interrupts.test.ts";

export default defineConfig({
  test: {
    maxWorkers: "100%",
    projects: [
      onBuild(
        "release",
        ["test/**/*.test.ts"],
        ["test/slow/**", "test/runners/**", "test/runtimes/**", "test/redis/**", INTERRUPTS],
      ),
      onBuild("debug", ["test/model/*.test.ts", "test/faults/*.test.ts"], [INTERRUPTS]),
      onBuild("interrupted", [INTERRUPTS]),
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
