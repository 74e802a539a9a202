// Runs suite/ in each runner, with its default settings, on the packed package.

import { readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "rolldown";
import { afterAll, beforeAll, test } from "vitest";
import { LocalServer } from "../../examples/local-redis.js";
import { blocksOf, runModule } from "../docs/blocks.js";
import { ROOT } from "../support/child.js";
import { installPacked, scratchFolder } from "../support/install.js";
import { installed, node } from "./project.js";
import { COLLECTIONS, DIFFERENCES, RECORDS } from "./suite/values.js";

const folder = scratchFolder();
const [tester, ...otherExamples] = blocksOf(readFileSync(join(ROOT, "docs/testing.md"), "utf8"));
const suite = (name) => `import ${JSON.stringify(join(import.meta.dirname, "suite", name))};`;
const FILES = {
  plain: suite("entries.js") + suite("matchers.js") + suite("timers.js"),
  tester: `import "./docs.js";${suite("matchers.js")}${suite("any-order.js")}`,
};
const MATCHER_TESTS = Object.keys({ ...RECORDS, ...COLLECTIONS }).length + 3;
const PASSING = 6 + 2 * MATCHER_TESTS + Object.keys(COLLECTIONS).length + 1;
const redis = await LocalServer.start();

beforeAll(async () => {
  installPacked(folder);
  symlinkSync(join(ROOT, "node_modules/ioredis"), join(folder, "node_modules/ioredis"));
  writeFileSync(join(folder, "docs.js"), tester.code);
  writeFileSync(join(folder, "decoder.cjs"), 'globalThis.TextDecoder = require("node:util").TextDecoder;');
  for (const [name, code] of Object.entries(FILES)) {
    const input = join(folder, `${name}.js`);
    writeFileSync(input, code);
    for (const format of ["esm", "cjs"]) {
      const file = join(folder, format, `${name}.test.js`);
      await build({ input, external: /^(keywise|ioredis|node:)/, treeshake: false, output: { file, format } });
      writeFileSync(join(folder, format, "package.json"), format === "esm" ? '{ "type": "module" }' : "{}");
    }
  }
});

afterAll(async () => {
  await redis.stop();
  rmSync(folder, { recursive: true });
});

const jest = (version, ...flags) => [installed(`jest${version}/bin/jest.js`), "--runInBand", "--verbose", ...flags];
const jsdom = (version) => `--env=${installed(`jsdom${version}/build/index.js`)}`;
const jestOnModules = ["--experimental-vm-modules", ...jest(30, jsdom(30), "--setupFiles=../decoder.cjs")];
const vitest = (version) => [installed(`vitest${version}/vitest.mjs`), "run", "--globals", "--reporter=verbose"];

test.concurrent.for([
  ["Jest 29", "cjs", jest(29)],
  ["Jest 30", "cjs", jest(30)],
  ["Jest 29 with jsdom", "cjs", jest(29, jsdom(29))],
  ["Jest 30 with jsdom", "cjs", jest(30, jsdom(30))],
  ["Jest 30 with jsdom and ES modules", "esm", jestOnModules],
  ["vitest 3", "esm", vitest(3)],
  ["vitest 4", "esm", vitest(4)],
])("%s", async ([runner, format, command], { expect }) => {
  const { output } = await node(join(folder, format), command, { REDIS_PORT: redis.port, TMPDIR: folder });

  expect(output.match(/^\s*[✕×] (?!.*fails: ).*/gm), output).toBeNull();
  expect(output).toMatch(new RegExp(`Tests:? +${2 * DIFFERENCES.length} failed(,| \\|) ${PASSING} passed`));
  const shows = (mark, number) => new RegExp(`^\\s*(${mark}).*\\b${number}\\b`, "m").test(output);
  const unclear = DIFFERENCES.filter(
    ({ actual, expected }) => !shows("\\+ |Received:", actual) || !shows("- |Expected:", expected),
  );
  // Jest copies an array by calling its class with a length, which a named tuple refuses.
  const known = runner.startsWith("Jest") ? DIFFERENCES.filter(({ name }) => /named tuple(?!, spread)/.test(name)) : [];
  expect(unclear).toEqual(known);
});

test("the other examples of the docs run", () => {
  for (const { code } of otherExamples) runModule(folder, code);
});
