import { expect, test } from "vitest";
import { range } from "../support/keys.js";
import { keywise, run } from "./in-process.js";
import { failed, noted, printed, shell } from "./shell.js";

const FILES = {
  "lines.csv": 'id,n\n1,"p\nq"\n\n2,r\n1,s\n',
  "blank.csv": "id,line\n,a\n,a\n3, \n",
  "a.jsonl": '{"id":1}\n{"x":1}\n\n{"id":1.0}\n{"id":null}\n',
  "old.csv": "id,a,b\n1,x,y\n2,p,q\n4,=1,z\n",
  "new.csv": 'b;id;a;c\nq;2;p;\n"y";1;w;\nk;3;k;k\n',
  "same.csv": 'B,a,id\r\nz,=1,4\r\ny,"x",1\r\nq,p,2',
  "twice.csv": "id,v\n7,x\n7,y\n",
  "once.csv": "id,v\n7,y\n",
  "old.jsonl": '{"u":{"id":"A"},"n":1.0,"big":0.10000000000000000001,"s":"1","o":{"a":1,"b":2},"gone":null}\n{"t":1}\n',
  "new.json": '[{"o":{"b":2,"a":1e0},"u":{"id":"a"},"n":1,"big":0.1,"s":1},\n {"t": 1}]',
  "old.txt": "a\nb\na\na\n",
  "new.txt": "b\na\nb\nc\n",
  "empty.csv": "",
  "empty.jsonl": "",
  "cases.csv": "id,v,V\n1,a,b\n",
  "cases-2.csv": "id,v,V\n1,x,c\n",
  "moved.csv": "v,id\n,7\n",
  "dots.jsonl": '{"u.id":1,"u":{"id":1}}\n',
  "dots-2.jsonl": '{"u.id":1,"u":{"id":2}}\n',
  "row.jsonl": '[1,"a"]\n',
  "row-2.jsonl": "[1]\n",
  log: "k=1\nnoise\nk=1\n",
};
const PROBLEMS = "problem,file,line,first_file,first_line";

test.for([
  ["check lines.csv --by id", `${PROBLEMS},id\nrepeated,lines.csv,6,lines.csv,2,1\n`],
  ["check blank.csv --by id", `${PROBLEMS},id\nblank,blank.csv,2,,,\nblank,blank.csv,3,,,\n`],
  ["check blank.csv --by id --blank-keys together", `${PROBLEMS},id\nrepeated,blank.csv,3,blank.csv,2,\n`],
  [
    "check blank.csv --by line --trim",
    `${PROBLEMS},line_2\nrepeated,blank.csv,3,blank.csv,2,a\nblank,blank.csv,4,,, \n`,
  ],
  ["check once.csv twice.csv", `${PROBLEMS},id,v\nrepeated,twice.csv,3,once.csv,2,7,y\n`],
  ["diff cases.csv cases-2.csv --by id --ignore v", "change,id,column,old,new\nchanged,1,V,b,c\n"],
  ["diff dots.jsonl dots-2.jsonl --by u.id", 'change,u.id,column,old,new\nchanged,1,u,"{""id"":1}","{""id"":2}"\n'],
  [
    "diff log log --match 'k=(.)' --output jsonl",
    '{"change":"added","key":null,"new":"noise"}\n{"change":"removed","key":null,"old":"noise"}\n',
  ],
  ["check log --match 'k=(.)'", `${PROBLEMS},1\nmissing,log,2,,,\nrepeated,log,3,log,1,1\n`],
  [
    "check a.jsonl --by id --output jsonl",
    '{"problem":"missing","file":"a.jsonl","line":2,"first_file":null,"first_line":null,"key":null}\n' +
      '{"problem":"repeated","file":"a.jsonl","line":4,"first_file":"a.jsonl","first_line":1,"key":{"id":1}}\n' +
      '{"problem":"blank","file":"a.jsonl","line":5,"first_file":null,"first_line":null,"key":{"id":null}}\n',
  ],
  ["diff old.csv new.csv --by id", "change,id,column,old,new\nchanged,1,a,x,w\nadded,3,,,\nremoved,4,,,\n"],
  [
    "diff old.csv new.csv",
    "change,id,a,b,column,old,new\nadded,1,w,y,,,\nadded,3,k,k,,,\nremoved,1,x,y,,,\nremoved,4,'=1,z,,,\n",
  ],
  [
    "diff old.csv new.csv --by id --ignore a --output jsonl",
    '{"change":"added","key":{"id":"3"},"new":{"b":"k","id":"3","a":"k","c":"k"}}\n' +
      '{"change":"removed","key":{"id":"4"},"old":{"id":"4","a":"=1","b":"z"}}\n',
  ],
  [
    "diff old.jsonl new.json --by u.id -i",
    'change,u.id,column,old,new\nchanged,a,big,0.10000000000000000001,0.1\nchanged,a,s,"""1""",1\nchanged,a,gone,null,\nadded,,,,\nremoved,,,,\n',
  ],
  [
    "diff old.jsonl new.json --by u.id -i --ignore big,s --output jsonl",
    '{"change":"changed","key":{"u.id":"a"},"old":{"gone":null},"new":{}}\n' +
      '{"change":"added","key":null,"new":{"t":1}}\n{"change":"removed","key":null,"old":{"t":1}}\n',
  ],
  [
    "diff old.txt new.txt --output table",
    "change   line  column  old  new\nadded    b\nadded    c\nremoved  a\nremoved  a\n",
  ],
  [
    "diff once.csv old.csv --no-header --by 1 --ignore 2",
    "change,1,column,old,new\nchanged,id,3,,b\nadded,1,,,\nadded,2,,,\nadded,4,,,\nremoved,7,,,\n",
  ],
  ["diff empty.jsonl a.jsonl --ignore id,x", `change,record,column,old,new\n${"added,{},,,\n".repeat(4)}`],
])("keywise %s finds something", async ([line, stdout]) => {
  expect(await run(`keywise ${line} -q`, FILES)).toEqual({ status: 3, stdout, stderr: "" });
});

