// Options for files that are not plain CSV or JSON. `tallied` reads each in chunks of many sizes.

import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { randomBelow, range, SEED } from "../support/keys.js";
import { count, reading, tallied, unique, utf16 } from "./harness.js";

const SPACES = { delimiter: "spaces", noHeader: true };
const BACKSLASH = { quoting: "backslash", delimiter: ",", noHeader: true };

test.for([
  ["Jan  9 web1\r\n \t\n  Jan\t10 web1 x \nJan\n", { ...SPACES, by: 3 }, { web1: 2, "": 1 }],
  ['a "b c" d\n', { ...SPACES, by: 2 }, { '"b': 1 }],
  ['a "b ""c" d\n', { ...SPACES, by: 2, quoting: "csv" }, { 'b "c': 1 }],
  ["  PID CMD\n    1 init now\n   22 sh\n", { delimiter: "spaces", by: "CMD" }, { init: 1, sh: 1 }],
  ['1,"a \\"b\\", c",Oslo\n', { ...BACKSLASH, by: 3 }, { Oslo: 1 }],
  ["\\N,a\\,b\\\\,c\\\nd\n", { ...BACKSLASH, by: [1, 2, 3] }, { "\\N,a,b\\,c\nd": 1 }],
  ["a\\\r\nb\\", { ...BACKSLASH, by: 1 }, { "a\r\nb\\": 1 }],
  ['junk "\r\n\rcity\nOslo\n', { skipLines: 2, by: "city" }, { Oslo: 1 }],
  ["a\rb\nc\n", { skipLines: 1 }, { c: 1 }],
  ["a\nb", { skipLines: 5 }, {}],
  ["id,id\na,b\n", { by: "id_2" }, { b: 1 }],
])("%j with %j", async ([text, options, counts]) => {
  expect(await tallied(text, options)).toEqual([counts, []]);
});

test("any cells survive being written with backslashes, or with runs of spaces", async () => {
  const below = randomBelow(SEED);
  const pick = (choices) => choices[below(choices.length)];
  for (let run = 0; run < 200; run++) {
    const cell = () => range(1 + below(5), () => pick([...'a,"\\\n N\té'])).join("");
    const rows = range(1 + below(4), () => range(2, cell));
    const [delimiter, gap] = pick([
      [",", () => ","],
      ["spaces", () => pick([" ", "\t ", "   "])],
    ]);
    const special = delimiter === "," ? /[,"\\\n]/g : /[ \t"\\\n]/g;
    const spell = (text) => (below(2) ? text.replace(special, "\\$&") : `"${text.replace(/["\\]/g, "\\$&")}"`);
    const text = rows.map((row, i) => [i, ...row.map(spell)].join(gap()) + pick(["\n", "\r\n"])).join("");
    const counted = await count(text, { ...BACKSLASH, delimiter }, 1 + below(9));
    expect(counted).toEqual(rows.map((row, i) => [[`${i}`, ...row], 1]));
  }
});

test("skipped lines count in line numbers", async () => {
  await expect(count('x\nx\n{"a":\n', { skipLines: 2, format: "jsonl" })).rejects.toThrow("line 3: broken JSON");
});

test("skipBroken skips so many lines that are not JSON, and no more", async () => {
  const text = 'oops\n{"a":1}\n\n{"a":\r\n{"a":1}{"a":2}\n{"a":1}\n{"a';
  expect(await tallied(text, { by: "a", skipBroken: 4 })).toEqual([
    { 1: 2 },
    ["skipped 4 lines of broken JSON (first: input, line 1)"],
  ]);
  expect(await unique(text, { skipBroken: 4, keep: "last" })).toBe('{"a":1}\n');
  await expect(count(text, { by: "a", skipBroken: 3 })).rejects.toThrow("input, line 7: broken JSON");
  await expect(count("a", { format: "csv", skipBroken: 1 })).rejects.toThrow("is for JSON Lines");
});

const COMMENTS = `${'# made by x, "v2\n'.repeat(30)}\n`;

