import fc from "fast-check";
import { duplicated } from "keywise";
import { uniqueStream } from "keywise/stream";
import { expect, test } from "vitest";
import { chunked, everySize, latin1, unique, uniqueBytes, utf16 } from "./harness.js";

test("keeps and drops what `duplicated` says", () => {
  const property = fc.asyncProperty(
    fc.array(fc.nat(200), { maxLength: 700, size: "max" }),
    fc.constantFrom("first", "last", "none"),
    fc.boolean(),
    fc.integer({ min: 20, max: 9000 }),
    async (keys, keep, duplicates, size) => {
      const rows = keys.map((key, i) => (i % 3 === 0 ? `${i},"${key}"\r\n` : `${i},${key}\n`));
      const dropped = duplicated(keys, { keep });
      const expected = rows.filter((_, i) => dropped[i] === Number(duplicates));
      expect(await unique(`n,k\n${rows.join("")}`, { by: "k", keep, duplicates }, size)).toBe(
        `n,k\n${expected.join("")}`,
      );
    },
  );
  return fc.assert(property, { seed: 5, numRuns: 60 });
});

test.for([
  ["lines", "b\r\n\na\nb\n\nc", {}, "b\r\n\na\nc\r\n"],
  ["folded lines", "A \n a\nb\n", { ignoreCase: true, trim: true, keep: "last" }, " a\nb\n"],
  ["CSV, as UTF-8", utf16('\ufeffa;b\r"é";1\ré;1\rx;2'), { format: "csv" }, 'a;b\r"é";1\rx;2\r'],
  ["a header alone", "a,b", { format: "csv" }, "a,b\n"],
  ["JSON Lines", '{"a": 1.0}\r\n\n{"a":1}\n{}\n{}', { format: "jsonl", by: "a" }, '{"a": 1.0}\r\n{}\n{}\r\n'],
  ["an indented array", '[\n  {"a": 1},\n  {"a": 1},\n  2\n]', { format: "json" }, '[\n  {"a": 1},\n  2\n]\n'],
  ["a tight array", "[1,1,2]", { format: "json", duplicates: true }, "[1]\n"],
  ["an array that ends up empty", "[1,1]", { format: "json", keep: "none" }, "[]\n"],
  ["values that span lines", '{\n"a":1\n}\n{"a":1} 12', { format: "json" }, '{\n"a":1\n}\n12\n'],
  ["nothing", "", {}, ""],
])("writes %s as spelled", async ([, file, options, expected]) => {
  for (const size of everySize(file)) expect(await unique(file, options, size)).toBe(expected);
});

test("passes the bytes of lines through", async () => {
  expect(await uniqueBytes(latin1("é\nè\né\n"))).toEqual(latin1("é\nè\n"));
});

test.for([
  ["a\n", {}],
  ["a,b\n1,2\n", { by: "a" }],
  ['{"a":1}\n', { format: "jsonl" }],
])("gives %j before it asks for more, and closes the source when left", async ([text, options]) => {
  const events = [];
  async function* source() {
    try {
      yield Buffer.from(text);
      events.push("asked for more");
    } finally {
      events.push("closed");
    }
  }
  for await (const chunk of uniqueStream(source(), options)) {
    events.push(Buffer.from(chunk).toString());
    break;
  }
  expect(events).toEqual([text, "closed"]);
});

test.for(["a\nc\n", "a\n", "a\na\n"])("notices that the second reading is %j", async (second) => {
  const files = ["a\nb\n", second];
  const drain = async () => {
    for await (const _ of uniqueStream(() => chunked(files.shift()), { keep: "last" }));
  };
  await expect(drain()).rejects.toThrow("input changed between");
});
