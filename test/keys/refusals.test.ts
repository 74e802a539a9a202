import { Counter, equals, frozenset, HashMap, HashSet, hash, isHashable, UnhashableError } from "keywise";
import { expect, test } from "vitest";
import { inChild } from "../support/child.js";
import { Point, range } from "../support/keys.js";

class EqualsOnly {
  equals() {
    return true;
  }
}

class Overrider extends Point {
  equals(other) {
    return super.equals(other);
  }
}

const cyclic = { name: "loop" };
cyclic.next = [cyclic];
const wideCycle = ["x".repeat(2 ** 20)];
wideCycle.push(wideCycle);

const nest = (levels, wrap = (inner) => [inner]) => range(levels).reduce(wrap, 1);

test.each([
  [{ tags: [1, 2, new Set()] }, /^key\.tags\[2\] is a Set, which can change; wrap it in frozenset\(\), or .*`by`/],
  [{ "a b": new Map() }, /^key\["a b"\] is a Map, .*frozenset/],
  [new HashSet(), /^key is a HashSet, which can change; wrap it in frozenset/],
  [[new HashMap()], /^key\[0\] is a HashMap, which can change/],
  [new Counter(), /^key is a Counter, which can change/],
  [new EqualsOnly(), /^key is an EqualsOnly, which has `equals` but no `hashCode`/],
  [{ equals() {} }, /has `equals` but no `hashCode`/],
  [new Overrider(1, 2), /^key is an Overrider, which overrides `equals` but only inherits `hashCode`/],
  [cyclic, /^key is an object that contains itself, at key\.next\[0\];/],
  [{ inner: wideCycle }, /^key\.inner is an Array that contains itself, at key\.inner\[1\];/],
])("unhashable key %#", (key, message) => {
  const set = new HashSet([1]);
  for (const use of [
    () => set.add(key),
    () => set.has(key),
    () => set.delete(key),
    () => set.addAll([key]),
    () => hash(key),
  ]) {
    expect(use).toThrow(UnhashableError);
    expect(use).toThrow(TypeError);
    expect(use).toThrow(message);
  }
  expect(isHashable(key)).toBe(false);
  expect([...set.add([2])]).toEqual([1, [2]]);
});

test.each([
  ["deep arrays", () => nest(501), /deeper than 500/],
  ["deep objects", () => nest(100_000, (inner) => ({ inner })), /deeper than 500/],
  ["a huge string", () => "x".repeat(2 ** 26 + 1), /64 MiB/],
  ["a string that is huge once encoded", () => "€".repeat(2 ** 25), /64 MiB/],
  ["a huge typed array", () => new Float64Array(2 ** 27), /64 MiB/],
  ["a sparse array", () => new Array(2 ** 32 - 1), /64 MiB/],
  ["shared arrays", () => nest(200, (inner) => [inner, inner]), /64 MiB/],
  ["shared objects", () => nest(200, (inner) => ({ a: inner, b: [inner] })), /64 MiB/],
])("past the limits: %s", (_, make, message) => {
  const counter = new Counter(["kept"]);
  const key = make();
  expect(() => counter.add(key)).toThrow(
    expect.objectContaining({ name: "RangeError", message: expect.stringMatching(message) }),
  );
  expect(isHashable(key)).toBe(false);
  expect([...counter.add("kept")]).toEqual([["kept", 2]]);
});

test("keys at the limits work", () => {
  const counter = new Counter([nest(500), nest(500), "x".repeat(2 ** 26)]);
  expect(counter.get(nest(500))).toBe(2);
  expect(counter.get("x".repeat(2 ** 26))).toBe(1);
});

test("shared parts encode as their copies do, opaque ones included", () => {
  const leaf = (y) => ["x".repeat(100), new Point(1 - y, y)];
  const copied = (levels, last) => (levels === 0 ? leaf(last) : [copied(levels - 1, 0), copied(levels - 1, last)]);
  const set = new HashSet([range(11).reduce((inner) => [inner, inner], leaf(0))]);
  expect(set.has(copied(11, 0))).toBe(true);
  expect(set.has(copied(11, 1))).toBe(false);
});

test("a shared part still counts towards depth where it recurs deeper", () => {
  const part = nest(400);
  const deeper = range(200).reduce((inner) => [inner], part);
  expect(() => hash(["x".repeat(70_000), part, deeper])).toThrow(/deeper than 500/);
});

test("equals works on what cannot be a key", () => {
  const twin = { name: "loop" };
  twin.next = [twin];
  expect(equals(cyclic, twin)).toBe(true);
  expect(equals(cyclic, { name: "loop", next: [{ name: "other", next: [] }] })).toBe(false);
  expect(equals(...range(2, () => nest(200, (inner) => [inner, inner])))).toBe(true);
  expect(equals(new Set([[1], 2]), new Set([2, [1]]))).toBe(true);
  expect(equals(new Set([[1], [1]]), new Set([[1], [2]]))).toBe(false);
  expect(equals(new Map([[[1], [2]]]), new Map([[[1], [2]]]))).toBe(true);
  expect(equals(new Map([[1, 2]]), new Map([[1, 3]]))).toBe(false);
  expect(equals([new HashSet([[1]])], [frozenset([[1]])])).toBe(true);
  expect(equals(1, new EqualsOnly())).toBe(true);
});

test("deep, huge, sparse and exponential keys are refused in a small heap", () => {
  const refusals = ({ HashSet, peakMegabytes }) => {
    const wrapped = (times, wrap) => Array.from({ length: times }).reduce(wrap, [1]);
    const keys = [
      wrapped(100_000, (inner) => [inner]),
      "x".repeat(2 ** 28),
      new Array(2 ** 32 - 1),
      wrapped(60, (inner) => [inner, inner]),
    ];
    const errors = keys.map((key) => {
      try {
        return new HashSet([key]).size;
      } catch (error) {
        return error.name;
      }
    });
    return { errors, peak: peakMegabytes() };
  };
  const { errors, peak } = inChild(refusals, { flags: ["--max-old-space-size=64"] });
  expect(errors).toEqual(["RangeError", "RangeError", "RangeError", "RangeError"]);
  expect(peak).toBeLessThan(400);
});
