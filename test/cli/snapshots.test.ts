import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Counter } from "keywise";
import { deserialize, serialize } from "keywise/snapshot";
import { countStream } from "keywise/stream";
import { expect, test } from "vitest";
import { blocksOf, crafted } from "../snapshot/bytes.js";
import { ROOT } from "../support/child.js";
import { execute, inFolder, run } from "./in-process.js";
import { printed } from "./shell.js";

const stored = (name) => readFileSync(join(ROOT, "test/snapshot/version-1", name));
const FILES = {
  "1.csv": "to,from\nb,Oslo\na,Rome\na,rome \n",
  "2.csv": "from,to\nBern,c\nRome,a\nOslo,b\n",
  "1.jsonl": '{"to":1.5,"from":{"z":1,"a":[12345678901234567890,null]}}\n{"from":"\\ud800","to":true}\n',
  "1.txt": Buffer.from("b\n\n\xe9\nb\n", "latin1"),
  "empty.csv": "",
  "program.kw": serialize(new Counter("aab")),
  "command-counts.kw": stored("command-counts.kw"),
  "command-seen.kw": stored("command-seen.kw"),
};
const save = (name, line) => `keywise count ${line} -q --output snapshot -o ${name}`;

test.for([
  ["1.csv", "--by to,from", { by: ["to", "from"] }],
  ["1.csv", "--by from -i --trim", { by: ["from"], ignoreCase: true, trim: true }],
  ["1.csv", "--no-header --by 2,1", { by: [2, 1], noHeader: true }],
  ["1.csv", "--no-header", { noHeader: true }],
  ["1.csv", "", { format: "csv" }],
  ["1.jsonl", "--by to,from", { by: ["to", "from"] }],
  ["1.jsonl", "--numbers-as-text", { format: "jsonl", numbersAsText: true }],
  ["1.txt", "", {}],
])("a snapshot of %s %s has the keys of countStream, and counts as the text does", async ([file, flags, options]) => {
  const expected = await countStream([Buffer.from(FILES[file])], options);
  await inFolder(FILES, async () => {
    expect(await execute(save("1.kw", `${file} ${flags}`))).toEqual(printed(""));
    expect([...deserialize(readFileSync("1.kw"))]).toEqual([...expected]);
    for (const output of ["", "--output jsonl", "--output table"]) {
      const plain = await execute(`keywise count -q ${output} ${file} ${file} ${flags}`, "latin1");
      expect(plain).toEqual(printed(expect.stringMatching(/./)));
      for (const inputs of ["1.kw 1.kw", `1.kw ${file} ${flags}`, `${file} - ${flags} < <(cat 1.kw)`]) {
        expect(await execute(`keywise count -q ${output} ${inputs}`, "latin1")).toEqual(plain);
      }
    }
  });
});

test.for([
  [
    `${save("1.kw", "1.csv --by from -i --trim")}; ${save("2.kw", "2.csv --by from -i --trim")}; keywise count 1.kw 2.kw --top 2`,
    "from,count\nRome,3\nOslo,2\n",
  ],
  [`${save("1.kw", "1.csv --by to")}; keywise count 1.kw 2.csv --by from --min 2`, "from,count\na,2\n"],
  [
    `${save("1.kw", "1.csv")}; ${save("2.kw", "2.csv")}; keywise count 1.kw 2.kw --top 1 -q`,
    "to,from,count\nb,Oslo,2\n",
  ],
  [
    `${save("0.kw", "empty.csv --by to")}; ${save("1.kw", "1.csv --by to")}; keywise count 0.kw 1.kw 0.kw`,
    "to,count\na,2\nb,1\n",
  ],
  [
    `${save("1.kw", "1.csv --by to")}; ${save("1.kw", "1.kw 1.kw")}; keywise count 1.kw --not-in <(echo b)`,
    "to,count\na,4\n",
  ],
  ["keywise count command-counts.kw", "city,id,count\nKöln,1,2\nRome,2,1\n"],
  ["printf 'id\\n1\\n2\\n3\\n4\\n' | keywise unique --by id --seen command-seen.kw", "id\n4\n"],
])("%s", async ([line, stdout]) => {
  expect(await run(line, FILES)).toEqual(printed(stdout));
});

test("the command's files of version 1 load in a program", () => {
  expect(JSON.stringify(deserialize(FILES["command-counts.kw"]))).toBe(
    '[[{"city":"Köln","id":"1"},2],[{"city":"Rome","id":"2"},1]]',
  );
  expect([...deserialize(FILES["command-seen.kw"])]).toEqual([{ id: "1" }, { id: "2" }, { id: "3" }]);
});

test.for([
  [
    `${save("1.kw", "1.csv --by to")}; keywise count 1.kw 2.csv --by to,from`,
    "the keys of 1.kw are 1 CSV field (to), but",
  ],
  [`${save("1.kw", "1.csv --by to")}; keywise count 1.kw --by to,from`, "--by cannot choose others"],
  [`${save("1.kw", "1.csv --by to")}; keywise count 1.kw 1.jsonl --by to`, "but this run's are 1 JSON field"],
  [
    `${save("1.kw", "1.csv --by to")}; keywise count 1.kw -i`,
    "was made with no flags for comparing, but this run has -i",
  ],
  [`${save("1.kw", "1.csv --by to --trim")}; keywise count 1.kw 2.csv --by to`, "was made with --trim, but"],
  ["keywise count program.kw", "was saved by a program"],
  ["keywise count command-seen.kw", "a snapshot of a set, which has no counts"],
  ["head -c -5 command-counts.kw | keywise count", "standard input: the snapshot is cut off"],
  ["keywise count odd.kw", "the snapshot is damaged"],
])("%s fails in one line", async ([line, message]) => {
  const odd = crafted(["01 01"], JSON.parse(String(blocksOf(FILES["command-counts.kw"])[0][1])));
  const result = await run(line, { ...FILES, "odd.kw": odd });
  expect(result).toEqual({ status: 1, stdout: "", stderr: expect.stringMatching(/^keywise: .*\n$/) });
  expect(result.stderr).toContain(message);
});

test.runIf(process.platform === "linux")("a snapshot is never written to a terminal", async () => {
  const { status, stdout } = await run(`script -qec '"$NODE" "$CLI" count 1.txt --output snapshot' /dev/null`, FILES);
  expect([status, stdout]).toEqual([2, expect.stringMatching(/^keywise: a snapshot is binary.*\n$/s)]);
});
