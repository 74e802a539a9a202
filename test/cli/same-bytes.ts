// Random files, and the check that a command gives the same bytes under any --memory and --threads.

import fs from "node:fs";
import { Worker } from "node:worker_threads";
import { expect, vi } from "vitest";
import { randomBelow, range, SEED } from "../support/keys.js";
import { execute, inFolder } from "./in-process.js";

/** Counts the temporary files that are opened, the ranges that workers vouch for, and the most records in one. */
const spied = { files: 0, digests: 0, longestRange: 0 };
const { openSync } = fs;
const { emit } = Worker.prototype;
vi.spyOn(fs, "openSync").mockImplementation((path, ...rest) => {
  if (/\.keywise-/.test(path)) spied.files++;
  return openSync(path, ...rest);
});
vi.spyOn(Worker.prototype, "emit").mockImplementation(function (name, result) {
  if (name === "message" && result && !result.hasOwnShapes) spied.digests++;
  if (name === "message" && result) spied.longestRange = Math.max(spied.longestRange, result.records);
  return emit.call(this, name, result);
});

export function generator(seed) {
  const below = randomBelow(SEED + seed);
  const pick = (...choices) => choices[below(choices.length)];
  const word = (pool) => {
    // One key makes up half the input.
    const n = below(2) === 0 ? 7 : below(pool);
    return n % 701 === 5 ? `${n}`.repeat(15_000) : pick(`k${n}`, `k${n}`, `k${n}`, `K${n}`, `é${n % 50}`, `${n}`);
  };
  const ODD_CSV = [
    '"a\n1,b,c\n2,d",e,f',
    '"two\r\nlines",x,y',
    '5" nail,x,y',
    ",,",
    "",
    "a,b,c,d",
    "k,v,w",
    "k,1,2",
    '"x\n\n\ny",1,2',
  ];
  const formats = {
    csv: (pool) => ["k,v,w", () => `${word(pool)},${below(3)},"${below(2)}"`, ODD_CSV, ['"open"x,1,2', "short"]],
    txt: (pool) => [
      undefined,
      () => `${word(pool)}${pick("", "", ",a")}`,
      ["", 'a,"b', 'c",d', "\ufeffa", '5" nail'],
      [],
    ],
    jsonl: (pool) => [
      undefined,
      () => pick(`{"k":"${word(pool)}","v":${below(3)}}`, `{"v":${below(3)}.0,"k":${below(pool)}}`),
      ['{"v":1}', "", '{"k":{"b":1,"a":[2]},"v":null}', '{"k":0.12345678901234567891,"v":1}'],
      ['{"k":', "nope"],
    ],
  };
  const text = (format, { pool, length, oddity, errors = 0 }) => {
    const [header, line, odd, broken] = formats[format === "json" ? "jsonl" : format](pool);
    const lines = range(length, () => (below(oddity) === 0 ? pick(...odd) : line()));
    for (let i = 0; i < errors && broken.length > 0; i++) lines[below(length)] = pick(...broken);
    if (format === "json") return `[\n ${lines.filter(Boolean).join(",\n ")}\n]`;
    const end = pick("\n", "\r\n");
    return (header === undefined ? lines : [header, ...lines]).join(end) + pick(end, "");
  };
  return { below, pick, text };
}

/** Runs `command` with each of the flags in place of KEYWISE, and tells what the second run did beyond the first. */
export async function expectSame(command, files, plainFlags, flags) {
  const runWith = (own) =>
    inFolder(files, async () => {
      let result = {};
      for (const step of command.replace("KEYWISE", `tiny ${own}`).split(";")) {
        Object.assign(spied, { files: 0, digests: 0, longestRange: 0 });
        result = step.trim() && (await execute(step, "latin1"));
      }
      const { status, stdout, stderr } = result;
      const output = status === 1 ? "" : stdout + (fs.existsSync("s.kw") ? fs.readFileSync("s.kw", "latin1") : "");
      // A pipe is named by its descriptor.
      return { ...spied, result: { command, status, stderr: stderr.replace(/fd\/\d+/g, "fd"), output } };
    });
  const [plain, other] = [await runWith(plainFlags), await runWith(flags)];
  expect(other.result).toEqual(plain.result);
  const { digests, longestRange } = other;
  return { files: other.files - plain.files, digests, longestRange, status: plain.result.status };
}

/** The results of `length` calls, one after another. */
export async function inTurn(length, call) {
  const results = [];
  for (let i = 0; i < length; i++) results.push(await call(i));
  return results;
}
