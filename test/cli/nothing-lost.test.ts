// --seen and -o, with real processes.

import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Counter, HashSet } from "keywise";
import { deserialize, serialize } from "keywise/snapshot";
import { expect, onTestFinished, test } from "vitest";
import { scratchFolder } from "../support/install.js";
import { range } from "../support/keys.js";
import { execute, inFolder as inProcess } from "./in-process.js";
import { CLI, printed, shell } from "./shell.js";

const FILES = {
  "1.csv": "id,city\n1,Oslo\n2,Rome\n2,Bern\n",
  "2.csv": "city,id\nParis,2\nOslo,3\nBern,3\n",
  "1.jsonl": '{"id":1}\n{"x":1}\n',
  "program.kw": serialize(new HashSet([1, "2"])),
  "counter.kw": serialize(new Counter("a")),
  "items.kw": serialize(new HashSet([{ id: 1 }], { by: "id" })),
};
FILES.before = await inProcess(FILES, () =>
  execute("keywise unique 1.csv --by id --seen s.kw").then(() => readFileSync("s.kw")),
);
/** As after a first run. */
const FIRST = "cp before s.kw;";
const SAME = "cmp s.kw before";
const hidden = "ls -A | grep '^\\.'; true";

test.for([
  [
    `${FIRST} keywise unique 2.csv --by id --seen s.kw; keywise unique 2.csv --by id --seen s.kw`,
    "city,id\nOslo,3\ncity,id\n",
  ],
  [`${FIRST} keywise unique 1.csv --by id --seen s.kw -o out; cat out; ${SAME}`, "id,city\n"],
  [
    `${FIRST} printf '2\\n7\\n' | keywise unique --seen s.kw; keywise unique --by id --seen s.kw <<< $'id\\n7\\n8'`,
    "7\nid\n8\n",
  ],
  [
    "for keep in none last; do keywise unique 1.csv --by id --seen s.kw -q --keep $keep; done",
    "id,city\n1,Oslo\nid,city\n2,Bern\n",
  ],
  [
    "for list in '--not-in -' ''; do keywise unique 1.csv --by id --seen s.kw -q $list <<< 1; done",
    "id,city\n2,Rome\nid,city\n1,Oslo\n",
  ],
  ["for word in Ab aB; do keywise unique -i --seen s.kw -q <<< $word; done", "Ab\n"],
  ["for run in 1 2; do keywise unique 1.jsonl --by id --seen s.kw -q; done", '{"id":1}\n{"x":1}\n{"x":1}\n'],
  ["keywise unique --seen s.kw -q; keywise unique -i --seen s.kw <<< a; keywise unique -i --seen s.kw <<< A", "a\n"],
  ["for run in 1 2; do keywise unique --by id --seen program.kw <<< $'id\\n1\\n2\\n3'; done", "id\n3\nid\n"],
  [`${FIRST} keywise unique 2.csv --by id --seen s.kw --not-in s.kw`, "city,id\nOslo,3\n"],
  [
    `${FIRST} chmod 640 s.kw; ln -s s.kw link; keywise unique 2.csv --by id --seen link -o /dev/null; stat -c '%a %F' s.kw link; ${hidden}`,
    "640 regular file\n777 symbolic link\n",
  ],
  [
    "chmod 604 1.csv; keywise unique 1.csv --by id -o 1.csv; cat 1.csv; stat -c %a 1.csv",
    "id,city\n1,Oslo\n2,Rome\n604\n",
  ],
  [
    "mkdir d; ln -s d/new link; umask 027; keywise count 1.csv --by id -o link; stat -c %a d/new; cat link",
    "640\nid,count\n2,2\n1,1\n",
  ],
  ["mkdir -p d/e; ln -s d/e e; ln -s e/../new link; keywise unique -o link <<< a; cat d/new", "a\n"],
  [
    "mkfifo pipe; cat pipe & keywise unique -o pipe <<< a; wait; stat -c %F pipe /dev/null",
    "a\nfifo\ncharacter special file\n",
  ],
  [
    "echo a > out; keywise unique -o /dev/stdout <<< b >> out; keywise unique -o /dev/fd/3 <<< c 3>> out; cat out",
    "a\nb\nc\n",
  ],
])("%s", ([line, stdout]) => {
  expect(shell(line, FILES)).toEqual(printed(stdout));
});

test("a missing file starts empty, with a note, and then holds the written keys", () => {
  const { stdout, stderr } = shell("keywise unique 1.csv --by id --seen s.kw > out; base64 s.kw", FILES);
  expect(stderr).toBe("keywise: s.kw is not there yet, so no key has been seen\n");
  expect([...deserialize(Buffer.from(stdout, "base64"))]).toEqual([{ id: "1" }, { id: "2" }]);
});

