import { expect, test } from "vitest";
import { run } from "./in-process.js";

test.for([
  ['"k"\t"s"\n"1"\t"oak"\t"b"\n', "as R writes it"],
  ["Report\n\nk,s\na,b\nc,d\n", "as a title"],
  ["k,s\na,b\na,b,c\n", "more fields than the header"],
  ['k,s\na, "b"\n', "a quote after a space"],
])("three files like %j get one note", async ([file, note]) => {
  const { stderr } = await run("keywise count a b c --by k", { a: file, b: file, c: file });
  expect(stderr.split("\n")).toEqual([expect.stringContaining(note), ""]);
});

test("another title gets its own note, since other text is skipped", async () => {
  const table = "\n\nk,s\na,b\nc,d\n";
  const { stderr } = await run("keywise count a b --by k", { a: `Sales${table}`, b: `Costs${table}` });
  expect(stderr).toMatch(/"Sales".*\n.*"Costs"/);
});
