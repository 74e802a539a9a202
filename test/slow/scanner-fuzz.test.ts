// Damages well-formed files at random. A scanner must then agree with the reference or, if that refuses the
// file, refuse it too, naming a line. FUZZ_SEED repeats a run.

import { isUtf8 } from "node:buffer";
import fc from "fast-check";
import { expect, test } from "vitest";
import { bytesOf } from "../stream/harness.js";
import { checkAgreement, csvKeys, fieldKeys, jsonLineValues, lineKeys } from "../stream/reference.js";
import { csvFile, jsonArrayFile, jsonLinesFile, jsonPaths, lineFile } from "../stream/samples.js";

const SECONDS_EACH = 12;
const seed = Number(process.env.FUZZ_SEED ?? Date.now() % 2 ** 31);

const byte = fc.oneof(
  { arbitrary: fc.constantFrom(...Buffer.from('"",,\n\r\\{}[]: .-0eu\0')), weight: 5 },
  fc.nat(255),
);
const edit = fc.record({ at: fc.nat(), removed: fc.nat(2), added: fc.array(byte, { maxLength: 2 }) });

/** Leaves the first `kept` bytes alone. */
function damaged(files, kept = 0) {
  return fc.tuple(files, fc.array(edit, { minLength: 1, maxLength: 3 })).map(([file, edits]) =>
    edits.reduce((bytes, { at, removed, added }) => {
      const start = kept + (at % (bytes.length - kept + 1));
      return Buffer.concat([bytes.subarray(0, start), Buffer.from(added), bytes.subarray(start + removed)]);
    }, bytesOf(file)),
  );
}

function decode(bytes) {
  if (!isUtf8(bytes)) throw new SyntaxError("not UTF-8");
  return bytes.toString();
}

/** JSON.parse rounds what we keep exact, so it is no reference for these. */
const hasNoBigInteger = (bytes) => !/(?<![.\d])\d{16}/.test(bytes.toString("latin1").replace(/"(\\.|[^"\\])*"/g, ""));
const encoding = "utf-8";
const withPaths = (files) => fc.tuple(files.filter(hasNoBigInteger), jsonPaths);

const CASES = {
  lines: damaged(lineFile, 1).map((bytes) => [bytes, { format: "lines" }, lineKeys]),
  // csv-parse takes a zero byte after a quote for the end of the input.
  CSV: damaged(csvFile(1))
    .filter((bytes) => !bytes.includes('"\0'))
    .map((bytes) => [bytes, { encoding, delimiter: ",", noHeader: true }, () => csvKeys(decode(bytes))]),
  "JSON Lines records": damaged(jsonLinesFile)
    .filter(hasNoBigInteger)
    .map((bytes) => [bytes, { encoding, format: "jsonl" }, () => jsonLineValues(decode(bytes))]),
  "JSON Lines fields": withPaths(damaged(jsonLinesFile)).map(([bytes, by]) => [
    bytes,
    { encoding, format: "jsonl", by },
    () => fieldKeys(jsonLineValues(decode(bytes)), by),
  ]),
  "JSON array fields": withPaths(damaged(jsonArrayFile, 1)).map(([bytes, by]) => [
    bytes,
    { encoding, format: "json", by },
    () => fieldKeys(JSON.parse(decode(bytes)), by),
  ]),
};

test.for(Object.keys(CASES))("damaged %s", { timeout: 10_000 * SECONDS_EACH }, async (name) => {
  let accepted = 0;
  const property = fc.asyncProperty(CASES[name], fc.integer({ min: 1, max: 300 }), async (sample, size) => {
    const [bytes, options, reference] = sample;
    if (await checkAgreement(bytes, options, size, reference)) accepted++;
  });
  await fc.assert(property, { seed, numRuns: Number.MAX_SAFE_INTEGER, interruptAfterTimeLimit: 1000 * SECONDS_EACH });
  expect(accepted).toBeGreaterThan(20);
});
