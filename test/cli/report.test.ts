// Output that is written from the keys' bytes must be what their values would give.

import fc from "fast-check";
import { expect, test } from "vitest";
import { schemaOf } from "../../src/input/schema.js";
import { settingsFrom } from "../../src/input/settings.js";
import { columnsOf, toJson } from "../../src/output/cells.js";
import { toSafeCell } from "../../src/output/csv-cells.js";
import { Groups } from "../../src/output/groups.js";
import { report } from "../../src/output/report.js";
import { constant } from "../../src/output/row-buffer.js";
import { Grouping } from "../../src/query/grouping.js";
import { MOST_COMMON } from "../../src/query/orders.js";
import { queryOf } from "../../src/stream/query.js";

const UNITS = [...'aa1.-=+@ ,;"\\\t\r\n\v\f\0\x7fé한😀\u00a0\u1680\u2003\u3000\ufeff'];
const textOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });
const number = fc.oneof(fc.integer(), fc.constantFrom(0, 9, 10, -(2 ** 31), 2 ** 31, -1.5, 1e-7, -1e21));
const scalar = fc.oneof(textOf(...UNITS, "\ud800"), number, fc.constantFrom(null, true, false, "-5", "-5.", "-.5"));
const value = fc.oneof({ arbitrary: scalar, weight: 6 }, fc.array(scalar, { maxLength: 2 }));
const record = fc.record({ z: value, 7: value, 'a"': value });
const linesOf = (line) => fc.array(line, { minLength: 1 }).map((lines) => `${[...lines, lines.at(-1)].join("\n")}\n`);
const jsonLinesOf = (item) => linesOf(item.map((one) => JSON.stringify(one)));
const quoted = (cell) => `"${cell.replaceAll('"', '""')}"`;
const csvOf = (minLength) =>
  linesOf(fc.array(textOf(...UNITS), { minLength, maxLength: 3 }).map((cells) => cells.map(quoted).join()));
/** Mostly what needs no quotes, and long enough to span vectors. */
const usualCell = fc.oneof(
  { arbitrary: fc.string({ unit: fc.constantFrom(..."aZ09 :/-é"), maxLength: 40, size: "max" }), weight: 8 },
  fc.constantFrom("-5", "-", "-5a", "-5-", "@", "[", "`", "{", "\u00a0=1", "Ω", "한"),
  fc.tuple(fc.nat(35), fc.constantFrom(...UNITS)).map(([at, unit]) => `${"a".repeat(at)}${unit}`),
);
const usualRow = fc.tuple(usualCell, usualCell, usualCell).map((cells) => cells.map(quoted).join());
const csv = { format: "csv", delimiter: ",", quoting: "csv" };

const CASES = {
  lines: [
    linesOf(textOf(...UNITS)).map((text) => Buffer.concat([Buffer.from(`a\n${text}`), Buffer.of(0xff, 10)])),
    { format: "lines" },
  ],
  "CSV rows": [csvOf(3).map((text) => `z,7,a\n${text}`), { ...csv, by: ["z", "7", "a"] }],
  "usual CSV rows": [linesOf(usualRow).map((text) => `z,7,a\n${text}`), { ...csv, by: ["z", "7", "a"] }],
  "ragged CSV rows": [csvOf(1).map((text) => `a\n${text}`), { ...csv, noHeader: true }],
  "JSON fields": [jsonLinesOf(record), { format: "jsonl", by: ["z", 'a"', "7"] }],
  "JSON records": [jsonLinesOf(fc.oneof(record, value)), { format: "jsonl" }],
};

async function groupsOf(file, settings) {
  const query = queryOf("test", [Buffer.from(file)], settings);
  const grouping = new Grouping(query);
  await grouping.read();
  return new Groups(grouping.finish({ order: MOST_COMMON }), schemaOf(query.pass.first));
}

function printed(groups, form) {
  return Buffer.concat(Array.from(report(groups, { form }), (bytes) => bytes.slice()));
}

test.each(Object.keys(CASES))("%s are printed as their values would be", (name) => {
  const [files, options] = CASES[name];
  const settings = settingsFrom(options);
  const property = fc.asyncProperty(files, async (file) => {
    const groups = await groupsOf(file, settings);
    const pairs = [...groups.entries()];
    const { names, cellsOf } = columnsOf(groups);
    const rows = [[names, "count"], ...pairs.map(([key, count]) => [cellsOf(key), count])];
    expect(`${printed(groups, "csv")}`).toBe(
      rows.map(([cells, count]) => `${cells.map(toSafeCell)},${count}\n`).join(""),
    );
    expect(`${printed(groups, "jsonl")}`).toBe(
      pairs.map(([key, count]) => `{"key":${toJson(key)},"count":${count}}\n`).join(""),
    );
    if (name !== "lines") return;
    const lines = pairs.flatMap(([line, count]) => [`${count}\t`, line, "\n"]);
    expect(printed(groups, "lines")).toEqual(Buffer.concat(lines.map((part) => Buffer.from(part))));
  });
  return fc.assert(property, { seed: 5, numRuns: 200 });
});

test("a result's chunks are bounded, and can be read again", async () => {
  const lines = Array.from({ length: 600 }, (_, i) => `${i}`.padEnd(i % 2 === 0 ? 3000 : 5));
  const settings = settingsFrom({ format: "lines" });
  const groups = await groupsOf([...lines, lines[599]].join("\n"), settings);
  expect(Math.max(...Array.from(groups.chunks, ({ keys }) => keys.end))).toBeLessThan(64 * 1024 + 3000);
  const ordinals = Array.from(groups.chunks, ({ positions, count }) => [...positions.subarray(0, count)]).flat();
  expect(ordinals).toEqual([599, ...lines.slice(1).keys()]);
  expect(`${printed(groups, "lines")}`).toBe(ordinals.map((i) => `${i === 599 ? 2 : 1}\t${lines[i]}\n`).join(""));
});

test.each([0, -0, 9, 10, -7, 1e9, 2 ** 31 - 1, -(2 ** 31), 2 ** 31, 0.25, 1e21])(
  "the count %d is spelled as by String",
  (count) => {
    const rows = constant("");
    rows.addNumber(count);
    expect(`${Buffer.from(rows.lend())}`).toBe(String(count));
  },
);

test("any count is printed as it is, beside rows too long or too wide for the module", async () => {
  const amounts = [0, 9, 10, 1e9, 2 ** 32 - 1, 2 ** 32, -1, 0.5];
  for (const [width, length] of [
    [2, 1],
    [256, 1],
    [257, 1],
    [2, 150_000],
  ]) {
    const settings = settingsFrom(csv);
    const line = (cell) => Array.from({ length: width }, (_, column) => `${cell}${column}`).join();
    const lines = amounts.map((_, i) => line(`${"a".repeat(i === 3 ? length : 1)}${i}-`));
    const groups = await groupsOf(`${line("name")}\n${lines.join("\n")}\n`, settings);
    const chunks = function* (done = 0) {
      for (const chunk of groups.chunks) {
        chunk.keys.amounts.set(amounts.slice(done));
        done += chunk.count;
        yield chunk;
      }
    };
    const rows = `${printed(new Groups(chunks(), groups.schema), "csv")}`.split("\n").slice(1, -1);
    expect(rows).toEqual(lines.map((cells, i) => `${cells},${amounts[i]}`));
  }
});
