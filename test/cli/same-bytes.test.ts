// The output, the notes and the status never depend on --memory or --threads. These tests use the command that is built
// with tiny thresholds, so that a few kilobytes spill over several levels and are cut into many ranges.

import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { range } from "../support/keys.js";
import { run } from "./in-process.js";
import { expectSame, generator, inTurn } from "./same-bytes.js";

const CASES = 10 * Number(process.env.RUNS ?? 1);

const COMMANDS = [
  "count",
  "count --output snapshot",
  "count --top 300 --min 2 --output table",
  "unique",
  "unique --duplicates",
  "unique --keep last",
  "unique --keep none --duplicates",
  "unique --seen s.kw",
  "unique --keep last --seen s.kw --not-in b.EXT",
  "filter --in b.EXT --in c.EXT --not-in d.EXT",
  "count --not-in b.EXT",
];

test.for(COMMANDS.map((command, i) => [command, i]))("%s does not depend on --memory", async ([command, index]) => {
  const runs = await inTurn(CASES / 2, (i) => {
    const { below, pick, text } = generator(100 * i + index);
    const format = pick("csv", "txt", "jsonl", "json");
    const shape = { pool: 5000, length: 9000, oddity: 300 };
    const files = Object.fromEntries(["a", "b", "c", "d"].map((name) => [`${name}.${format}`, text(format, shape)]));
    files[`z.${format}.gz`] = gzipSync(text(format, { ...shape, errors: i === 3 ? 2 : 0 }));
    const key = `${format === "txt" ? "" : pick("--by k", "--by v,k")} ${pick("", "-i --trim")} ${pick("", "-q")}`;
    const seed = command.includes("--seen") ? `tiny unique c.${format} ${key} -q --seen s.kw > out;` : "";
    const piped = `- --format ${format === "txt" ? "lines" : format} < <(cat a.${format})`;
    const inputs = i === 3 ? `a.${format} z.${format}.gz` : pick(`a.${format}`, `a.${format} z.${format}.gz`, piped);
    const line = `${seed} KEYWISE ${command.replaceAll("EXT", format)} ${key} ${inputs}`;
    return expectSame(line, files, "--threads 1", `--threads 1 --memory ${2 + below(30)}K`);
  });
  expect(runs.filter(({ files, status }) => files > 0 && status === 0).length).toBeGreaterThan(1);
});

const long = (n) => `${n}`.padEnd(270_000 + 9000 * (n % 7), "x");
const withLongRows = (keyOf, edited) =>
  `k,v,note\n${range(3000, (i) => `${i % 400 === 399 ? long(keyOf(i)) : keyOf(i)},${i}.5,${i % 700 === 699 ? long(i + edited) : "n"}\n`).join("")}`;
const LONG_ROWS = {
  "a.csv": withLongRows((i) => i % 2000, 0),
  "old.csv": withLongRows((i) => i, 0),
  "new.csv": withLongRows((i) => (i === 2399 ? 9999 : i), 1),
};

test.for([
  "count a.csv --by k --stats sum:v,distinct:note",
  "count a.csv --by k --sort key --output jsonl",
  "unique --by k --format csv < <(cat a.csv)",
  "unique a.csv --by k --keep max:v",
  "check a.csv --by k",
  "diff old.csv new.csv --by k --output jsonl",
])("%s does not depend on --memory where some rows are very long", async (command) => {
  const { files, status } = await expectSame(`KEYWISE ${command} -q`, LONG_ROWS, "", "--memory 8K");
  expect(status).toBe(/^(check|diff)/.test(command) ? 3 : 0);
  expect(files).toBeGreaterThan(1);
});

test("diff reports very long keys and cells whole", async () => {
  const { stdout } = await run("tiny diff old.csv new.csv --by k -q --memory 8K", LONG_ROWS);
  const changed = (i) => `changed,${i === 2799 ? long(i) : i},note,${long(i)},${long(i + 1)}`;
  const rows = [...[699, 1399, 2099].map(changed), `added,${long(9999)},,,`, changed(2799), `removed,${long(2399)},,,`];
  expect(stdout).toBe(`change,k,column,old,new\n${rows.join("\n")}\n`);
});

