// The command as it is released, past its budget.

import { expect, test } from "vitest";
import { shell } from "../cli/shell.js";

const PEAK = "process.on('exit', () => console.error(process.resourceUsage().maxRSS * 1024))";
const measured = '"$NODE" -r ./peak.cjs "$CLI"';
/** 9M lines of 44 bytes, of which 6M are distinct. */
const MAKE =
  "lines() { seq -f %043.0f $1 $2; }; (lines 1 6000000; lines 3000001 6000000) > a; lines 2000001 9000000 > b";

test.for([
  "count a",
  "count -i --output snapshot < a",
  "unique < <(cat a)",
  "unique a --keep last",
  "unique --keep none < <(cat a)",
  "filter a --in b",
  "unique a --not-in b --keep last",
  "count a --sort key",
  "count <(keywise count b --output snapshot) a --min 2",
  "unique a --seen $(rm -f s.kw; keywise unique b --seen s.kw -q > /dev/null; echo s.kw)",
])("%s stays within its budget, and writes the same", (command) => {
  const line = `${MAKE}; keywise ${command} | cksum; ${measured} ${command} --memory 64M | cksum`;
  const { stdout, stderr } = shell(line, { "peak.cjs": PEAK });
  const [plain, spilled] = stdout.split("\n");
  console.log(`${command} peaks at ${Math.round(Number(stderr) / 1e6)} MB`);
  expect(spilled).toBe(plain);
  expect(Number(plain.split(" ")[1])).toBeGreaterThan(1e7);
  expect(Number(stderr)).toBeLessThan(64 * 2 ** 20 + 128e6);
});

test.for(["unique a", "unique a --keep last", "unique a --not-in <(echo x)", "check a"])(
  "%s stays within a budget that has room for a thread",
  (command) => {
    const { stderr } = shell(`${MAKE}; ${measured} ${command} -q --threads 2 --memory 192M | cksum`, {
      "peak.cjs": PEAK,
    });
    console.log(`${command} peaks at ${Math.round(Number(stderr) / 1e6)} MB with threads`);
    expect(Number(stderr)).toBeLessThan(192 * 2 ** 20 + 128e6);
  },
);

/** 3M rows with 2M ids. In the second file, one row in ten has another amount. */
const MAKE_TABLES = `rows() { echo id,amount; seq 3000000 | awk "{ print \\"id-\\" \\$1 % $1 \\",\\" \\$1 * 7919 % $2 / 100 }"; }
  rows 2000000 99991 > a.csv; rows 3000000 99991 > old.csv; sed '0~10s/$/1/' old.csv > new.csv`;

test.for([
  "count a.csv --by id --stats sum:amount --sort sum:amount",
  "count a.csv --by amount --stats distinct:id",
  "unique a.csv --by id --keep max:amount",
  "check a.csv --by id",
  "diff old.csv new.csv --by id",
])("%s of a table stays within its budget, and writes the same", (command) => {
  const line = `${MAKE_TABLES}; keywise ${command} -q | cksum; ${measured} ${command} -q --memory 64M | cksum`;
  const { stdout, stderr } = shell(line, { "peak.cjs": PEAK });
  const [plain, spilled] = stdout.split("\n");
  console.log(`${command} peaks at ${Math.round(Number(stderr) / 1e6)} MB`);
  expect(spilled).toBe(plain);
  expect(Number(plain.split(" ")[1])).toBeGreaterThan(1e5);
  expect(Number(stderr)).toBeLessThan(64 * 2 ** 20 + 128e6);
});

test.for(["count --output snapshot", "count", "unique"])("%s of long records stays within a few of them", (command) => {
  const make = "for i in $(seq 100); do echo -n $((i % 70)); head -c 8000000 /dev/zero | tr '\\0' x; echo; done > a";
  const line = `${make}; keywise ${command} a | cksum; ${measured} ${command} a --memory 64M | cksum`;
  const { stdout, stderr } = shell(line, { "peak.cjs": PEAK });
  const [plain, spilled] = stdout.split("\n");
  console.log(`${command} of long records peaks at ${Math.round(Number(stderr) / 1e6)} MB`);
  expect(spilled).toBe(plain);
  expect(Number(stderr)).toBeLessThan(64 * 2 ** 20 + 128e6 + 12 * 8e6);
});

test("over 4 GiB of distinct keys pass a table's limit, whatever the budget", () => {
  const line =
    "(seq -f %0999.0f 4600000; seq -f %0999.0f 4500000 4600000) | keywise count --min 2 --memory 16G | wc -l";
  expect(shell(line)).toEqual({ status: 0, stdout: "100001\n", stderr: "" });
});
