// A single key takes ways of its own, by its length and by the keys before it. Each must agree with a batch.

import { Counter, countBy, HashMap, HashSet } from "keywise";
import { expect, test } from "vitest";
import { range } from "../support/keys.js";

/** More than any form needs to get generated code. */
const BUSY = 600;

test("a lookup tells apart keys that differ in one byte, at every length that travels as words and beyond", () => {
  const changed = (length, at) => `${"a".repeat(at)}b${"a".repeat(length - at - 1)}`;
  const texts = range(36, (length) => ["a".repeat(length), ...range(length, (at) => changed(length, at))]).flat();
  const counts = countBy(texts.filter((_, i) => i % 2 === 0));
  for (const [i, text] of texts.entries()) {
    // It leaves bytes behind, beyond the end of the next key.
    expect(counts.has("z".repeat(40))).toBe(false);
    expect([text, counts.has(text)]).toEqual([text, i % 2 === 0]);
  }
});

test("a -0 that follows a lookup with 0 is kept", () => {
  const counter = new Counter();
  for (let i = 0; i < BUSY; i++) counter.has([0, "a"]);
  counter.add([-0, "a"]);
  expect([...counter.keys()]).toEqual([[-0, "a"]]);
});

test("a new collection takes any first key, whatever form was last busy", () => {
  class Row {
    x = 1;
  }
  const makers = [() => [1, 2], () => [1, "a"], () => ({ x: 1 }), () => ({ y: 1, x: 1 }), () => "a", () => 0.5];
  for (const makeBusy of [...makers, () => new Row()]) {
    for (const make of [...makers, () => new Row()]) {
      new HashSet(range(BUSY, makeBusy), makeBusy() instanceof Row ? { instances: "value" } : undefined);
      const key = make();
      const map = new HashMap().set(key, 1);
      expect(map.get(make())).toBe(key instanceof Row ? undefined : 1);
      expect(map.keys().next().value).toBe(key);
    }
  }
});
