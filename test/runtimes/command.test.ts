// The command on each runtime, where it meets the system: pipes, terminals and files.

import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { installed, NODES, useProject } from "./project.js";

const LINES = Array.from({ length: 60_000 }, (_, i) => `${"x".repeat(i % 5000 ? 0 : 9000)}${i}\n`).join("");
/** Runs the rest of the line with O_NONBLOCK set on its output. */
const NON_BLOCKING = "perl -MFcntl -e 'fcntl(STDOUT, F_SETFL, O_NONBLOCK) or die; exec @ARGV'";
const SLOW_READER = "perl -e 'while (sysread(STDIN, $_, 3000)) { print; select(undef, undef, undef, 0.002) }'";

const CLI = "node_modules/keywise/dist/cli.js";

const folder = useProject();
const LARGE_RUNS = ["count many.txt --memory 64M", "unique many.txt --memory 64M", "count few.txt"];
let plainSums: string;
beforeAll(() => {
  writeFileSync(join(folder, "lines.txt"), LINES);
  writeFileSync(join(folder, "few.txt"), `${"a".repeat(350)}\nb\n`.repeat(800_000));
  const sums = LARGE_RUNS.map((run) => `node ${CLI} ${run} --memory 1G --threads 1 | cksum`);
  plainSums = shell(
    ["(seq -f %0300.0f 300000; seq -f %0300.0f 290000 300000) > many.txt", ...sums].join(" && "),
  ).stdout;
});

function shell(line) {
  const settings = { cwd: folder, encoding: "utf8", maxBuffer: 4 * LINES.length };
  const { status, stdout, stderr } = spawnSync("bash", ["-c", `set -o pipefail; ${line}`], settings);
  return { status, stdout, stderr };
}

const printed = (stdout) => ({ status: 0, stdout, stderr: "" });

describe.each([
  ...NODES.map((node) => [...node, ""]),
  ["Bun", installed(".bin/bun"), "--no-install"],
  ["Deno", installed(".bin/deno"), "run --cached-only --allow-read --allow-env --allow-write --allow-sys --allow-net"],
])("%s", (_name, path, flags) => {
  const keywise = `"${path}" ${flags} ${CLI}`;

  test("writes each byte once to a non-blocking pipe with a slow reader", () => {
    const line = `${NON_BLOCKING} ${keywise} unique lines.txt | ${SLOW_READER} | cmp - lines.txt`;
    expect(shell(line)).toEqual(printed(""));
  });

  test("writes each byte once to a non-blocking socket", () => {
    // Node gives a child process sockets.
    const { status, stdout } = shell(`${NON_BLOCKING} ${keywise} unique lines.txt`);
    expect([status, stdout === LINES]).toEqual([0, true]);
  });

  test("stops quietly when its reader has had enough", () => {
    expect(shell(`${keywise} unique lines.txt | head -c 3`)).toEqual(printed("xxx"));
  });

  test("reads gzip members from a pipe", () => {
    const members = "echo a | gzip; echo a | gzip; head -c 512 /dev/zero; echo a | gzip";
    expect(shell(`(${members}) | ${keywise} count`)).toEqual(printed("3\ta\n"));
  });

  test("writes the same past its budget, and with any threads", () => {
    const sums = LARGE_RUNS.map((run) => `${keywise} ${run} | cksum`);
    expect(shell(sums.join(" && "))).toEqual(printed(plainSums));
  });

  test("remembers keys between runs, and refuses a second run meanwhile", () => {
    const run = `${keywise} unique --seen seen.kw -q`;
    const meanwhile = `(echo c; sleep 0.1; until test -s live; do sleep 0.1; done; ${run} /dev/null 2> refusal; echo b) | ${run} > live`;
    const line = `rm -f seen.kw live; echo a | ${run} -o out && ${meanwhile}; printf 'a\\nb\\nd\\n' | ${run} && cat out live refusal`;
    expect(shell(line)).toEqual(
      printed("d\na\nc\nb\nkeywise: another run is using seen.kw; try again when it has ended\n"),
    );
  });

  test.for(["--seen kept/", "-o kept/."])("refuses %s, and leaves the file", (flag) => {
    const { stdout, stderr } = shell(`echo old > kept; echo a | ${keywise} unique ${flag}; cat kept`);
    expect([stdout, stderr]).toEqual(["old\n", expect.stringMatching(/^keywise: cannot .* kept\//)]);
  });

  test("refuses an input that is also the output", () => {
    const { status, stderr } = shell(`echo a > same.txt; ${keywise} unique same.txt >> same.txt`);
    expect([status, stderr]).toEqual([1, "keywise: same.txt is also the output; write to another file\n"]);
  });

  test.runIf(process.platform === "linux")("writes to a terminal", () => {
    const { status, stdout } = shell(`echo word > word.txt; script -qec '${keywise} count word.txt' /dev/null`);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/word.*1 record, 1 distinct/s)]);
  });
});

test.for(NODES.slice(1))("a run on %s and one on this Node refuse each other", ([, path]) => {
  for (const [first, second] of [
    [path, process.execPath],
    [process.execPath, path],
  ].map((nodes) => nodes.map((node) => `"${node}" ${CLI} unique --seen shared.kw -q`))) {
    const meanwhile = `echo a; until test -s live; do sleep 0.05; done; ${second} /dev/null`;
    expect(shell(`rm -f shared.kw live; (${meanwhile}) | ${first} > live`).stderr).toContain("another run is using");
  }
});
