// The scanner defers the first record with each layout, and writes the keys of later ones itself. So in a file that
// repeats its records, a key that the scanner spelled differently from JavaScript would split a group.

import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { parseWith } from "../../src/input/formats/json-values.js";
import { bytesOf, count, notesOf } from "./harness.js";
import { checkAgreement, fieldKeys, jsonLineValues } from "./reference.js";
import { jsonArrayFile, jsonLinesFile, jsonPaths } from "./samples.js";

const jsonl = { format: "jsonl" };
const COPIES = 12;

afterEach(() => vi.restoreAllMocks());

/** Each copy comes in a chunk of its own, and so in a batch of its own. */
async function checkRepeated(text, options = {}, reference = jsonLineValues) {
  const copy = bytesOf(`${text}\n`);
  const file = Buffer.concat(new Array(COPIES).fill(copy));
  await checkAgreement(file, { ...jsonl, ...options }, copy.length, (bytes) => reference(`${bytes}`));
}

function check(...parts) {
  return fc.assert(fc.asyncProperty(...parts), { seed: 5, numRuns: 250 });
}

test("whole records agree with the reference", () => check(jsonLinesFile, (file) => checkRepeated(file)));

test("nested fields agree with the reference", () =>
  check(jsonLinesFile, jsonPaths, (file, by) =>
    checkRepeated(file, { by }, (text) => fieldKeys(jsonLineValues(text), by)),
  ));

test("records that span lines agree with the reference", () =>
  check(jsonArrayFile, async (file) => {
    const elements = file.trim().slice(1, -1) || "0";
    const repeated = bytesOf(`[${new Array(COPIES).fill(elements)}]`);
    await checkAgreement(repeated, { format: "json" }, elements.length, (bytes) => JSON.parse(`${bytes}`));
  }));

test("numbers as text agree with the reference", () =>
  check(jsonLinesFile, (file) =>
    checkRepeated(file, { numbersAsText: true }, (text) =>
      text.split(/[\r\n]/).flatMap((line) => (line.trim() === "" ? [] : [parseWith(line, String)])),
    ),
  ));

test("escapes agree with the reference, in a record, in a field and as the whole key", () => {
  const units = ["0000", "007f", "0080", "07FF", "0800", "d7ff", "d800", "DBFF", "dc00", "dfff", "e000", "ffff"];
  const piece = fc.constantFrom(
    ...units.map((unit) => `\\u${unit}`),
    ...[...'bfnrt"\\/'].map((c) => `\\${c}`),
    "u",
    "é",
  );
  return check(fc.string({ unit: piece }), async (text) => {
    await checkRepeated(`"${text}"\n{"b":"${text}","a":["${text}"]}`);
    await checkRepeated(`{"b":"${text}"}`, { by: "b" }, (file) => jsonLineValues(file).map(({ b }) => b));
  });
});

const objectOf = (size, value) =>
  JSON.stringify(Object.fromEntries(Array.from({ length: size }, (_, i) => [`n${size - i}`, value])));

test.each([
  ["names that are integers", '{"2":1,"1":2,"a":3}\n{"1":2,"2":1,"a":3}\n{"a":3,"2":1,"1":2}'],
  ["a name that comes twice", '{"a":1,"b":2}\n{"a":0,"b":2,"a":1}\n{"a":{"x":1},"a":1,"b":2}'],
  ["a layout that starts another", '{"b":1,"a":2}\n{"b":1}\n{}\n{"b":1,"a":2,"ab":3}'],
  ["the most names that a shape has", `${objectOf(256, 1)}\n${objectOf(257, 1)}`],
  ["deep values", [63, 64, 65, 400].map((n) => `${'{"b":0,"a":'.repeat(n)}1${"}".repeat(n)}`).join("\n")],
  ["many open values", Array.from({ length: 20 }).reduce((inner) => objectOf(250, 0).replace(/0}$/, `${inner}}`), "1")],
  [
    "keys longer than their text",
    [7000, 7281, 7282, 30000].map((n) => `{"b":[${new Array(n).fill(0.5)}],"a":1}`).join("\n"),
  ],
  ["long strings", [65500, 65520, 65530, 65536, 70000].map((n) => `{"b":"${"x".repeat(n)}","a":1}`).join("\n")],
])("%s agree with the reference", (_, text) => checkRepeated(text));

test("a known layout needs no parsing in JavaScript", async () => {
  const line = '{"z":"\\u00e9","tags":[1.5,{"y":null,"x":true}],"a":{}}\n';
  const parse = vi.spyOn(JSON, "parse");
  const counts = await count(line.repeat(100), jsonl, line.length);
  expect(parse.mock.calls.filter(([text]) => text === line)).toHaveLength(1);
  expect(counts).toEqual([[JSON.parse(line), 100]]);
});

test("a known layout still gets the note on numbers, and the limit on depth", async () => {
  const known = '{"a":1}\n'.repeat(3);
  expect(await notesOf(`${known}{"a":0.12345678901234567891}\n`, jsonl, 8)).toEqual([
    expect.stringContaining("line 4: the number 0.12345678901234567891 is compared as"),
  ]);
  await expect(count(`${known}${'{"a":'.repeat(600)}1${"}".repeat(600)}\n`, jsonl, 8)).rejects.toThrow(/line 4: .*500/);
});

test("an escape is normalized", async () => {
  const text = '{"a":"\\u00e9"}\n{"a":"e\\u0301"}\n'.repeat(3);
  expect(await count(text, { ...jsonl, normalize: "nfc" }, 8)).toEqual([[{ a: "é" }, 6]]);
});

// This uses up the process's shape numbers, so it comes last.
test("records that are dictionaries agree with the reference", async () => {
  const text = Array.from({ length: 6000 }, (_, i) => `{"${"k".repeat(300)}${i}":1,"a":2}\n`).join("");
  await checkAgreement(bytesOf(text.repeat(2)), jsonl, 50_000, (bytes) => jsonLineValues(`${bytes}`));
});
