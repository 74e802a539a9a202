import fc from "fast-check";
import { test } from "vitest";
import { bytesOf, everySize } from "./harness.js";
import { checkAgreement, csvKeys, fieldKeys, jsonLineValues, lineKeys } from "./reference.js";
import { csvFile, jsonArrayFile, jsonLinesFile, jsonPaths, lineFile } from "./samples.js";

/** Enough copies to fill several batches. */
const COPIES = 300;
const csv = { format: "csv", delimiter: ",", noHeader: true };

const CASES = {
  lines: lineFile.map((file) => [file, { format: "lines" }, lineKeys]),
  "CSV rows": csvFile(1).map((file) => [file, csv, (bytes) => csvKeys(`${bytes}`)]),
  "CSV columns": csvFile(3).map((file) => [
    file,
    { ...csv, by: [3, 1] },
    (bytes) => csvKeys(`${bytes}`).map((row) => [row[2], row[0]]),
  ]),
  "JSON Lines records": jsonLinesFile.map((file) => [file, { format: "jsonl" }, (bytes) => jsonLineValues(`${bytes}`)]),
  "JSON Lines fields": fc
    .tuple(jsonLinesFile, jsonPaths)
    .map(([file, by]) => [file, { format: "jsonl", by }, (bytes) => fieldKeys(jsonLineValues(`${bytes}`), by)]),
  "JSON array fields": fc
    .tuple(jsonArrayFile, jsonPaths)
    .map(([file, by]) => [file, { by }, (bytes) => fieldKeys(JSON.parse(`${bytes}`), by)]),
};

function check(cases, numRuns, predicate) {
  return fc.assert(fc.asyncProperty(cases, predicate), { seed: 5, numRuns });
}

for (const [name, cases] of Object.entries(CASES)) {
  test(`${name} agree with the reference at every chunk size`, () =>
    check(cases, 6, async ([file, options, reference]) => {
      for (const size of everySize(file)) await checkAgreement(bytesOf(file), options, size, reference);
    }));

  test(`${name} agree with the reference in many spellings`, () =>
    check(cases, 120, ([file, options, reference]) =>
      checkAgreement(bytesOf(file), options, 61, reference).then(() => {}),
    ));

  test(`${name} agree with the reference across batches`, () =>
    check(cases, 6, async ([file, options, reference]) => {
      const large = name.includes("array")
        ? Buffer.from(`[${new Array(COPIES).fill(file.trim().slice(1, -1) || "0")}]`)
        : Buffer.concat(new Array(COPIES).fill([bytesOf(file), Buffer.from("\n")]).flat());
      await checkAgreement(large, options, 50_000, reference);
    }));
}