test("fields match by position, with a note if their names differ", () => {
  expect(shell(`${FIRST} keywise unique --by no --seen s.kw <<< $'no\\n2\\n3'`, FILES)).toEqual({
    status: 0,
    stdout: "no\n3\n",
    stderr: "keywise: fields match by position, and s.kw has id where this run has no; check --by\n",
  });
});

test.for([
  ["id", ["1"], ["2"]],
  ["id", [{ ID: "1" }], [{ ID: "2" }]],
  ["id,city", [["1", "Oslo"]], ["Rome", "Bern"].map((city) => ["2", city])],
])("--by %s adds keys to a program's set in the form of its own", ([by, own, added]) => {
  const files = { ...FILES, "s.kw": serialize(new HashSet(own)) };
  const { stdout } = shell(`keywise unique 1.csv --by ${by} --seen s.kw > out; base64 s.kw`, files);
  expect([...deserialize(Buffer.from(stdout, "base64"))]).toEqual([...own, ...added]);
});

test.for([
  ["cp 1.csv s.kw", "2.csv --by id", "s.kw: this is not a snapshot"],
  [": > s.kw", "2.csv --by id", "s.kw: this is empty"],
  ["cp counter.kw s.kw", "2.csv --by id", "is a snapshot of a counter"],
  ["cp items.kw s.kw", "2.csv --by id", "holds whole items"],
  ["gzip < before > s.kw", "2.csv --by id", "is compressed"],
  ["head -c -1 before > s.kw", "2.csv --by id", "cut off"],
  [":", "2.csv --by id,city", "the keys of s.kw are 1 CSV field (id)"],
  [":", "1.jsonl --by id", "but this run's are 1 JSON field"],
  [":", "2.csv --by id -i", "give the same flags"],
  [":", "s.kw", "this is a keywise snapshot"],
  [":", "2.csv --by id -o s.kw", "-o and --seen name the same file"],
  [":", "2.csv --by id >> s.kw", "s.kw is also the output"],
  [":", "2.csv --by id > /dev/full", "no space left on device"],
  [":", "2.csv --by id -o /dev/full", "no space left on device"],
  [":", "2.csv --by id -o out/.", "cannot write out/."],
  [":", "2.csv --by id -o out/", "cannot write out/"],
  ["ln -s out/ link", "2.csv --by id -o link", "cannot write link"],
  [":", "2.csv --by id -o nowhere/out", "cannot write nowhere/out"],
  [":", "--by id -o out < <(seq 50000 | sed 1s/1/id/; echo '\"')", "never closed"],
  ["ulimit -f 100", "--by id -o out < <(seq 50000 | sed 1s/1/id/)", "file too large"],
  ["ulimit -f 100", "--by id -o /dev/null < <(seq 50000 | sed 1s/1/id/)", "cannot write s.kw: file too large"],
])("after %s, unique %s fails and changes nothing", ([setUp, flags, message]) => {
  const line = `${FIRST} echo old > out; ${setUp}; cp s.kw before; keywise unique --seen s.kw ${flags} || cat out; ${SAME}; ${hidden}`;
  const { stdout, stderr } = shell(line, FILES);
  expect([stdout, stderr]).toEqual(["old\n", expect.stringMatching(/^keywise: .*\n$/)]);
  expect(stderr).toContain(message);
});

test("after a closed pipe the file is unchanged, and a note says so", () => {
  expect(shell(`${FIRST} seq 200000 > n; keywise unique n --seen s.kw | head -1; ${SAME}`, FILES)).toEqual({
    status: 0,
    stdout: "3\n",
    stderr: "keywise: the output was closed before its end, so s.kw is unchanged\n",
  });
});

test("a run that the lock cannot reach is noticed, and its keys are kept", () => {
  const input = "<(echo 5; seq 6 90000; cp program.kw new; mv new s.kw)";
  const { status, stdout, stderr } = shell(
    `${FIRST} keywise unique ${input} --seen s.kw -o out || cmp s.kw program.kw; ls out`,
    FILES,
  );
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toContain("s.kw changed");
});

function inFolder() {
  const cwd = scratchFolder();
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const start = (args, flags = []) => {
    const child = spawn(process.execPath, [...flags, CLI, "unique", "--seen", "s.kw", "-q", ...args], { cwd });
    let stderr = "";
    child.stderr.on("data", (text) => {
      stderr += text;
    });
    return Object.assign(child, { ended: once(child, "close").then(([status]) => ({ status, stderr })) });
  };
  return { start, path: (name) => join(cwd, name), names: () => readdirSync(cwd).sort() };
}

test.for(["SIGKILL", "SIGINT"])(
  "a second run is refused, but one that %s ended blocks none and leaves nothing",
  async (signal) => {
    const { start, names } = inFolder();
    const first = start([]);
    first.stdin.write("a\n");
    await once(first.stdout, "data");
    const second = await start(["/dev/null", "-o", "out"]).ended;
    expect(second).toEqual({ status: 1, stderr: "keywise: another run is using s.kw; try again when it has ended\n" });
    first.kill(signal);
    await first.ended;
    expect(names()).toEqual([]);
    expect(await start(["/dev/null"]).ended).toEqual({ status: 0, stderr: "" });
  },
);

