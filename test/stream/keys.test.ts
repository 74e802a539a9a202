import fc from "fast-check";
import { Counter } from "keywise";
import { countStream } from "keywise/stream";
import { expect, test } from "vitest";
import { chunked, count, latin1, notesOf, utf16 } from "./harness.js";

test("the result is an ordinary Counter", async () => {
  const file = new File(["origin,destination\nLAX,LAS\nLAS,LAX\nLAX,LAS\n"], "flights.csv");
  const routes = await countStream(file.stream(), { by: ["origin", "destination"] });
  expect(routes).toBeInstanceOf(Counter);
  expect(routes.add({ destination: "LAS", origin: "LAX" }).get({ origin: "LAX", destination: "LAS" })).toBe(3);
});

test("`top` and `min` leave the most common", async () => {
  expect((await count("c\nb\nb\na\na\na\n", { top: 1 })).join(" ")).toBe("a,3");
  expect((await count("c\nb\nb\na\na\na\n", { min: 2 })).join(" ")).toBe("a,3 b,2");
});

test("a byte-order mark or `encoding` decodes lines, and nothing else does", async () => {
  expect(await count("\ufeffé\n", {}, 1)).toEqual([["é", 1]]);
  expect(await count(utf16("\ufeffé\r\né"), {}, 1)).toEqual([["é", 2]]);
  expect(await count(latin1("é\n"), { encoding: "latin1" })).toEqual([["é", 1]]);
  expect(await count(latin1("é\0\n"))).toEqual([[Uint8Array.of(0xe9, 0), 1]]);
});

test("a file whose lines end with a lone CR is one line, with a note", async () => {
  expect(await notesOf("a\rb\r")).toEqual([expect.stringContaining("one line")]);
  expect(await notesOf("a\rb\nc\r")).toEqual([]);
});

test("long lines differ at their ends", async () => {
  const line = "x".repeat(700_000);
  const counts = await count(`${line}a\n${line}b\n${line}a`, {}, 10_000);
  expect(counts.map(([key, times]) => [key.slice(line.length), times]).join(" ")).toBe("a,2 b,1");
});

test("an integer beyond 2^53 keeps its digits", async () => {
  const ids = [
    "1234567890123456701",
    "1234567890123456702",
    "1234567890123456701.0",
    "9007199254740992",
    "-9007199254740993",
  ];
  const file = ids.map((id) => `{"s":"\\"1234567890123456789","id":${id},"t":[{},1.5,null]}\n`).join("");
  expect(await count(file, { by: "id" })).toEqual([
    [1234567890123456701n, 2],
    [1234567890123456702n, 1],
    [2 ** 53, 1],
    [-9007199254740993n, 1],
  ]);
  const [[record]] = await count(file, { format: "jsonl" });
  expect(record).toEqual({ s: '"1234567890123456789', id: 1234567890123456701n, t: [{}, 1.5, null] });
});

test("paths reach into arrays", async () => {
  expect(await count('{"tags":["a","b"]}', { by: "tags.0" })).toEqual([["a", 1]]);
  expect(await count('["a","b"]', { by: 1, format: "jsonl" })).toEqual([["a", 1]]);
});

test("a record that lacks a field is skipped and announced, but null is a value", async () => {
  const file = '{"a":null}\n{}\n{"b":1}\n';
  expect(await count(file, { by: "a" })).toEqual([[null, 1]]);
  expect(await notesOf(file, { by: "a" })).toEqual(['skipped 2 records without "a" (first: input, line 2)']);
});

test.for([
  ["Maße", "MASSE", "MAẞE"],
  ["ΟΔΟΣ", "οδοσ", "οδος"],
  ["\u212aelvin", "kelvin", "KELVIN"],
  ["ﬁn", "FIN", "fin"],
  ["𐐀", "𐐨", "𐐀"],
])("`ignoreCase` joins %s with its other spellings, and shows the first", async (words) => {
  expect(await count(words.join("\n"), { ignoreCase: true })).toEqual([[words[0], 3]]);
});

test("`ignoreCase` keeps the dotless i apart, and folds the ASCII in a line of bytes", async () => {
  expect(await count("ı\ni\nI", { ignoreCase: true })).toHaveLength(2);
  expect(await count(latin1("Aé\n aé"), { ignoreCase: true, trim: true })).toEqual([[Uint8Array.of(0x41, 0xe9), 2]]);
});

test("folding reaches every string of a key, and nothing else", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "A", "É", "é", " ", "\t", "\u00a0"), maxLength: 2 });
  // In a key, these numbers hold the bytes of "A", "a" and a space.
  const scalar = fc.oneof(text, fc.constantFrom(-33, -49, 16, 0.5, null, true));
  const record = fc.record({ a: scalar, B: fc.oneof(scalar, fc.array(text, { maxLength: 1 })) });
  const fold = (_, value) => (typeof value === "string" ? value.trim().toLowerCase() : value);
  const property = fc.asyncProperty(fc.array(record, { maxLength: 600, size: "max" }), async (records) => {
    const groups = new Map();
    for (const item of records) {
      const key = JSON.stringify(item, fold);
      groups.set(key, [groups.get(key)?.[0] ?? item, (groups.get(key)?.[1] ?? 0) + 1]);
    }
    const counter = await countStream(chunked(JSON.stringify(records)), {
      by: ["a", "B"],
      ignoreCase: true,
      trim: true,
    });
    expect([...counter]).toEqual([...groups.values()]);
  });
  return fc.assert(property, { seed: 5, numRuns: 20 });
});
