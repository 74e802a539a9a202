// --stats, --sort, --keep max:, time buckets and --match, case by case.

import { expect, test } from "vitest";
import { keywise, run } from "./in-process.js";
import { failed, noted, printed, shell } from "./shell.js";

const column = (...cells) => ({ "a.csv": `k,v\n${cells.map((cell) => `a,"${cell}"\n`).join("")}` });
const resultOf = async (flags, files) => {
  const { status, stdout, stderr } = await keywise(`count a.csv --by k -q ${flags}`, files);
  return status === 0 ? stdout.split("\n")[1].replace(/^a,\d+,/, "") : stderr;
};

test.for([
  ["sum:v", ["0.1", "0.2"], "0.3"],
  ["sum:v", ["1.10", "2.20"], "3.30"],
  ["sum:v", ["9007199254740993", "1"], "9007199254740994"],
  ["sum:v", new Array(20).fill("999999999999999"), "19999999999999980"],
  ["sum:v", ["0017", "16"], "33"],
  ["sum:v", [" +1.5e2 ", "1E-3", ".5", "2."], "152.501"],
  ["sum:v", ["-0.5", "0.50"], "0.00"],
  ["sum:v", ["1e30", "1e-30", "-1e30"], "0.000000000000000000000000000001"],
  ["sum:v", ["2,5", "1,25"], "3.75"],
  ["sum:v", ["2,400.50", "15.00", "1,23,456"], "125871.50"],
  ["sum:v", ["1.234,56", "1.250.000", "1 000,5"], "1252235.06"],
  ["sum:v", ["0,250", "0,5"], "0.750"],
  ["sum:v --decimal .", ["001,250", "000,900", "01,250.5"], "3400.5"],
  ["sum:v --decimal ,", ["1,250", "1.250"], "1251.250"],
  ["sum:v --decimal .", ["1,250", "1.250"], "1251.250"],
  ["sum:v,mean:v,min:v,distinct:v", ["4", "", "8"], "12,6,4,2"],
  ["sum:v,mean:v,max:v,distinct:v", ["NA", "n/a", "NaN", "null", "\\N", "-", " "], ",,,7"],
  ["mean:v", ["0.1", "0.2"], "0.15"],
  ["mean:v", ["1", "0", "0"], "0.3333333333333333"],
  ["mean:v", ["9007199254740993", "9007199254740993.1"], "9007199254740994"],
  ["max:v", ["950", "4100"], "4100"],
  ["max:v", ["-7", ""], "-7"],
  ["max:v,min:v", ["5.0", "5", "+5"], "5.0,5.0"],
  ["max:v,min:v", ["1.234,5", "007"], '"1.234,5",007'],
  [
    "max:v,min:v",
    ["9007199254740992", "9007199254740993", "9007199254740991.9"],
    "9007199254740993,9007199254740991.9",
  ],
  ["max:v", ["2024-05-01T12:00:00+02:00", "2024-05-01T10:30:00Z", "2024-05-01T10:30:00.5Z"], "2024-05-01T10:30:00.5Z"],
  ["max:v", ["2024-05-01T10:30:00.000000002", "2024-05-01T10:30:00.000000001"], "2024-05-01T10:30:00.000000002"],
  ["max:v", ["2024-05-01 12:00", "2024-05-01T11:00Z"], "2024-05-01 12:00"],
  ["max:v --time-zone Europe/Oslo", ["2024-05-01 12:00", "2024-05-01T11:00Z"], "2024-05-01T11:00Z"],
  ["max:v", ["May 1, 2024", "30.4.2024"], '"May 1, 2024"'],
  ["distinct:v -i --trim", ["Ab", " aB", "b", " "], "2"],
])("--stats %s of %j", async ([flags, cells, result]) => {
  expect(await resultOf(`--stats ${flags}`, column(...cells))).toBe(result);
});

