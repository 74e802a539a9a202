import { existsSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { run } from "./in-process.js";
import { printed } from "./shell.js";

const FILES = {
  "a.csv": "id,city\n1,Oslo\n2,Rome\n3,Rome\n",
  "b.tsv.gz": gzipSync('CITY \tid\r\nOslo\t1\r\nParis, TX\t"4"\r\n'),
  "c.csv": "id,town\n1,Oslo\n",
  "a.jsonl": '{"id":12345678901234567890}\n{"id":"7"}\n',
  "b.json": '[\n  {\n    "id": 7\n  }\n]',
  "a.txt": "b\na\r\na",
  "empty.csv": "",
  "marked.csv": "\ufeffid,city\n1,Köln\n2,köln\n",
  "cases.csv": "ab,Ab,AB\n1,2,3\n",
  "ab.csv": `ab\n${"x".repeat(70_000)}\n`,
  "inches.tsv": 'id\tsize\n1\t"tall\n2\t1,2"\n',
  "r.tsv": '"city"\t"id"\n"1"\t"Bern"\t7\n',
};

test.for([
  ["count a.txt", "2\ta\n1\tb\n"],
  ["count a.txt - --min 3 < a.txt", "4\ta\n"],
  ["count a.txt --top 1 --output csv", "line,count\na,2\n"],
  ["count empty.csv a.csv b.tsv.gz --by 2 --top 2", "city,count\nOslo,2\nRome,2\n"],
  ["count a.csv b.tsv.gz --top 1", "id,city,count\n1,Oslo,2\n"],
  ["count a.csv --no-header --by 2 --top 1 --output jsonl", '{"key":["Rome"],"count":2}\n'],
  ["count a.csv --no-header --top 1", "1,2,count\nid,city,1\n"],
  ["count a.jsonl --top 1 --output jsonl", '{"key":{"id":12345678901234567890},"count":1}\n'],
  ["count b.json", 'record,count\n"{""id"":7}",1\n'],
  ["unique a.csv b.tsv.gz", 'id,city\n1,Oslo\n2,Rome\n3,Rome\n"4","Paris, TX"\n'],
  ["unique a.jsonl b.json", `${FILES["a.jsonl"]}{"id": 7}\n`],
  ["unique --by city --keep last < a.csv; ls | grep -c keywise; true", "id,city\n1,Oslo\n3,Rome\n0\n"],
  ["count inches.tsv --by size --quoting none", 'size,count\n"""tall",1\n"1,2""",1\n'],
  [
    "count a.jsonl --by id --numbers-as-text --top 1 --output jsonl",
    '{"key":{"id":"12345678901234567890"},"count":1}\n',
  ],
  ["unique --normalize NFKC <<< $'ﬁ\\nfi'", "ﬁ\n"],
  ["count marked.csv --by city -q > out; cat out", "city,count\nKöln,1\nköln,1\n"],
  ["count marked.csv --by city -i --bom > out; cat out", "\ufeffcity,count\nKöln,2\n"],
  ["unique marked.csv marked.csv --bom --keep last > out; cat out", FILES["marked.csv"]],
  ["unique marked.csv | cat", FILES["marked.csv"].slice(1)],
  ["count marked.csv --by id > out", ""],
  ["unique c.csv > out; keywise unique <(cat marked.csv) > out", ""],
  ["unique a.csv r.tsv --by city -q", 'id,city\n1,Oslo\n2,Rome\n7,"Bern"\n'],
  ["unique r.tsv a.csv --by city -q", `${FILES["r.tsv"]}""\tOslo\t1\n""\tRome\t2\n`],
  ["unique <(cat a.txt) --keep none", "b\n"],
])("keywise %s", async ([line, stdout]) => {
  expect(await run(`keywise ${line}`, FILES)).toEqual(printed(stdout));
});

test.for([
  ["count a.csv --by cty", 1, 'a.csv, line 1: there is no column "cty"; did you mean "city"?'],
  ["count cases.csv ab.csv --by ab,Ab,AB", 1, 'ab.csv, line 1: column "ab" would have to serve as both "ab" and "Ab"'],
  ["count cases.csv ab.csv --by 1,3", 1, 'would have to serve as both "ab" and "AB"'],
  ["count inches.tsv -q", 1, "choose --quoting none if quotes are text, or --quoting csv"],
  ["unique <(echo id,size) inches.tsv --quoting none > out", 1, 'line 3: "1,2\\"" holds the first file\'s delimiter'],
  ["count --normalize nfd", 2, "--normalize must be nfc or nfkc"],
  ["count nope.csv", 1, "cannot read nope.csv: no such file or directory"],
  ["count .", 1, "cannot read .: "],
  ["count a.csv a.jsonl", 1, "a.jsonl is read as JSON, but a.csv as CSV"],
  ["unique a.csv c.csv --by id --keep last", 1, "c.csv, line 1: the columns (id, town) differ from those of a.csv"],
  ["unique a.txt >> a.txt", 1, "a.txt is also the output"],
  ["count $'\\e[2J\\n'", 1, "cannot read \\u001b[2J\\n"],
  ["", 2, "name a command"],
  ["uniq", 2, 'did you mean "unique"?'],
  ["count --ignorecase", 2, 'did you mean "--ignore-case"?'],
  ["count --keep last", 2, "--keep is an option of unique"],
  ["count --by --trim", 2, "--by needs a value"],
  ["count --top ten", 2, "--top must be a whole number"],
  ["count --no-header --by a", 2, "with --no-header, --by takes column numbers"],
])("keywise %s fails in one line", async ([line, status, message]) => {
  const result = await run(`keywise ${line}`, FILES);
  expect(result).toEqual({ status, stdout: "", stderr: expect.stringMatching(/^keywise: .*\n$/) });
  expect(result.stderr).toContain(message);
});

test.for([
  ["unique marked.csv > out", "--bom would write one"],
  ["count marked.csv > out", "--bom would write one"],
  ["unique a.txt --bom", "--bom is for CSV"],
  ["count a.csv --bom --output jsonl", "--bom is for CSV"],
  ["unique marked.csv --by city --keep last -o /dev/null", '"Köln" and "köln"; --ignore-case would merge them'],
  [`unique <<< $'id,addr\\n1,"4 Elm Row\\nLeeds"'`, "--format csv"],
  ["count <(cat a.csv a.csv) <(cat a.csv a.csv) --by id", "line 5: this row repeats the header"],
])("keywise %s gives one note", async ([line, note]) => {
  const result = await run(`keywise ${line}`, FILES);
  expect(result).toMatchObject({ status: 0, stderr: expect.stringMatching(/^keywise: .*\n$/) });
  expect(result.stderr).toContain(note);
});

test("prints its help and its version", async () => {
  expect((await run("keywise --version; keywise count -h")).stdout).toMatch(/^\d+\.\d+\.\d+\n.*Examples/s);
});

test("bytes that are not UTF-8 come out of `count` unchanged", async () => {
  expect(await run("printf 'a\\n\\xe9\\n' | keywise count | cmp - <(printf '1\\ta\\n1\\t\\xe9\\n')")).toEqual(
    printed(""),
  );
});

test("all output gets through a slow pipe, and a closed one ends quietly", async () => {
  expect((await run("seq 40000 | keywise unique | (sleep 0.3; wc -l)")).stdout.trim()).toBe("40000");
  expect(await run("seq 200000 > n; keywise count n | head -1")).toEqual(printed("1\t1\n"));
});

test.runIf(existsSync("/dev/full"))("a full disk is reported", async () => {
  expect(await run("keywise unique a.txt > /dev/full", FILES)).toMatchObject({
    status: 1,
    stderr: "keywise: cannot write the output: no space left on device\n",
  });
});

test("memory does not grow with the input", async () => {
  const peak = "process.on('exit', () => console.error(process.resourceUsage().maxRSS / 1024))";
  const line = `head -c 300000000 < <(yes ${"x".repeat(99)}) | "$NODE" -r ./peak.cjs "$CLI" count`;
  const { stdout, stderr } = await run(line, { "peak.cjs": peak });
  expect(stdout).toMatch(/^3000000\t/);
  expect(Number(stderr)).toBeLessThan(150);
});
