// Files that could silently be taken for something else, and advice that can be followed.

import { gzipSync } from "node:zlib";
import { HashSet } from "keywise";
import { serialize } from "keywise/snapshot";
import { expect, test } from "vitest";
import { keywise } from "./in-process.js";
import { failed, noted, printed, shell } from "./shell.js";

const SNAPSHOT = Buffer.from(serialize(new HashSet(["1"])));
const FILES = {
  "a.csv": "id,v\n1,x\n2,y\n",
  table: "id,v\n1,z\n",
  ragged: "id,v\n1\n",
  json: '{"id":1}\n',
  "bare.csv": "1\n7\n",
  "wide.csv": "1,p\n7,q\n",
  "mail.csv": "to\na@example.com\nb@example.com\n",
  "addresses.csv": "a@example.com\nc@example.com\n",
  "mac.txt": "1\r7\r",
  "a.txt": "1\n2\n",
  empty: "",
  "users.csv": "user,n\nann,1\nbo,2\n",
  renamed: "uid,why\nann,spam\n",
  aligned: "ann  1\ncy   2\n",
  "names.csv": "ann\ncy\n",
  "full-names": "ann lee\ncy\n",
  log: "10.0.0.1 - GET\n10.0.0.1 - PUT\n",
  "zips.csv": "zip\n01001\n90210\n",
  "numbers.csv": "zip\n1001\n90210.0\n",
  "phones.csv": "phone\n+47 555 0100\n+47 555 0100\n",
  "cut.kw": SNAPSHOT.subarray(0, 3),
  "none.kw": "",
  "words.kw": "1\n",
  damaged: Buffer.concat([Buffer.from("?"), SNAPSHOT.subarray(1)]),
  headless: SNAPSHOT.subarray(3),
  "list.tar.gz": gzipSync(Buffer.concat([Buffer.from("list"), Buffer.alloc(1020)])),
  binary: Buffer.alloc(1024, "a\0\x01"),
  "broken.jsonl": "1\nx\n",
};
const NOT_IN = "filter a.csv --by id --not-in";
const USERS = "filter users.csv --by user --not-in";
const SECOND = "id,v\n2,y\n";
const withNote = (stdout, note) => ({ status: 0, stdout, stderr: expect.stringContaining(note) });

test.for([
  [`${NOT_IN} table`, printed(SECOND)],
  [`${NOT_IN} ragged`, withNote(SECOND, "read as a list")],
  [`${NOT_IN} table --other-format lines`, printed(FILES["a.csv"])],
  [`${NOT_IN} json --other-format jsonl`, printed(SECOND)],
  [`${NOT_IN} bare.csv --other-format lines`, printed(SECOND)],
  [`${NOT_IN} bare.csv --other-no-header`, printed(SECOND)],
  [`${NOT_IN} wide.csv --other-no-header --other-by 1`, printed(SECOND)],
  [`${NOT_IN} wide.csv --other-no-header`, failed("give --other-by column numbers")],
  [
    "filter mail.csv --by to --not-in addresses.csv --other-by 1",
    withNote(FILES["mail.csv"], "give --other-no-header"),
  ],
  [`${USERS} renamed`, withNote(FILES["users.csv"], 'such as "ann,spam", and a key matches only a part')],
  [`${USERS} renamed --other-no-header`, withNote(FILES["users.csv"], "if it has columns, give --other-by")],
  [`${USERS} aligned`, withNote(FILES["users.csv"], "cut out the key's column first")],
  [`${USERS} full-names`, printed(FILES["users.csv"])],
  [`${USERS} names.csv --other-by 1`, withNote(FILES["users.csv"], "if it is data, give --other-no-header")],
  ["count log --by 1 --delimiter spaces", withNote("10.0.0.1,count\n10.0.0.1,1\n", "give --no-header")],
  ["check a.csv --skip-lines 5", failed("--skip-lines has left nothing of a.csv")],
  ["filter --not-in /dev/stdin < a.txt", failed("can be only one of the files", 2)],
  ["check a.csv --by id -o a.csv", failed("the problems would take the place of a.csv", 2)],
  ["diff a.csv table --by id -o table", failed("the changes would take the place of table", 2)],
  [`${NOT_IN} mac.txt`, printed(SECOND)],
  ["filter a.txt --not-in mac.txt", printed("2\n")],
  [`${NOT_IN} empty`, noted(FILES["a.csv"], "empty is empty, so it excludes nothing")],
  ["filter a.txt --not-in words.kw a.txt", withNote("2\n2\n", "a.txt is read as input, since --not-in takes one file")],
  ["filter --not-in words.kw a.txt", printed("2\n")],
  [
    "filter zips.csv --by zip --in numbers.csv",
    withNote("zip\n", 'how a number is written, such as "01001" and "1001"'),
  ],
  ...["cut.kw", "none.kw", "damaged", "headless"].flatMap((name) => [
    [`${NOT_IN} ${name}`, failed(`keywise: ${name}: `)],
    [`count ${name}`, failed(`keywise: ${name}: `)],
  ]),
  [`${NOT_IN} list.tar.gz`, failed("this is a tar archive; unpack it")],
  [`${NOT_IN} binary`, failed("set --other-format to lines")],
  ["count a.csv --by id -o out.jsonl", withNote("", "--output jsonl would suit it")],
  ["count a.csv --by id -o out.csv", printed("")],
  ["unique a.csv -o out.json", withNote("", "out.json is written as CSV")],
  ["count a.csv --sum v", failed("there is no option --sum (see", 2)],
  ["count a.csv --tpo 1", failed('did you mean "--top"?', 2)],
  ["unique broken.jsonl --skip-broken 1 -o broken.jsonl", failed("--skip-broken would lose lines", 2)],
  ["count broken.jsonl broken.jsonl --skip-broken 1", failed("broken.jsonl, line 2: broken JSON")],
  ["unique a.txt a.txt --skip-lines 1 --not-in words.kw", printed("2\n")],
])("%s", async ([args, expected]) => {
  expect(await keywise(args, FILES)).toEqual(expected);
});