test.for([
  ["sum:v", ["\u22125"], 'is not a number; its minus is U+2212, and not "-"'],
  ["sum:v", ["1", "12 kg"], 'line 3: "12 kg" in column "v" is not a number'],
  ["sum:v", ["2024-05-01"], "is not a number"],
  ["sum:v", ["1,250"], "--decimal ,"],
  ["sum:v", ["2,5", ...new Array(300).fill("1"), "001,250"], "--decimal ,"],
  ["max:v --time-zone BST", ["1"], "an IANA name"],
  ["max:v --time-zone ist", ["1"], "an IANA name"],
  [
    "distinct:k --by day:v --dates unix",
    ["1 May 2024", "1714566600"],
    'line 3: "1714566600" in column "v" is a number',
  ],
  ["sum:v", ["2,5", "7", "1.250"], 'line 4: "1.250" in column "v" has a point as its decimal mark'],
  ["sum:v", ["1.5", "1.250.000"], "groups digits with points, and so has a comma as its decimal mark"],
  ["distinct:k --by year:v", ["2024"], "if it is a year or a month, name the column with no period"],
  ["sum:v --decimal ,", ["1.5"], "is not a number"],
  ["sum:v", ["1e400"], "more than 400 digits"],
  ["sum:v", ["1e-999999999999"], "more than 400 digits"],
  ["sum:v", ["Infinity"], "is not a number"],
  ["max:v", ["1", "2024-05-01"], "is a time, but earlier cells are numbers"],
  ["max:v", ["2023-02-29"], "not a possible date"],
  ["max:v", ["2024-05-01T24:00"], "not a possible date"],
  ["max:v", ["13/03/2024"], "--dates"],
  ["max:v", ["2024-05-01 23:30 CST"], "is not a number or a time"],
  ["max:v --dates mdy", ["5/1/24"], "a year needs four digits"],
  ["max:v --by day:v", ["45413"], "a spreadsheet's day number"],
  ["max:v", ["pear"], "is not a number or a time"],
  ["sum:w", ["1"], 'there is no column "w"'],
  ["avg:v", ["1"], 'no function "avg"'],
  ["sum", ["1"], "needs a column"],
  ["sum:v --sort max:v", ["1"], "one of the --stats"],
  ["sum:v --output snapshot", ["1"], "cannot go with --stats"],
  ["sum:v --time-zone Mars/Base", ["1"], "IANA"],
])("--stats %s of %j is refused", async ([flags, cells, message]) => {
  expect(await resultOf(`--stats ${flags}`, column(...cells))).toContain(message);
});

test.for([
  ["day:v --time-zone Europe/Oslo", "2024-10-26T22:30Z", "2024-10-27"],
  ["day:v --time-zone Europe/Oslo", "2024-10-27T22:30Z", "2024-10-27"],
  ["hour:v --time-zone Europe/Oslo", "2024-03-31 02:30", "2024-03-31T03"],
  ["week:v", "2024-12-30", "2025-W01"],
  ["year:v", "2024/05/01", "2024"],
  ["month:v", "1.5.2024", "2024-05"],
  ["minute:v", "Wed, 1 May 2024 12:30:00 -0400 (EDT)", "2024-05-01T16:30"],
  ["minute:v", "01/May/2024:12:30:00 +0200", "2024-05-01T10:30"],
  ["minute:v", "May 1, 2024 12:05 AM", "2024-05-01T00:05"],
  ["minute:v", "Wed May  1 12:30:00 2024 +0200", "2024-05-01T10:30"],
  ["minute:v", "20240501T1230Z", "2024-05-01T12:30"],
  ["minute:v --dates dmy", "02/03/2024 1:05 pm", "2024-03-02T13:05"],
  ["day:v --dates mdy", "02/03/2024", "2024-02-03"],
  ["minute:v --dates unix", "1714566599.999999999", "2024-05-01T12:29"],
  ["minute:v --dates unix-ms", "-1", "1969-12-31T23:59"],
  ["day:v", "20240501", "2024-05-01"],
  ["day:v", "N/A", ""],
])("--by %s of %j", async ([flags, cell, label]) => {
  const stdout = `${flags.split(" ")[0].replace(":", "_")},count\n${label},1\n`;
  expect(await keywise(`count a.csv -q --by ${flags}`, column(cell))).toEqual(printed(stdout));
});

const FILES = {
  "a.csv": "k,v,n\na,1,old\na,2,\nc,5,p\nc,5.0,q\nd,,z\n",
  "keys.csv": "k\nb\n10\n9\n😀\n\uffee\n-1.5\nB\n9.0\n9\n",
  "names.csv": "sum_v,day:t,t,v\nx,y,2024-05-01,1\n",
  "semi.csv": "k;v\na;1.5\na;1.250\n",
  "a.jsonl": [
    '{"k":"a","t":"2024-05-01T23:00:00Z","o":{"v":12345678901234567890.5}}',
    '{"k":"a","t":null,"o":{"v":"1,5"}}',
    '{"k":{"b":1},"t":"2024-05-02","o":{}}',
    '{"k":"a","o":{"v":1e0}}\n',
  ].join("\n"),
  "named.jsonl": '{"t":"2024-05-01","day:t":"x"}\n',
  log: 'a "GET /" 200 512\nnoise\nb "GET /x" 404 -\nc "GET /" 200 1024\r\n',
  "ok.txt": "200\n",
};
const MATCH = `--match '" (?<status>\\d{3}) (\\S+)'`;