test.for([
  ["check old.csv --by id", `${PROBLEMS},id\n`],
  ["check old.csv --by id --output table", ""],
  ["check blank.csv --by id --blank-keys apart -q --output jsonl", ""],
  ["check empty.jsonl --by id --output jsonl", ""],
  ["diff old.csv same.csv --by id", "change,id,column,old,new\n"],
  ["diff <(cat old.csv) - --format csv --output jsonl < same.csv", ""],
  ["diff old.csv <(cat new.csv) --by id --only added,changed --ignore c", 'b;id;a;c\n"y";1;w;\nk;3;k;k\n'],
  ["diff old.csv new.csv --by id --only removed --ignore c", "id,a,b\n4,=1,z\n"],
  ["diff old.jsonl new.json --by u.id -i --only added -q", '[\n {"t": 1}\n]\n'],
  ["diff once.csv moved.csv --by 1 --blank-keys apart --only changed", "v,id\n,7\n"],
  ["diff row.jsonl row-2.jsonl --ignore 2 --output jsonl", ""],
  ["diff dots.jsonl row.jsonl --by u.id --only added -q", '[1,"a"]\n'],
  ["diff old.txt new.txt --only removed", "a\na\n"],
])("keywise %s has status 0", async ([line, stdout]) => {
  expect(await run(`keywise ${line}`, FILES)).toEqual(printed(stdout));
});

test("a line gives the totals, and a column that only one file has is a difference", async () => {
  expect(await run("keywise check a.jsonl --by id", FILES)).toMatchObject({
    stderr: "keywise: 1 repeated, 1 blank, 1 missing among the keys of 4 records\n",
  });
  const files = { ...FILES, "wider.csv": "id,v,c\n7,y,1\n" };
  const notes = [
    'only wider.csv has the column "c", which is not compared; --ignore would accept that',
    "0 added, 0 removed, 0 changed, and the columns differ",
  ];
  expect(await run("keywise diff once.csv wider.csv --by id --output jsonl", files)).toEqual({
    ...noted("", ...notes),
    status: 3,
  });
});

