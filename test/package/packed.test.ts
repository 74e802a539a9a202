import { readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { rolldown } from "rolldown";
import { afterAll, beforeAll, expect, test } from "vitest";
import { installPacked, run, scratchFolder } from "../support/install.js";

const folder = scratchFolder();
const node = (...args) => run(folder, process.execPath, "--no-warnings", ...args);
const namesIn = (entry) => node("--input-type=module", "-e", `console.log(...Object.keys(await import("${entry}")))`);

beforeAll(() => installPacked(folder), 60_000);
afterAll(() => rmSync(folder, { recursive: true }));

test("the exports are the documented ones and no more", () => {
  expect(namesIn("keywise")).toBe(
    "CapacityError Counter HashMap HashSet NotImplemented SeenSet UnhashableError aggregate asArray asObject columns compare countBy " +
      "dataclass diff duplicated equals factorize field fields frozenset hash initVar isDataclass isHashable namedtuple " +
      "replace unique",
  );
  expect(namesIn("keywise/stream")).toBe("aggregateStream countStream uniqueStream");
  expect(namesIn("keywise/snapshot")).toBe("SnapshotError deserialize deserializeStream serialize serializeStream");
  expect(namesIn("keywise/redis")).toBe("RedisCounter RedisSet");
  expect(() => namesIn("keywise/dist/index.js")).toThrow("ERR_PACKAGE_PATH_NOT_EXPORTED");
});

test("require and import give the same classes, which count", () => {
  const program = `
    const { Counter } = require("keywise");
    import("keywise/stream").then(async ({ countStream }) => {
      const streamed = await countStream(new Blob(["a\\nb\\na\\n"]).stream());
      console.log(streamed instanceof Counter, streamed.get("a"), new Counter([[1, 2], [1, 2]]).get([1, 2]));
    });`;
  expect(node("--input-type=commonjs", "-e", program)).toBe("true 2 2");
});

const ENTRIES = ["keywise", "keywise/stream", "keywise/snapshot", "keywise/redis"];

test.each(ENTRIES)("require and import give one copy of %s, in Node and in a bundle", async (entry) => {
  const program = `import("${entry}").then((all) => console.log(Object.entries(all).every(([name, value]) => require("${entry}")[name] === value)))`;
  writeFileSync(join(folder, "both.cjs"), program);
  expect(node("both.cjs")).toBe("true");
  const bundle = await rolldown({ input: join(folder, "both.cjs"), platform: "browser", logLevel: "silent" });
  const files = (await bundle.generate()).output.flatMap((chunk) => chunk.moduleIds);
  expect(files.filter((file) => /core\.c?js$/.test(file))).toHaveLength(1);
});

test("a require that cannot load ES modules gets the same exports", () => {
  const program = `for (const entry of ${JSON.stringify(ENTRIES)}) console.log(...Object.keys(require(entry)).sort())`;
  const names = node("--no-experimental-require-module", "--input-type=commonjs", "-e", program);
  expect(names).toBe(ENTRIES.map(namesIn).join("\n"));
});

test.each([
  ["keywise", false],
  ["keywise/stream", false],
  ["keywise/snapshot", true],
])("a bundle of all of %s holds the snapshot code: %s", async (entry, isHeld) => {
  writeFileSync(join(folder, "all.js"), `export * from "${entry}";`);
  const bundle = await rolldown({ input: join(folder, "all.js"), platform: "node" });
  const { code } = (await bundle.generate()).output[0];
  const marks = ["SnapshotError", "ValueWriter", "function crc32", "restorerOf"];
  expect(marks.filter((mark) => code.includes(mark))).toEqual(isHeld ? marks : []);
});

test("the command is installed", () => {
  writeFileSync(join(folder, "words.txt"), "b\na\nb\n");
  expect(run(folder, "npx", "--no", "keywise", "count", "words.txt")).toBe("2\tb\n1\ta");
});

test("the package holds the build and the docs alone", () => {
  const installed = readdirSync(join(folder, "node_modules", "keywise")).sort();
  expect(installed).toEqual(["LICENSE", "README.md", "dist", "docs", "package.json"]);
});
