import { deepStrictEqual, notDeepStrictEqual } from "node:assert";
import { Counter, frozenset, HashMap, HashSet, SeenSet } from "keywise";
import { expect, test } from "vitest";

test.for([
  ["HashMap", (items) => new HashMap(items.map((item) => [[item], { item }]))],
  ["HashSet", (items) => new HashSet(items)],
  ["Counter", (items) => new Counter(items)],
  ["frozenset", (items) => frozenset(items)],
  ["map of sets", (items) => [new HashMap([["a", new HashSet(items)]])]],
])("deepStrictEqual sees what a %s holds", ([, make]) => {
  expect(() => deepStrictEqual(make([1, 2]), make([2, 1]))).not.toThrow();
  expect(() => deepStrictEqual(make([1, 2]), make([1, 3]))).toThrow();
  expect(() => deepStrictEqual(make([1]), make([]))).toThrow();
});

test("two SeenSets are equal only with the same keys and times", () => {
  const seen = (key, time) => SeenSet.fromEntries([[key, time]], { time: "at" });
  deepStrictEqual(seen("a", 1), seen("a", 1));
  for (const other of [seen("b", 1), seen("a", 2)]) notDeepStrictEqual(seen("a", 1), other);
});
