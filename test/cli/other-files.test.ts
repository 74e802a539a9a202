import { gzipSync } from "node:zlib";
import { Counter, dataclass, field, frozenset, HashMap, HashSet, namedtuple } from "keywise";
import { serialize } from "keywise/snapshot";
import { expect, test } from "vitest";
import { run } from "./in-process.js";
import { printed } from "./shell.js";

const Place = dataclass({ city: field(), id: field() }, { frozen: true, name: "Place" });
const Pair = namedtuple("Pair", ["a", "b"]);
const FILES = {
  "a.csv": "id,city\n1,Oslo\n2,Rome\n2,Rome\n3,Köln\n1.0,Bern\ntrue,Oslo\n",
  "b.csv": "City;no;ID\nRome;7;2\nOslo;8;9\n",
  "turned.tsv.gz": gzipSync("CITY\tid\nRome\t2\n"),
  "bare.csv": "Rome,2\nOslo,3\n",
  "ids.txt": "2\r\n1.0\ntrue\n",
  "ids.dat": "id\n3\n",
  "latin.txt": Buffer.from("Köln\n", "latin1"),
  "a.jsonl": '{"id":1,"city":"Oslo"}\n{"id":1.0,"city":"Bern"}\n{"id":"2","city":"Rome"}\n{"id":true}\n{"id":null}\n',
  "sparse.jsonl": '{"id":2}\n{"x":1}\n',
  "b.json": '[{"id": 1.0}, {"id": 3}, {"id": true}]',
  "rows.jsonl": '{"city":"Oslo","id":1}\n{"city":"Rome","id":2,"more":0}\n',
  "one.csv": "2\n3\n",
  "empty.csv": "",
  "numbers.kw": serialize(new HashSet([3, true, new Date(0), frozenset([1]), ["1"]])),
  "places.kw": serialize(new HashMap([[new Place({ city: "Rome", id: 2 }), new Place({ city: 0, id: 0 })]])),
  "pairs.kw": serialize(new Counter([new Pair("Oslo", "1")])),
  "items.kw": serialize(new HashSet([{ user: { id: 3 }, more: 1 }], { by: "user.id" })),
  "turned.kw": serialize(new HashSet([{ town: "Rome", no: 2 }], { by: ["no", "town"] })),
  "unnamed.kw": serialize(new HashSet([{ a: "Oslo", b: "1" }])),
  "function.kw": serialize(new HashSet([1], { by: String })),
};
const rows = (...lines) => ["id,city", ...lines].map((line) => `${line}\n`).join("");
const records = (...numbers) => numbers.map((number) => `${FILES["a.jsonl"].split("\n")[number]}\n`).join("");