test.for([
  ["unique a.csv --by k --keep max:v -q", "k,v,n\na,2,\nc,5,p\nd,,z\n"],
  ["unique --by k --keep min:v --duplicates -q < a.csv", "k,v,n\na,2,\nc,5.0,q\n"],
  ["count a.csv --by k --stats sum:2 --sort sum:2 -q", "k,count,sum_v\nc,2,10.0\na,2,3\nd,1,\n"],
  ["count a.csv --by n --stats min:v --sort min:v --top 3 -q", "n,count,min_v\np,1,5\nq,1,5.0\n,1,2\n"],
  ["count keys.csv --sort key", "k,count\n-1.5,1\n9,2\n9.0,1\n10,1\nB,1\nb,1\n\uffee,1\n😀,1\n"],
  ["count keys.csv --sort first --top 3", "k,count\nb,1\n10,1\n9,2\n"],
  ["count names.csv --by sum_v --stats sum:v", "sum_v,count,sum_v_2\nx,1,1\n"],
  ["count names.csv --by day:t,month:t,t", "day:t,month_t,t,count\ny,2024-05,2024-05-01,1\n"],
  ["count names.csv --no-header --skip-lines 1 --by 1,week:3", "1,week_3,count\nx,2024-W18,1\n"],
  ["count named.jsonl --by day:t", "day:t,count\nx,1\n"],
  ["count a.jsonl --by day:t,k -q", 'day_t,k,count\n,a,2\n2024-05-01,a,1\n2024-05-02,"{""b"":1}",1\n'],
  [
    "count a.jsonl --by k --stats sum:o.v,max:t,min:o.v --output jsonl -q",
    '{"key":{"k":"a"},"count":3,"sum_o.v":12345678901234567893.0,"max_t":"2024-05-01T23:00:00Z","min_o.v":1}\n' +
      '{"key":{"k":{"b":1}},"count":1,"sum_o.v":null,"max_t":"2024-05-02","min_o.v":null}\n',
  ],
  [`count log ${MATCH} -q`, "status,2,count\n200,512,1\n404,'-,1\n200,1024,1\n"],
  ["count log --match 'GET \\S+' -q", '2\tGET /"\n1\tGET /x"\n'],
  [`unique log ${MATCH} --by status --keep max:2 -q`, 'noise\nb "GET /x" 404 -\nc "GET /" 200 1024\r\n'],
  [`filter log ${MATCH} --by status --in ok.txt -q`, 'a "GET /" 200 512\nc "GET /" 200 1024\r\n'],
  ["count a.csv --by k --stats sum:n --in ok.txt", "k,count,sum_n\n"],
  [
    "count names.csv --by day:3 --output snapshot -o s.kw; keywise count s.kw names.csv --by day:3 -q",
    "day_t,count\n2024-05-01,2\n",
  ],
  [
    "count a.csv --by k --stats sum:v --sort sum:v --output table -q",
    `k  count   share  sum_v\nc      2   40.0%   10.0  ${"█".repeat(20)}\na      2   40.0%    3    ${"█".repeat(6)}\nd      1   20.0%       \n`,
  ],
])("keywise %s", async ([line, stdout]) => {
  expect(await run(`keywise ${line}`, FILES)).toEqual(printed(stdout));
});

test("notes tell of cells with no value, of lines that do not match, and of a doubtful point", async () => {
  expect(await keywise(`count log ${MATCH} --by status --stats sum:2,max:2`, FILES)).toEqual(
    noted(
      "status,count,sum_2,max_2\n200,2,1536,1024\n404,1,,\n",
      '"2" has no value in 1 record',
      "skipped 1 line that --match does not match (first: log, line 2)",
    ),
  );
  expect(await keywise("count semi.csv --by k --stats sum:v", FILES)).toEqual(
    noted(
      "k,count,sum_v\na,2,2.750\n",
      'semi.csv, line 3: the point in column "v" is read as a decimal point; if it groups digits, give --decimal ,',
    ),
  );
});

test.for([
  ["count log --match xyz", "matches neither it nor any other"],
  ["count log --match '('", "not a valid pattern", 2],
  [`count log ${MATCH} --by statsu`, 'did you mean "status"'],
  ["count a.csv --match a --delimiter ,", "cannot go with --delimiter", 2],
  ["count a.jsonl --by k --stats sum:o.w", 'nor any other has a field "o.w"'],
  ["count a.jsonl --by day:when", 'nor any other has a field "when"'],
  ["count a.jsonl --by t --stats sum:o", "is not a number"],
  ["count a.csv --by day:v", 'line 2: "1" in column "v" is a number; if it is a time, give --dates unix'],
  ["count a.csv --output snapshot -o s.kw; keywise count s.kw --stats sum:v", "cannot go with --stats", 2],
])("keywise %s is refused", async ([line, message, status]) => {
  expect(await run(`keywise ${line}`, FILES)).toEqual(failed(message, status));
});