test.for([
  ["# made by x, v2\nid,city\n1,Oslo\n", 2],
  ["Details,,Values\nid,city,n\n1,Oslo,5\n", 2],
  ["Sales,by,town\nid,city,n\n1,Oslo,5\n", 2],
  ["# Exported\ncity\nOslo\n", 2],
  ["# columns: id, city\nid,city\n1,Oslo\n", 2],
  [`${COMMENTS}id;city\n1;Oslo\n`, 32],
  [`${COMMENTS}#id\tcity\n1\tOslo\n`, 32],
])("names settle the header of %j", async ([text, line]) => {
  const note = expect.stringContaining(`line ${line}: this is read as the header, skipping`);
  expect(await tallied(text, { by: "city" })).toEqual([{ Oslo: 1 }, [note]]);
});

const AS_DATA = "line 1: this is read as the header, but looks like data; if it is, give `noHeader`";

test.for([
  ["17,Oslo\n18,Rome\n19,Oslo\n", { by: 2 }, AS_DATA],
  ["Ann,Oslo\nBo,Rome\nCy,Oslo\n", { by: 2 }, AS_DATA],
  ["2024-05-01,A7\n2024-05-02,A19\n", { format: "csv" }, AS_DATA],
  ["a@example.com\nb@example.com\n", { by: 1 }, AS_DATA],
  ["# made by x, v2\nid,city\n1,Oslo\n", { by: 2 }, "pass it with `skipLines`"],
  ["1.2.3.4 GET /\n1.2.3.5 GET /\n", { by: 1 }, 'choose `delimiter: "spaces"`, with `noHeader` if this line is data'],
  ["::1 - - GET / (X11; Linux)\n::1 - - GET / (X11; BSD)\n", { by: 1 }, 'choose `delimiter: "spaces"`'],
  ["Jan 10 web1\nJan  9 web1\n", { by: 3, noHeader: true, delimiter: " " }, "line 2: each space here ends a field"],
  ["May 3, 2024;77;open;\nMay 3, 2024;78;open;\nMay 4, 2024;79;\n", { by: 2, noHeader: true }, "unless `delimiter`"],
  ["a,b\nx\\,y,z\n", { by: "b" }, 'choose `quoting: "backslash"`'],
  ["zip\n01001\n1001\n", { by: "zip" }, 'how a number is written, such as "01001" and "1001"'],
  ["zip\n100000\n1E+05\n", { by: "zip" }, "how a number is written"],
  ["n\n1.50\n1.5\n", { by: "n" }, "how a number is written"],
  ['{"n":3}\n{"n":"3"}\n', { by: "n" }, 'their type, such as 3 and "3"; `numbersAsText` would merge them'],
  ["k\nab\na\u200bb\n", { by: "k" }, 'a character that cannot be seen, such as "ab" and "a\\u200bb"'],
  ["k\n1\n01\nab\nAb\n", { by: "k" }, "differ only by case"],
])("%j with %j gets one note", async ([text, options, note]) => {
  expect((await reading(text, options)).notes).toEqual([expect.stringContaining(note)]);
});

test.for([
  "id,city\n17,Oslo\n18,Oslo\n",
  "country,2019,2020\nNO,5.3,5.4\nSE,10.1,10.3\n",
  ",0,1\na,5,7\nb,6,8\n",
  "#,name\n1,Ann\n2,Bo\n",
  "x1,x2\n1,2\n3,4\n",
  "Full name,city\nAnn Berg,Oslo\nBo Dahl,Rome\n",
])("%j gets none", async (text) => {
  expect((await reading(text, { by: 1 })).notes).toEqual([]);
});

test.for([
  ['id,t,city\n1,"a \\"b\\", c",Oslo\n', { by: "city" }, /line 2: .*quoting: "backslash"/],
  ['id,t,city\n1,"say \\"",Oslo\n', { by: "city" }, /never closed.*quoting: "backslash"/],
  [Buffer.concat([gzipSync("a\nb\n"), Buffer.from("junk")]), {}, /^input: bytes that are not gzip follow/],
  [Buffer.concat([gzipSync("a\n"), Buffer.from("\0\0j")]), {}, /^input: bytes that are not gzip follow/],
  [utf16("\ufeffa\ufffd\nb\nc\udc00\n"), {}, /line 3: this is not valid UTF-16/],
])("%j fails with its cause", async ([data, options, message]) => {
  for (const size of [3, Infinity]) await expect(count(data, options, size)).rejects.toThrow(message);
});
