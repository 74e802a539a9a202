import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../support/install.js";
import { ALL_PASSED, useProject } from "./project.js";

const folder = useProject();

test.each([
  ["Node 20", "node20/bin/node", [], /^v20\./],
  ["Node 22", "node22/bin/node", [], /^v22\./],
  ["Node 24", "node24/bin/node", [], /^v24\./],
  ["Bun", ".bin/bun", ["--no-install"], /^\d/],
  ["Deno, with no permissions", ".bin/deno", ["run", "--cached-only", "--no-prompt"], /^deno/],
])("%s passes the smoke suite", (_name, path, flags, version) => {
  const runtime = join(import.meta.dirname, "node_modules", path);
  expect(run(folder, runtime, "--version")).toMatch(version);
  expect(JSON.parse(run(folder, runtime, ...flags, "print.js"))).toEqual(ALL_PASSED);
});