test("a doubtful point is noted after a file with commas too, and so are times against a bucket", async () => {
  const files = { ...FILES, "comma.csv": "k,v\na,1.250\n", "times.txt": "2024-05-01T10:00Z\n" };
  expect((await keywise("count comma.csv semi.csv --by k --stats sum:v", files)).stderr).toContain("semi.csv, line 3");
  expect((await keywise("filter names.csv --by month:t --in times.txt", files)).stderr).toContain("--other-by month:");
});

test("a time that cannot be read is named before a later broken row", async () => {
  const files = { "a.csv": 'v\n2024-05-01\nsoon\n"open' };
  expect(await keywise("unique a.csv --by day:v", files)).toEqual(failed('line 3: "soon" in column "v" is not a time'));
});

test("lines that are not UTF-8 keep their different bytes apart", async () => {
  const files = { log: Buffer.from("\xe9 x\n\xe8 x\n\xc3\xa9 \xff\n\xc3\xa9 x\n", "latin1") };
  expect(await keywise("count log --match '^(\\S+)' -q", files)).toEqual(
    printed("1,count\né,2\n\\udce9,1\n\\udce8,1\n"),
  );
});

test("the machine's zone plays no part", () => {
  expect(shell("TZ=Asia/Tokyo keywise count a.csv --by hour:v", column("1 May 2024 23:00"))).toEqual(
    printed("hour_v,count\n2024-05-01T23,1\n"),
  );
});

test.for([
  [String.raw`^(.)\S*\-`, "😀-1\n😁-2\n", "😀,1\n😁,1\n"],
  [String.raw`(\p{L}+)\-\"`, 'Zoë-"\np{L}-"\n', "Zoë,1\n"],
  ['{"k":"(.)"}]', '{"k":"😀"}]\n', "😀,1\n"],
  [String.raw`([\w-.\:\-]{2,}.)`, "a-.:😀\n", "a-.:😀,1\n"],
  [String.raw`([\--/\\w-]+.)`, "w.\\😀\n", "w.\\😀,1\n"],
  [String.raw`\e(.)`, "ex\n", "x,1\n"],
])("--match %s reads whole characters, however loose its syntax", async ([pattern, log, rows]) => {
  expect(await keywise(`count log --match '${pattern}' -q`, { log })).toEqual(printed(`1,count\n${rows}`));
});

test("a pattern that only the loose mode takes may not use a property", async () => {
  expect(await keywise(String.raw`count log --match '\e\p{L}'`, { log: "e\n" })).toEqual(failed("valid pattern", 2));
});

test("--sort and --keep name a column as --stats does", async () => {
  const files = { "a.csv": 'k,"a,b"\na,1\na,2\n' };
  const sorted = await keywise(String.raw`count a.csv --by k --stats 'sum:a\,b' --sort 'sum:a\,b'`, files);
  expect(sorted).toEqual(printed('k,count,"sum_a,b"\na,2,3\n'));
  expect(await keywise(String.raw`unique a.csv --by k --keep 'max:a\,b'`, files)).toEqual(printed('k,"a,b"\na,2\n'));
});

test("--sort key orders keys as they are compared", async () => {
  const files = { "a.csv": "k\nb\nC\n10\n 9\n9\na\n" };
  expect(await keywise("count a.csv --sort key -i --trim -q", files)).toEqual(
    printed("k,count\n 9,2\n10,1\na,1\nb,1\nC,1\n"),
  );
});

test("distinct says when it merges JSON numbers", async () => {
  const files = { "a.jsonl": '{"k":1,"v":0.1}\n{"k":1,"v":0.10000000000000000001}\n' };
  const { stdout, stderr } = await keywise("count a.jsonl --by k --stats distinct:v", files);
  expect(stdout).toBe("k,count,distinct_v\n1,2,1\n");
  expect(stderr).toContain("line 2: the number 0.10000000000000000001 is compared as 0.1, so values that differ");
});

test("the notes on a column say which count is that of distinct", async () => {
  const { stderr } = await keywise("count a.csv --by k --stats sum:v,distinct:v", { "a.csv": "k,v\na,NA\na,\na,1\n" });
  expect(stderr).toBe('keywise: "v" has no value in 2 records\nkeywise: "v" has no value for distinct in 1 record\n');
});

test("spaces around values get their note beside a time bucket, and none for the time itself", async () => {
  const files = { "a.csv": "id, city, at\n1, Oslo, 2024-05-01\n" };
  expect((await keywise("count a.csv --by city,day:at", files)).stderr).toContain('values such as " Oslo"');
  expect((await keywise("count a.csv --by id,day:at", files)).stderr).toBe("");
});
