import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, test } from "vitest";
import { printed, shell, TINY_CLI } from "./shell.js";

const oneLine = (words) => ({
  status: 1,
  stdout: "",
  stderr: expect.stringMatching(new RegExp(`^keywise: .*${words}.*\n$`)),
});

test.for(["count", "unique", "unique --keep last", "filter --in n"])("%s reports a full temporary disk", (command) => {
  const line = `seq 90000 > n; mkdir t; ulimit -f 64; tiny ${command} n --memory 4K --temp-dir t > /dev/null; status=$?; ls -A t; exit $status`;
  expect(shell(line)).toEqual(oneLine("cannot write a temporary file in t: file too large"));
});

test.for(["process.exit(7)", 'throw new Error("no luck")'])("a worker that dies by %s is reported", (death) => {
  const preload = `const threads = require("node:worker_threads");
    if (!threads.isMainThread) threads.parentPort.postMessage = () => { ${death} };`;
  const line = `yes a | head -n 90000 > n; "$NODE" -r ./die.cjs "$TINY_CLI" count n --threads 2`;
  expect(shell(line, { "die.cjs": preload })).toEqual(oneLine("a worker thread died"));
});

test.for([
  "unique --keep last",
  "unique --memory 4K -o out",
  "unique --keep none --memory 4K",
  "filter --in m --memory 4K",
])("%s notices an input that changes between two readings", (command) => {
  // Two lines swap places when the file is next opened after it has been read to its end.
  const preload = `const fs = require("node:fs"), { openSync, readSync } = fs;
      let descriptor, isRead;
      fs.readSync = (...args) => { const length = readSync(...args); isRead ||= args[0] === descriptor && length === 0; return length; };
      fs.openSync = (path, ...rest) => {
        if (path === "n" && isRead) fs.writeSync(openSync("n", "r+"), "2\\n1\\n");
        const opened = openSync(path, ...rest);
        descriptor = path === "n" ? opened : opened === descriptor ? undefined : descriptor;
        return opened;
      };
      require("node:module").syncBuiltinESMExports();`;
  const line = `seq 9000 > n; cp n m; "$NODE" -r ./change.cjs "$TINY_CLI" ${command} n`;
  expect(shell(line, { "change.cjs": preload })).toEqual(oneLine("n changed between"));
});

test("unique reads a growing file only once, however small the budget", () => {
  const preload = `const fs = require("node:fs"), { readSync } = fs;
    let appended = 0;
    fs.readSync = (...args) => {
      const length = readSync(...args);
      if (fs.fstatSync(args[0]).ino === fs.statSync("n").ino && appended++ === 0) fs.appendFileSync("n", "1\\n0\\n");
      return length;
    };
    require("node:module").syncBuiltinESMExports();`;
  const line = `seq 9000 > n; "$NODE" -r ./grow.cjs "$TINY_CLI" unique --memory 4K n > out && wc -l < out && tail -n 1 out`;
  expect(shell(line, { "grow.cjs": preload })).toEqual(printed("9001\n0\n"));
});

test.for([
  ["once the budget is full", "isSpilling", "9001\n0\n"],
  ["between the two readings", 'isSpilling && path === "n"', "9000\n9000\n"],
])("unique takes a log that gets one more line %s", ([, moment, stdout]) => {
  const preload = `const fs = require("node:fs"), { openSync } = fs;
    let isSpilling, appended = 0;
    fs.openSync = (path, ...rest) => {
      if (${moment} && appended++ === 0) fs.appendFileSync("n", "0\\n");
      isSpilling ||= /keywise-/.test(path);
      return openSync(path, ...rest);
    };
    require("node:module").syncBuiltinESMExports();`;
  const line = `seq 9000 > n; "$NODE" -r ./grow.cjs "$TINY_CLI" unique --memory 4K n --threads 1 > out && wc -l < out && tail -n 1 out`;
  expect(shell(line, { "grow.cjs": preload })).toEqual(printed(stdout));
});

test.for([52, 300])("the keys of whole rows do not carry %i long column names to disk", (width) => {
  const row = (cell) => `${Array.from({ length: width }, (_, column) => cell(column))}\n`;
  const rows = Array.from({ length: 300 }, (_, i) => row((column) => (column === 0 ? i : 1)));
  const files = { "w.csv": row((column) => `${column}`.padEnd(80, "x")) + rows.join("") };
  // In blocks of 1,024 bytes: a key with its names would take 40 times its row.
  const line = `ulimit -f ${2 * width}; tiny count w.csv --memory 4K | wc -l`;
  expect(shell(line, files)).toEqual(printed("301\n"));
});

test("a small file starts no thread and touches no disk", () => {
  const refuse = `require("node:worker_threads").Worker = undefined; require("node:module").syncBuiltinESMExports();`;
  const line = `seq 3 > n; for command in count unique; do TMPDIR=nowhere "$NODE" -r ./refuse.cjs "$CLI" $command n --memory 64M; done`;
  expect(shell(line, { "refuse.cjs": refuse })).toEqual(printed("1\t1\n1\t2\n1\t3\n1\n2\n3\n"));
});

test.runIf(process.platform === "linux")(
  "until the budget it writes as it reads, and its files are private and nameless",
  async () => {
    const child = spawn(process.execPath, [TINY_CLI, "unique", "--memory", "4K"]);
    child.stdin.write("first\n");
    expect(String((await once(child.stdout, "data"))[0])).toBe("first\n");
    child.stdout.resume();
    await new Promise((resolve) =>
      child.stdin.write(Array.from({ length: 300_000 }, (_, i) => `${i}\n`).join(""), resolve),
    );
    const { stdout } = shell(
      `for fd in /proc/${child.pid}/fd/*; do readlink $fd | grep -q keywise- && stat -L -c '%a %h' $fd; done | sort -u`,
    );
    child.kill("SIGKILL");
    expect(stdout).toBe("600 0\n");
  },
);

test.runIf(process.platform === "linux").for([
  ["n.gz", "writing"],
  ["n", "reading again"],
])("the bar names each phase of %s, and the summary tells of the disk", ([input, lastPhase]) => {
  const preload = "let now = 0; performance.now = () => (now += 1000);";
  const line = `seq 90000 > n; gzip -k n; TERM=xterm script -qec '"$NODE" -r ./clock.cjs "$TINY_CLI" unique ${input} --not-in n2 --memory 4K -o out' /dev/null`;
  const { stdout } = shell(line, { "clock.cjs": preload, n2: "1\n" });
  expect(stdout.slice(stdout.lastIndexOf(", keys on disk"))).toContain(`, ${lastPhase}`);
  expect(stdout).toMatch(/, n2.*% of.*, keys on disk.*89,999 records, .* 1 left out in .* s, using \d+ MB of disk/s);
});