test("a table through a pipe is a table", () => {
  expect(shell(`keywise ${NOT_IN} <(cat table)`, FILES)).toEqual(printed(SECOND));
});

test.for(["/dev/stdin", "/dev/fd/0"])("%s cannot be the other file too", (path) => {
  expect(shell(`seq 3 | keywise filter --not-in ${path}`)).toEqual(failed("can be only one of the files", 2));
});

test("keys that count has guarded for spreadsheets get a note, and --verbatim leaves them as they are", () => {
  const line = (flag) =>
    `keywise count phones.csv --by phone --min 2 -o d.csv ${flag}; keywise filter phones.csv --by phone --in d.csv`;
  expect(shell(line(""), FILES)).toEqual(withNote("phone\n", "count writes none with --verbatim"));
  expect(shell(line("--verbatim"), FILES)).toEqual(printed(FILES["phones.csv"]));
});

test("later files with backslashes or spaces are written so that they read the same", async () => {
  const files = {
    1: "a,b\n\\N,x\n",
    2: "b,a\ny\\,z,\\\\N\n",
    3: "b;a\np,q\\\\;r\n",
    4: "a  b\n1  2\n",
    5: "b a\n3 4\n",
    6: "b a\n5\n",
  };
  expect(await keywise("unique 1 2 3 --quoting backslash", files)).toMatchObject({
    stdout: 'a,b\n\\N,x\n\\\\N,y\\,z\nr,"p,q\\\\"\n',
  });
  expect(await keywise("unique 4 5 --delimiter spaces", files)).toEqual(printed("a  b\n1  2\n4 3\n"));
  expect(await keywise("unique 4 6 --delimiter spaces --by a", files)).toEqual(
    failed("6, line 2: this row is too short"),
  );
});

test.for([
  ["id,t\n1,a\\", "id,t\n2,b\n", "id,t\n1,a\\\\\n2,b\n"],
  ["id,t\n1,a\\\\", "id,t\n2,b\n", "id,t\n1,a\\\\\n2,b\n"],
  ["id,t\n1,a\\\n", "id,t\n2,b\n", "id,t\n1,a\\\n\n2,b\n"],
  ["id,t\n1,a\n", "t,id\nb,2\\", "id,t\n1,a\n2\\\\,b\n"],
  ["id,t\n1,a\n", "id;t\n2;\\\\N\n3;\\N\n", "id,t\n1,a\n2,\\\\N\n3,\\N\n"],
])("under backslash quoting, %j and then %j keep their records and values", async ([first, second, joined]) => {
  expect(await keywise("unique 1 2 --quoting backslash -q", { 1: first, 2: second })).toEqual(printed(joined));
});
