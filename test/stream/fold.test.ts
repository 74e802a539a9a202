import fc from "fast-check";
import { expect, test } from "vitest";
import { Batch } from "../../src/engine/batch.js";
import { foldText } from "../../src/input/fold.js";
import { keyIn, pushValue } from "../../src/input/key-batch.js";
import { settingsFrom } from "../../src/input/settings.js";
import { KeyNormalizer } from "../../src/query/normalizer.js";
import { inChild } from "../support/child.js";

const text = fc.string({ unit: fc.constantFrom(..."@AZ[`az{ \t\r\x08\x0e\x7f", "É", "\u00a0"), maxLength: 10 });
// The bytes of 0x2020 and 0x20a0a0a0 look like capitals or spaces once they are zigzagged.
const scalar = fc.oneof(text, fc.constantFrom(16, 0x2020, 0x20a0a0a0, 1.5, null, true, 10n ** 20n));
const key = fc.oneof(
  text,
  fc.array(scalar, { maxLength: 3 }),
  fc.record({ B: scalar, a: scalar }, { noNullPrototype: true }),
);
const folds = fc.constantFrom(
  { ignoreCase: true },
  { trim: true },
  { ignoreCase: true, trim: true },
  { normalize: "nfkc" },
);

function folded(value, options) {
  if (typeof value === "string") return foldText(value, options);
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((element) => folded(element, options));
  return { B: folded(value.B, options), a: folded(value.a, options) };
}

function expectFolded(keys, options) {
  const batch = new Batch();
  for (const value of keys) pushValue(batch, value);
  batch.amounts.fill(7);
  const result = KeyNormalizer.for(settingsFrom(options)).fold(batch);
  expect(keys.map((_, i) => [keyIn(result, i), result.amounts[i]])).toEqual(
    keys.map((value) => [folded(value, options), 7]),
  );
}

test("folding a batch's bytes folds each string in its keys, and keeps its amounts", () => {
  fc.assert(fc.property(fc.array(key, { maxLength: 3 }), folds, expectFolded), { seed: 5, numRuns: 2000 });
});

test("the same holds for full batches, for text that spans vectors, and for keys that make the memory grow", () => {
  const long = fc
    .tuple(text, fc.nat(40), text)
    .map(([front, length, back]) => front + "Ab".repeat(20).slice(0, length) + back);
  const huge = fc.constantFrom(100_000, 300_000).map((length) => ` ${"X".repeat(length)} `);
  const item = fc.oneof({ arbitrary: long, weight: 99 }, { arbitrary: fc.tuple(long, long), weight: 99 }, huge);
  fc.assert(fc.property(fc.array(item, { minLength: 255, maxLength: 256 }), folds, expectFolded), {
    seed: 5,
    numRuns: 30,
  });
});

test("keys are folded even if the runtime refuses the module a memory", () => {
  const counted = inChild(async ({ importStream }) => {
    const { countStream } = await importStream();
    const { Instance } = WebAssembly;
    let refusals = 0;
    WebAssembly.Instance = new Proxy(Instance, {
      construct(_, [module, imports]) {
        if (WebAssembly.Module.imports(module).length > 0) return new Instance(module, imports);
        refusals++;
        throw new RangeError("out of memory");
      },
    });
    return [[...(await countStream([Buffer.from("Rome\n rome\nOslo\n")], { ignoreCase: true, trim: true }))], refusals];
  });
  expect(counted).toEqual([
    [
      ["Rome", 2],
      ["Oslo", 1],
    ],
    1,
  ]);
});

test("an ASCII key as long as the longest record is folded, though it could not be encoded again", () => {
  const batch = new Batch();
  const length = 2 ** 26 + 1;
  batch.reserve(length);
  batch.bytes.fill(0x41, 0, length);
  batch.commit(length);
  const { bytes, end } = KeyNormalizer.for(settingsFrom({ ignoreCase: true })).fold(batch);
  expect(Buffer.alloc(length, "a").equals(bytes.subarray(0, end))).toBe(true);
});

test("a batch that folding does not change is given back", () => {
  const batch = new Batch();
  for (const value of ["a", ["b", 0x20a0a0a0], "c d"]) pushValue(batch, value);
  expect(KeyNormalizer.for(settingsFrom({ ignoreCase: true, trim: true })).fold(batch)).toBe(batch);
});
