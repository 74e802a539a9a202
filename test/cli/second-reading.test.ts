// Past its budget, `unique` reads files again, and has to go on just where its output stopped.

import { expect, test } from "vitest";
import { range } from "../support/keys.js";
import { run } from "./in-process.js";

const ids = (from) => range(3000, (i) => (from + i * 7) % 4001);
const record = (id) => JSON.stringify(id % 13 === 0 ? { other: id } : { id, n: id % 5 });
const FILES = {
  "a.csv": `id,n\r\n${ids(0)
    .map((id) => `${id},x\r\n`)
    .join("")}`,
  "b.csv": `n;id\n${ids(9)
    .map((id) => `"y";${id}`)
    .join("\n")}`,
  "a.json": `[\n${ids(0).map(record).join(",\n")}\n]`,
  "b.jsonl": `${ids(9).map(record).join("\n")}\n`,
};

test.for([
  "a.csv b.csv --by id --bom",
  "a.csv a.csv --no-header",
  "a.json b.jsonl --by id",
  "b.jsonl a.json --by id --duplicates",
])("unique %s gives the same with a second reading", async (args) => {
  const plain = await run(`tiny unique ${args}`, FILES);
  expect([plain.status, plain.stdout.length > 10_000]).toEqual([0, true]);
  expect(await run(`tiny unique ${args} --memory 4K`, FILES)).toEqual(plain);
});