test.for([
  ["filter a.csv --by id --in b.csv", rows("2,Rome", "2,Rome")],
  ["filter a.csv --by id --in <(cat b.csv)", rows("2,Rome", "2,Rome")],
  ["unique a.csv --by city --not-in b.csv", rows("3,Köln", "1.0,Bern")],
  ["count a.csv --by city --in b.csv --not-in bare.csv --other-by 1 --top 1 -q", "city,count\nRome,2\n"],
  ["filter a.csv --by id --in ids.txt --in b.json", rows("1.0,Bern", "true,Oslo")],
  ["filter a.csv --by id --in ids.txt --not-in b.csv --not-in b.json", rows()],
  ["filter a.csv --by id,city --in b.csv", rows("2,Rome", "2,Rome")],
  ["filter a.csv --by id --in ids.dat --other-by id", rows("3,Köln")],
  ["filter a.csv --by id,city --in <(cat rows.jsonl)", rows("1,Oslo", "2,Rome", "2,Rome")],
  ["filter a.csv --in turned.tsv.gz", rows("2,Rome", "2,Rome")],
  ["filter a.csv --in b.csv --other-by id,city", rows("2,Rome", "2,Rome")],
  ["filter a.csv --in rows.jsonl", rows("1,Oslo")],
  ["filter rows.jsonl --in a.csv", '{"city":"Oslo","id":1}\n'],
  ["filter a.csv --no-header --by 2,1 --in bare.csv --other-by 1,2", "2,Rome\n2,Rome\n"],
  ["filter a.jsonl --by id --in bare.csv --no-header --other-by 2", records(2)],
  ["filter ids.txt --in b.csv --other-by id", "2\r\n"],
  ["filter ids.txt --not-in - <<< 2", "1.0\ntrue\n"],
  ["filter latin.txt --in latin.txt | wc -c", "5\n"],
  ["filter a.csv --by city --in latin.txt -q", rows("3,Köln")],
  ["filter a.csv --by city -i --trim --in <(echo ' KÖLN')", rows("3,Köln")],
  ["filter a.csv --by id --in empty.csv", rows()],
  ["filter empty.csv --by id --in b.csv", ""],
  ["unique a.csv --by city --not-in bare.csv --other-by 1 --keep last --duplicates -q", rows("2,Rome")],
  // Against other formats a number is its source text, and against JSON its value.
  ["filter a.jsonl --by id --in ids.txt", records(1, 2, 3)],
  ["filter a.jsonl --by id --in b.json", records(0, 1, 3)],
  ["filter a.jsonl --by id --in b.json --not-in ids.txt", records(0)],
  ["filter a.jsonl --by id --in <(echo null)", records(4)],
  ["filter b.json --by id --in ids.txt", '[{"id": 1.0}, {"id": true}]\n'],
  ["count a.jsonl --by id --in <(printf '1\\n1.0\\n')", "id,count\n1,2\n"],
  ["filter sparse.jsonl --by id --in ids.txt -q", '{"id":2}\n'],
  ["filter sparse.jsonl --by id --not-in ids.txt -q", '{"x":1}\n'],
  // A program's snapshots.
  ["filter a.csv --by id --in numbers.kw", rows("1,Oslo", "3,Köln", "true,Oslo")],
  ["filter a.jsonl --by id --in numbers.kw", records(3)],
  ["filter a.csv --by id,city --in places.kw", rows("2,Rome", "2,Rome")],
  ["filter a.csv --by city --in places.kw --other-by city", rows("2,Rome", "2,Rome")],
  ["filter a.csv --by city,id --in <(gzip < pairs.kw)", rows("1,Oslo")],
  ["filter a.csv --by id --in items.kw", rows("3,Köln")],
  ["filter a.csv --by id,city --in turned.kw", rows("2,Rome", "2,Rome")],
  ["filter a.csv --by city,id --in unnamed.kw --other-by A,b", rows("1,Oslo")],
  // The command's own.
  ["count b.csv --output snapshot | keywise filter a.csv --by id --in - --other-by id", rows("2,Rome", "2,Rome")],
  ["count b.csv --output snapshot | keywise filter a.csv --by id --in - --other-by 3", rows("2,Rome", "2,Rome")],
  ["count turned.tsv.gz --output snapshot | keywise filter a.csv --in -", rows("2,Rome", "2,Rome")],
  ["count b.csv --by id --output snapshot | keywise filter a.jsonl --by id --in -", records(2)],
  [
    "count b.json --by id --output snapshot -o b.kw; keywise filter a.csv --by id --in b.kw",
    rows("1,Oslo", "3,Köln", "true,Oslo"),
  ],
])("keywise %s", async ([line, stdout]) => {
  expect(await run(`keywise ${line}`, FILES)).toEqual(printed(stdout));
});

test.for([
  ["filter a.csv --by id --in ids.dat", 'ids.dat, line 1: this is read as a list with no header, so "id" is a value'],
  ["filter a.csv --by city --in bare.csv --other-by 1", "looks like data; if it is, give --other-no-header"],
  ["filter a.csv --by id --not-in <(printf '1\\n\\n')", "line 2: this empty line is a value"],
  ["filter a.csv --by city --in latin.txt --encoding latin1", "a.csv, line 5: this looks like UTF-8"],
  ["filter a.csv --by id --in sparse.jsonl", 'skipped 1 record without "id" (first: sparse.jsonl, line 2)'],
  [
    "count b.csv --by id -i --output snapshot | keywise filter a.csv --by id --in -",
    "to match the others too, give -i",
  ],
  ["count a.csv --by id,city --output snapshot | keywise filter a.csv --by city,id --in -", "fields match by position"],
  ["filter a.csv --by id --in <(cat b.json)", "if it is JSON, give --other-by"],
  ["filter bare.csv --no-header --by 1 --in <(cat bare.csv)", "if it has columns, give --other-by 1"],
  ["filter ids.txt --in one.csv", "the first line of one.csv is read as its header"],
  [
    "filter latin.txt --in a.csv --other-by city",
    "latin.txt, line 1: this is not UTF-8, so it matches nothing in a.csv",
  ],
  ["filter sparse.jsonl --in a.csv", "sparse.jsonl, line 1: this record can match no row of a.csv"],
  ["unique a.csv -o out.gz", "out.gz will not be compressed"],
])("keywise %s gives one note", async ([line, note]) => {
  const result = await run(`keywise ${line}`, FILES);
  expect(result).toMatchObject({ status: 0, stderr: expect.stringMatching(/^keywise: .*\n$/) });
  expect(result.stderr).toContain(note);
});