/** Kills the process just before its nth call that changes a file. */
const KILL_AT_NTH_CALL = `
  const fs = require("node:fs");
  let left = Number(fs.readFileSync("nth", "utf8"));
  for (const name of ["writeSync", "fsyncSync", "fchmodSync", "ftruncateSync", "renameSync", "unlinkSync"]) {
    const real = fs[name];
    fs[name] = (...args) => (--left === 0 && process.kill(process.pid, "SIGKILL"), real(...args));
  }
  require("node:module").syncBuiltinESMExports();`;

test("kill -9 at every step leaves each file old or new, and no key seen that was not delivered", async () => {
  const { start, path } = inFolder();
  const lines = range(30_000, (i) => `line ${i}`);
  const old = serialize(new HashSet(lines.slice(0, 5000)));
  writeFileSync(path("in.txt"), `${lines.join("\n")}\n`);
  writeFileSync(path("kill.cjs"), KILL_AT_NTH_CALL);
  const states = [];
  for (let nth = 1, status = null; status === null; nth++) {
    writeFileSync(path("nth"), `${nth}`);
    writeFileSync(path("s.kw"), old, { mode: 0o640 });
    writeFileSync(path("out"), "old", { mode: 0o604 });
    ({ status } = await start(["in.txt", "-o", "out"], ["-r", "./kill.cjs"]).ended);
    const output = readFileSync(path("out"), "utf8");
    const seen = [...deserialize(readFileSync(path("s.kw")))];
    expect(["old", `${lines.slice(5000).join("\n")}\n`].includes(output)).toBe(true);
    expect([lines.slice(0, 5000).join(), lines.join()].includes(seen.join())).toBe(true);
    expect(["s.kw", "out"].map((name) => statSync(path(name)).mode & 0o777)).toEqual([0o640, 0o604]);
    states.push(`${output === "old" ? "old" : "new"} output, ${seen.length === 5000 ? "old" : "new"} keys`);
  }
  expect(states.length).toBeGreaterThan(15);
  expect([...new Set(states)]).toEqual(["old output, old keys", "new output, old keys", "new output, new keys"]);
});

test.for(["s.kw/", "s.kw/."])("--seen %s is refused, and the file keeps its keys", (path) => {
  const { stdout, stderr } = shell(
    `${FIRST} keywise unique 2.csv --by id --seen ${path} || ${SAME} && echo same`,
    FILES,
  );
  expect([stdout, stderr]).toEqual(["same\n", expect.stringMatching(/^keywise: cannot (read|write) s\.kw\/.*\n$/)]);
});

/** Runs `unique log -o log --seen s.kw` with code of the test's before the nth call of a function of node:fs. */
function disturbed(name, nth, code) {
  const preload = `
    const fs = require("node:fs"), real = fs.${name};
    let calls = 0;
    fs.${name} = (...args) => { if (++calls === ${nth}) { ${code} } return real(...args); };`;
  const run = `"$NODE" -r ./preload.cjs "$CLI" unique log -o log --seen s.kw -q; echo $?; cat log; ls -A`;
  const { stdout, stderr } = shell(`(${run}) 2> >(grep keywise: >&2) | xargs`, {
    log: "a\na\n",
    "preload.cjs": preload,
  });
  return [stdout.trim(), stderr];
}

test("a file that is appended to while it is rewritten is left as it is", () => {
  expect(disturbed("fsyncSync", 2, 'fs.appendFileSync("log", "b\\n")')).toEqual([
    "1 a a b log preload.cjs",
    "keywise: log has changed since it was read, so it is left as it is\n",
  ]);
});

test.for([
  ["SIGTERM", "ftruncateSync", 1, 143],
  ["SIGHUP", "fsyncSync", 2, 129],
])("%s before %s leaves the old files, and ends the process", ([signal, name, nth, status]) => {
  expect(disturbed(name, nth, `process.kill(process.pid, "${signal}")`)).toEqual([`${status} a a log preload.cjs`, ""]);
});

test.for([
  [3, "1 a log preload.cjs", "log was written, but then: cannot sync the folder of log: broken; s.kw is unchanged"],
  [4, "1 a log preload.cjs s.kw", "log and s.kw were both written, but then: cannot sync the folder of s.kw"],
])("if sync %i fails, the message says what was written", ([nth, state, message]) => {
  expect(disturbed("fsyncSync", nth, 'throw new Error("broken")')).toEqual([state, expect.stringContaining(message)]);
});

test("paths of descriptors work on the sockets that spawn gives", () => {
  const args = [CLI, "count", "/dev/stdin", "-o", "/dev/fd/1"];
  expect(spawnSync(process.execPath, args, { input: "a\na\n", encoding: "utf8" })).toMatchObject(printed("2\ta\n"));
});
