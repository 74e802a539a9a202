// Compiles the examples in the README and the docs, strictly, and with the DOM's types as well as Node's.

import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { ROOT } from "../support/child.js";
import { scratchFolder } from "../support/install.js";
import { blocksOf } from "./blocks.js";

/** A piece of each JavaScript example that would need a type written out, such as that of an empty collection. */
const NEED_ANNOTATIONS = [
  "new HashSet([], {",
  "factory: () => []",
  "const entries = [[",
  "users.getKey({ email",
  "const origin = {",
  "copy.add(",
  "deserialize(data).get(",
];

const EXAMPLES = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith(".md"))
  .flatMap((path) => blocksOf(readFileSync(join(ROOT, path), "utf8")).map((block) => ({ path, ...block })))
  .filter(({ language, code }) => language === "ts" || !NEED_ANNOTATIONS.some((piece) => code.includes(piece)));

const folder = scratchFolder();
mkdirSync(join(folder, "docs"));
mkdirSync(join(folder, "node_modules"));
symlinkSync(ROOT, join(folder, "node_modules/keywise"));
for (const name of [
  "@types",
  "effect",
  "hyparquet",
  "hyparquet-compressors",
  "immutable",
  "ioredis",
  "redis",
  "vitest",
]) {
  symlinkSync(join(ROOT, "node_modules", name), join(folder, "node_modules", name));
}
afterAll(() => rmSync(folder, { recursive: true }));

function compile(examples, ...moreFlags) {
  const files = examples.map(({ path, line, language, code }) => {
    const file = `${path}-${line}.m${language}`;
    // The compiler may well refuse a line that is shown to throw.
    writeFileSync(join(folder, file), code.replace(/^.*;\s+\/\/ throws .*$/gm, ""));
    return file;
  });
  const flags = "--noEmit --strict --skipLibCheck --module nodenext --lib esnext,dom --types node,vitest/globals";
  const command = [join(ROOT, "node_modules/typescript/bin/tsc"), ...flags.split(" "), ...moreFlags, ...files];
  const { status, stdout } = spawnSync(process.execPath, command, { cwd: folder, encoding: "utf8" });
  return { status, stdout };
}

const AS_JAVASCRIPT = ["--checkJs", "--noImplicitAny", "false"];

test.each([
  ["ts", []],
  ["js", AS_JAVASCRIPT],
])("the %s examples compile", { timeout: 60_000 }, (wanted, flags) => {
  const examples = EXAMPLES.filter(({ language }) => language === wanted);
  expect(compile(examples, ...flags)).toEqual({ status: 0, stdout: "" });
});

test("a wrong example fails", { timeout: 60_000 }, () => {
  const code = 'import { uniqueStream } from "keywise/stream";\nnew Response(uniqueStream([]));';
  expect(compile([{ path: "wrong", line: 1, language: "js", code }], ...AS_JAVASCRIPT).stdout).toContain("BodyInit");
});
