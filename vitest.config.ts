import { defineConfig } from "vitest/config";
import { onBuild } from "./test/support/builds.js";

export default defineConfig({
  test: {
    maxWorkers: "100%",
    projects: [
      onBuild("release", ["test/**/*.test.ts"]),
      onBuild("debug", ["test/model/*.test.ts", "test/faults/*.test.ts"]),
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
