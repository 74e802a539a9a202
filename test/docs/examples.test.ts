// Runs every example in the README and the docs.
//
// A js or ts block is a module. `code; // => value` must equal the value, and `code; // throws Name` must throw it.
// A console block is a shell session, in which `$ cat name` first writes a file that is not there yet.

import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { ROOT } from "../support/child.js";
import { scratchFolder } from "../support/install.js";
import { blocksOf, runModule } from "./blocks.js";

const PAGES = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith(".md"))
  .map((path) => ({ path, text: readFileSync(join(ROOT, path), "utf8") }));

const scratch = scratchFolder();
const bin = join(scratch, "node_modules", ".bin");
mkdirSync(bin, { recursive: true });
symlinkSync(ROOT, join(scratch, "node_modules", "keywise"));
for (const name of ["effect", "hyparquet", "hyparquet-compressors", "immutable", "vega-datasets"])
  symlinkSync(join(ROOT, "node_modules", name), join(scratch, "node_modules", name));
const hasZstd = spawnSync("zstd", ["--version"]).status === 0;
const command = join(ROOT, JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).bin.keywise);
writeFileSync(join(bin, "keywise"), `#!/bin/sh\nexec "${process.execPath}" "${command}" "$@"\n`, { mode: 0o755 });
afterAll(() => rmSync(scratch, { recursive: true }));

function runSession(folder, session) {
  for (const step of session.split(/^\$ /m).slice(1)) {
    const [line, ...output] = step.split("\n");
    const shown = line.match(/^cat (\S+)$/)?.[1];
    if (shown && !existsSync(join(folder, shown))) writeFileSync(join(folder, shown), output.join("\n"));
    const env = { ...process.env, PATH: `${bin}${delimiter}${process.env.PATH}` };
    const { stdout } = spawnSync("bash", ["-c", `exec 2>&1; ${line}`], { cwd: folder, env, encoding: "utf8" });
    expect(stdout.trimEnd(), line).toBe(output.join("\n").trimEnd());
  }
}

function anchorsIn(path) {
  const headings = readFileSync(path, "utf8").matchAll(/^#+ (.*)$/gm);
  return Array.from(headings, ([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

describe.each(PAGES)("$path", ({ path, text }) => {
  const folder = join(scratch, path);
  mkdirSync(folder, { recursive: true });

  // Some examples need a server or a test runner, so test/redis and test/runners run them.
  for (const { line, language, code } of path === "docs/testing.md" ? [] : blocksOf(text)) {
    if (path === "docs/redis.md" || code.includes("keywise/redis")) continue;
    test.skipIf(code.includes("$ zstd") && !hasZstd)(`the example at line ${line}`, () =>
      (language === "console" ? runSession : runModule)(folder, code),
    );
  }

  test("every link within the project leads somewhere", () => {
    const prose = text.replace(/^```.*?^```$/gms, "").replace(/`[^`]*`/g, "");
    const broken = Array.from(prose.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)).filter(([, file, anchor]) => {
      const target = file ? join(ROOT, dirname(path), file) : join(ROOT, path);
      return !existsSync(target) || (anchor !== "" && !anchorsIn(target).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});

test("a wrong example fails", () => {
  expect(() => runModule(scratch, "[1 + 1]; // => [3]")).toThrow("deep-equal");
  expect(() => runModule(scratch, "null; // throws TypeError")).toThrow("Missing expected exception");
  expect(() => runSession(scratch, "$ echo a\nb\n")).toThrow("echo a");
});
