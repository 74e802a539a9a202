import { expect, test } from "vitest";
import { keywise } from "./in-process.js";
import { failed, noted, printed, shell } from "./shell.js";

const ALL = "name,email\nAnn,\nBo,\nCy,c@example.com\n";
const FILES = {
  "a.csv": ALL,
  "a.jsonl": '{"e":null}\n\n{"e":""}\n{"e":null}\n{"e":0}\n',
  "pairs.csv": 'a,b\nx,\nx,\n ,\u00a0\n,""\n',
  "sent.csv": "email,n\n,1\n",
  "other.csv": "email,n\nd@example.com,1\n",
  list: "\n",
};
const REPEATS = "this key is blank, and repeats an earlier one; --blank-keys apart would keep them all";
const MATCHES = "this key is blank, and matches a blank key of another file; --blank-keys apart would match none";
const KEPT = 'kept 2 records without "email" (first: a.csv, line 2)';

test.for([
  ["unique a.csv --by email", noted("name,email\nAnn,\nCy,c@example.com\n", `a.csv, line 3: ${REPEATS}`)],
  ["unique a.csv --by email --keep last", noted("name,email\nBo,\nCy,c@example.com\n", `a.csv, line 3: ${REPEATS}`)],
  ["unique a.jsonl --by e", noted('{"e":null}\n{"e":""}\n{"e":0}\n', `a.jsonl, line 4: ${REPEATS}`)],
  ["unique pairs.csv --by a,b -q", printed('a,b\nx,\n ,\u00a0\n,""\n')],
  ["unique pairs.csv --by a,b --trim", noted("a,b\nx,\n ,\u00a0\n", `pairs.csv, line 5: ${REPEATS}`)],
  ["filter a.csv --by email --not-in sent.csv", noted("name,email\nCy,c@example.com\n", `a.csv, line 2: ${MATCHES}`)],
  ["count a.csv --by email --in sent.csv", noted("email,count\n,2\n", `a.csv, line 2: ${MATCHES}`)],
  ["filter a.csv --by email --not-in other.csv", printed(ALL)],
  ["filter a.csv --by email --in other.csv", printed("name,email\n")],
  ["count a.csv --by email", printed("email,count\n,2\nc@example.com,1\n")],
  ["unique a.csv --by email --blank-keys apart", noted(ALL, KEPT)],
  ["unique a.csv --by email --blank-keys apart --keep none -q", printed(ALL)],
  ["unique a.csv --by email --blank-keys apart --duplicates -q", printed("name,email\n")],
  ["unique pairs.csv --by a,b --blank-keys apart -q", printed(FILES["pairs.csv"])],
  [
    "count a.jsonl --by e --blank-keys apart",
    noted("e,count\n0,1\n", 'skipped 3 records without "e" (first: a.jsonl, line 1)'),
  ],
  ["filter a.csv --by email --blank-keys apart --not-in sent.csv --not-in list -q", printed(ALL)],
  ["filter a.csv --by email --blank-keys apart --in sent.csv -q", printed("name,email\n")],
  ["count a.csv --by email --blank-keys error", failed("a.csv, line 2: this key is blank")],
  ["filter other.csv --by email --blank-keys error --in sent.csv", failed("sent.csv, line 2: this key is blank")],
  ["count a.csv --blank-keys sometimes", failed("must be together, apart or error", 2)],
])("%s", async ([args, expected]) => {
  expect(await keywise(args, FILES)).toEqual(expected);
});

test("--seen neither saves nor drops a key that is kept apart, and says so of one that is not", () => {
  const run = (flags) => `keywise unique a.csv --by email --seen s.kw ${flags}`;
  expect(shell(`${run("-q")} > out; ${run("")}; ${run("--blank-keys apart")}`, FILES)).toEqual(
    noted("name,email\nname,email\nAnn,\nBo,\n", `a.csv, line 2: ${MATCHES}`, KEPT),
  );
  const apart = run("--blank-keys apart -q");
  expect(shell(`${apart} > out; ${run("-q")}`, FILES)).toEqual(printed("name,email\nAnn,\n"));
});

test("count leaves the blank keys of a snapshot out too", () => {
  const line = "keywise count a.csv --by email --output snapshot -o a.kw; keywise count a.kw --blank-keys apart";
  expect(shell(line, FILES)).toEqual(printed("email,count\nc@example.com,1\n"));
});