test.for([
  ["diff twice.csv once.csv --by id", 'twice.csv, line 3: the key id "7" is also on line 2'],
  ["diff old.csv twice.csv --by id", "twice.csv, line 3: the key"],
  ["diff old.csv empty.csv --by id", "empty.csv is empty"],
  ["check old.csv empty.csv --by id", "empty.csv is empty"],
  ["check --by id", "standard input is empty"],
  ["diff old.csv a.jsonl --by id", "one format"],
  ["diff old.csv new.csv --by id --ignore exported", 'neither file has a column "exported"'],
  ["diff old.csv once.csv long.csv", "two files", 2],
  ["diff once.csv long.csv --by id", "line 3: this row has 3 fields"],
  ["check twice.csv broken.csv --by id", "never closed"],
  ["diff a.jsonl a.jsonl --skip-broken 1", "--skip-broken", 2],
  ["diff old.csv new.csv --only added,removed", "no other change", 2],
  ["check old.csv --top 1", "an option of count", 2],
])("keywise %s is refused, and prints nothing", async ([line, message, status]) => {
  const files = { ...FILES, "long.csv": "id,v\n1,a\n7,y,more\n", "broken.csv": 'id,v\n1,"' };
  expect(await run(`keywise ${line}`, files)).toEqual({ ...failed(message, status), stdout: "" });
});

test("the status is 3 after the reader has closed the pipe, and -o is written", () => {
  const files = { n: "1\n".repeat(50_000) };
  const line = "keywise check n -q | head -1; echo $?; keywise check n -q -o out; echo $?; wc -l < out";
  expect(shell(line, files)).toEqual(printed(`${PROBLEMS},line_2\n3\n3\n50000\n`));
});

test.runIf(process.platform === "linux")(
  "a terminal gets colours unless NO_COLOR is set, and no control from a cell",
  () => {
    const files = { "a.csv": "id,v\n1,a\n2,b\n", "b.csv": "id,v\n1,\x1b[2J\n3,c\n" };
    const onTerminal = (variables) =>
      shell(`TERM=xterm ${variables} script -qec '"$NODE" "$CLI" diff a.csv b.csv --by id' /dev/null`, files).stdout;
    const coloured = onTerminal("NO_COLOR=");
    for (const start of ["\x1b[33mchanged", "\x1b[32madded", "\x1b[31mremoved", "\\u001b[2J"])
      expect(coloured).toContain(start);
    expect(onTerminal("NO_COLOR=1")).not.toContain("\x1b");
  },
);

test("the help lists every command with an example, and a command's help has only its flags", async () => {
  const { stdout } = await run("keywise --help");
  for (const name of ["count", "unique", "filter", "check", "diff"]) expect(stdout).toContain(`  keywise ${name} `);
  const own = (await run("keywise diff --help")).stdout;
  expect(["--only", "--ignore", "--top", "--keep"].map((flag) => own.includes(flag))).toEqual([
    true,
    true,
    false,
    false,
  ]);
});

test("the first repeat is the error under any budget", async () => {
  const rows = [...range(4000), 3900, 5].map((id) => `${id},x\n`).join("");
  const { stderr } = await run("tiny diff once.csv b.csv --by id --memory 4K", { ...FILES, "b.csv": `id,v\n${rows}` });
  expect(stderr).toContain('line 4002: the key id "3900" is also on line 3902');
});

test("--ignore leaves a column whose name differs only by case, if one file has both", async () => {
  const files = { "old.csv": "id,t,T\n1,5,20\n", "new.csv": "id,T\n1,99\n" };
  const { status, stdout } = await keywise("diff old.csv new.csv --by id --ignore t", files);
  expect([status, stdout]).toEqual([3, "change,id,column,old,new\nchanged,1,T,20,99\n"]);
});

test("diff says when it matches records through a blank key", async () => {
  const files = { "old.csv": "id,a\n,x\n", "new.csv": "id,a\n1,x\n,y\n" };
  expect((await keywise("diff old.csv new.csv --by id", files)).stderr).toContain(
    "new.csv, line 3: this key is blank, and matches a blank key of another file; --blank-keys apart",
  );
});

test("diff's table shows a change of spaces, and its totals a change of columns", async () => {
  const files = { "old.csv": "id,a\n1,x\n", "new.csv": "id,a,c\n1,x ,\n" };
  const { stdout, stderr } = await keywise("diff old.csv new.csv --by id --output table", files);
  expect(stdout).toContain('x    "x "');
  expect(stderr).toContain("0 added, 0 removed, 1 changed, and the columns differ");
});