test("snapshots, JSON against lists, and a main input that is small beside the others do not depend on it", async () => {
  const { text } = generator(0);
  const shape = { pool: 5000, length: 9000, oddity: 300 };
  const files = { "a.jsonl": text("jsonl", shape), "b.jsonl": text("jsonl", shape), list: text("txt", shape) };
  files["small.jsonl"] = text("jsonl", { ...shape, length: 900 });
  const save = "tiny count b.jsonl --by k -i -q --output snapshot -o b.kw;";
  for (const command of [
    `${save} KEYWISE count b.kw a.jsonl <(cat b.kw) --by k -i -q --not-in list`,
    `${save} KEYWISE filter a.jsonl --by k -i --in b.kw --not-in list`,
    "KEYWISE unique small.jsonl --by k --in a.jsonl --not-in b.jsonl --not-in list",
  ]) {
    expect(await expectSame(command, files, "--threads 1", "--threads 1 --memory 4K")).toMatchObject({
      status: 0,
      files: expect.toSatisfy((n) => n > 4),
    });
  }
  const filter = (input) => run(`tiny filter ${input} --by k -q --in a.jsonl --not-in b.jsonl`, files);
  expect(await filter("small.jsonl")).toEqual(await filter("--format jsonl < <(cat small.jsonl)"));
});

test.for(["csv", "txt", "jsonl"].map((format, i) => [format, i]))(
  "count of %s does not depend on --threads",
  async ([format, index]) => {
    const runs = await inTurn(CASES, (i) => {
      const { pick, text } = generator(100 * i + 50 + index);
      const shape = { pool: pick(2, 4, 6), length: 4000, oddity: pick(30, 300, 3000), errors: i % 5 === 4 ? 2 : 0 };
      const late = pick("", "", "\xe9,1,2\n", "\xc3\xa9,1,2\n");
      const ascii = text(format, { ...shape, errors: 0 }).replace(/[^\0-\x7f]/g, "e");
      const files = {
        [`a.${format}`]: pick("", "\ufeff") + text(format, shape),
        [`b.${format}`]: Buffer.from(
          format === "jsonl" ? ascii : `${ascii}\n${late}${ascii.slice(ascii.indexOf("\n") + 1)}`,
          "latin1",
        ),
        [`z.${format}.gz`]: gzipSync(ascii),
      };
      const key = `${format === "txt" ? "" : pick("--by k", "--by v")} ${pick("", "-i")} ${pick("", "--output jsonl")}`;
      const inputs = pick(`a.${format}`, `b.${format} a.${format}`, `a.${format} z.${format}.gz b.${format}`);
      return expectSame(
        `KEYWISE count ${key} ${inputs}`,
        files,
        "--threads 1",
        `--threads ${pick(2, 3)} ${pick("", "--memory 8K")}`,
      );
    });
    expect(runs.filter(({ digests, status }) => digests > 10 && status === 0).length).toBeGreaterThan(2);
  },
);

test.for([2, 3])("%i threads agree on shapes that first appear far into a file", async (threads) => {
  // Each pair of new shapes lies a range or so apart, so that different threads meet them.
  const late = (i) => (i % 900 === 800 || i % 900 === 870 ? `{"b${i}":1,"a":2}` : '{"k":1}');
  const files = { "a.jsonl": `${range(6000, late).join("\n")}\n${'{"k":2}\n'.repeat(4000)}` };
  const { digests, status } = await expectSame("KEYWISE count a.jsonl", files, "--threads 1", `--threads ${threads}`);
  expect(status).toBe(0);
  expect(digests).toBeGreaterThan(30);
});

test.for(
  [
    "unique --in b.EXT",
    "unique --duplicates --not-in b.EXT",
    "unique --keep last",
    "unique --not-in b.EXT --seen s.kw",
    "filter --in b.EXT",
    "filter --not-in b.EXT --blank-keys apart",
    "count --in b.EXT",
  ].map((command, i) => [command, i]),
)("%s does not depend on --threads", async ([command, index]) => {
  const runs = await inTurn(3, (i) => {
    const { pick, text } = generator(100 * i + 70 + index);
    const format = ["csv", "txt", "jsonl"][i];
    const shape = { pool: pick(4, 600), length: 6000, oddity: pick(300, 3000) };
    const files = { [`a.${format}`]: text(format, shape), [`b.${format}`]: text(format, { ...shape, length: 20 }) };
    const key = `${format === "txt" ? "" : "--by k"} ${pick("", "-i")} ${pick("", "-q")}`;
    const line = `KEYWISE ${command.replaceAll("EXT", format)} ${key} a.${format}`;
    return expectSame(line, files, "--threads 1", `--threads 2 ${pick("", "", "--memory 40K")}`);
  });
  expect(runs.filter(({ digests, status }) => digests > 10 && status === 0).length).toBeGreaterThan(0);
});