test.for([
  [
    "filter ids.txt --in a.csv",
    1,
    "the keys of a.csv are whole rows of 2 columns (id, city), but this run's are whole lines",
  ],
  ["filter a.jsonl --in ids.txt --other-by 1", 1, "but this run's are whole JSON records"],
  ["filter a.csv --in b.csv", 1, "choose columns with --by and --other-by"],
  ["filter a.csv --by id --in a.csv --other-by no", 1, 'a.csv, line 1: there is no column "no"'],
  ["filter a.csv --by id,city --in items.kw", 1, "no key of items.kw could match"],
  ["filter a.csv --by city,id --in unnamed.kw", 1, "--other-by can name an object's fields"],
  ["filter a.csv --by id --in function.kw", 1, "compares its keys by a function"],
  ["filter a.csv --by id --in <(head -c -1 numbers.kw)", 1, "the snapshot is cut off"],
  ["filter a.csv --by id --in nope.csv", 1, "cannot read nope.csv"],
  ["unique numbers.kw", 1, "this is a keywise snapshot"],
  ["filter a.csv", 2, "filter needs --in or --not-in"],
  ["filter a.csv --in b.csv --keep last", 2, "--keep is an option of unique"],
  ["unique a.csv --other-by id", 2, "--other-by is for"],
  ["filter a.csv --by id --in b.csv --other-by a,b", 2, "as many columns"],
  ["filter --in -", 2, "standard input can be only one"],
  ["unique a.csv --seen s.kw --duplicates", 2, "--seen cannot go with --duplicates"],
  ["count a.csv --output snapshot --top 1", 2, "cannot go with --top"],
  ["count a.csv --memory 63M", 2, "--memory must be a size from 64M up"],
  ["count a.csv --memory 512", 2, "such as 512M"],
  ["count a.csv --threads 0", 2, "--threads must be a whole number, 1 or more"],
  ["count a.csv --temp-dir a.csv", 1, "cannot use a.csv for temporary files"],
])("keywise %s fails in one line", async ([line, status, message]) => {
  const result = await run(`keywise ${line}`, FILES);
  expect(result).toEqual({ status, stdout: "", stderr: expect.stringMatching(/^keywise: .*\n$/) });
  expect(result.stderr).toContain(message);
});

const NEAR = {
  "a.csv": FILES["a.csv"],
  "padded.txt": "Oslo \nBern\n",
  "upper.txt": "ROME\n",
  "both.txt": "Rome\nROME\n",
  "apart.jsonl": '{"id":3,"city":"Ko\u0308ln"}\n',
  "spaced.csv": "id, city\n1, Oslo\n",
  "cities.txt": "Oslo\nRome\n",
};

test.for([
  ["filter a.csv --by city --in padded.txt", 'padded.txt differ only by surrounding space, such as "Oslo" and "Oslo "'],
  ["count a.csv --by city --not-in upper.txt --not-in padded.txt", '"Rome" and "ROME"; --ignore-case would match them'],
  ["unique a.csv --in apart.jsonl --keep last", "--normalize nfc would match them"],
  ["filter apart.jsonl --by id,city --not-in a.csv", 'Unicode form, such as "Ko\\u0308ln" and "K\\u00f6ln"'],
  ["filter cities.txt --in upper.txt", "upper.txt differ only by case"],
  ["filter a.csv --by city --in spaced.csv", "the space around values"],
])("keywise %s has one note on keys that nearly match", async ([line, note]) => {
  const { status, stdout, stderr } = await run(`keywise ${line}`, NEAR);
  expect(stderr).toMatch(/^keywise: .*\n$/);
  expect(stderr).toContain(note);
  expect(await run(`keywise ${line} --quiet`, NEAR)).toEqual({ status, stdout, stderr: "" });
});

test.for([
  ["--in padded.txt --trim", rows("1,Oslo", "1.0,Bern", "true,Oslo")],
  ["--in both.txt", rows("2,Rome", "2,Rome")],
  ["--in upper.txt -i --not-in cities.txt", rows()],
])("keywise filter %s has no near miss to note", async ([flags, stdout]) => {
  expect(await run(`keywise filter a.csv --by city ${flags}`, NEAR)).toEqual({ status: 0, stdout, stderr: "" });
});
