import * as Effect4 from "effect";
import * as Effect3 from "effect3";
import * as Immutable from "immutable";
import { Counter, compare, equals, HashMap, HashSet, hash, NotImplemented, unique } from "keywise";
import { expect, test } from "vitest";
import { inChild } from "../support/child.js";
import { Pair, Point, range } from "../support/keys.js";

function spies() {
  const calls = [];
  class Spy {
    constructor(name, id, code = id) {
      Object.assign(this, { name, id, code });
    }
    equals(other) {
      calls.push(`${this.name}.equals`);
      return this.id === undefined ? NotImplemented : this.id === other.id;
    }
    hashCode() {
      calls.push(`${this.name}.hashCode`);
      return this.code;
    }
  }
  return { calls, Spy };
}

test("hashCode runs once an operation and never on growth; equals only on a match, stored key first", () => {
  const { calls, Spy } = spies();
  const stored = new Spy("stored", -1);
  const map = new HashMap([[stored, 1]]);
  for (const id of range(2000)) map.set(new Spy("other", id), id);
  expect(calls).toEqual(["stored.hashCode", ...range(2000, () => "other.hashCode")]);
  calls.length = 0;
  map.get(stored);
  map.update(new Spy("sought", -1), (old) => old + 1);
  map.update(new Spy("new", -2, -1), () => 0);
  expect(calls).toEqual(["stored.hashCode", "sought.hashCode", "stored.equals", "new.hashCode", "stored.equals"]);
});

test("equals reflects on NotImplemented, and asks a subclass on the right first", () => {
  const { calls, Spy } = spies();
  class Sub extends Spy {}
  const ask = (a, b) => [equals(a, b), ...calls.splice(0)];
  const self = new Spy("a");
  expect(ask(self, self)).toEqual([true]);
  expect(ask(new Spy("a", 1), new Spy("b", 2))).toEqual([false, "a.equals"]);
  expect(ask(new Spy("a"), new Spy("b"))).toEqual([false, "a.equals", "b.equals"]);
  expect(ask(new Spy("a", 1), new Sub("b", 1))).toEqual([true, "b.equals"]);
  expect(ask(new Sub("a", 1), new Spy("b", 1))).toEqual([true, "a.equals"]);
  expect(ask({ id: 1 }, new Spy("b", 1))).toEqual([true, "b.equals"]);
  expect(NotImplemented).toBeNull();
});

test.each([0, -0, 2 ** 40, -7, 0.25, NaN, 1 / 0, 2 ** 32 - 1, 5n, -(2n ** 2000n)])("a hashCode of %s", (code) => {
  const { Spy } = spies();
  const set = new HashSet(range(40, (id) => new Spy("", id, code)));
  expect([...set.hasEach(range(41, (id) => new Spy("", id, code)))]).toEqual([...range(40, () => 1), 0]);
  expect(set.stats().maxProbeLength).toBeGreaterThanOrEqual(40);
  expect(hash(new Spy("", 0, code)) | 0).toBe(hash(new Spy("", 1, code)));
});

test("a hashCode that is no number is named", () => {
  expect(() => hash({ equals() {}, hashCode: () => "7" })).toThrow(/must be a number or a bigint, not a string/);
});

test("a whole key is found across types, either way round, but not a nested one", () => {
  expect(new HashMap([[new Pair(1, 2), "pair"]]).get([1, 2])).toBe("pair");
  expect(new HashMap([[[1, 2], "array"]]).get(new Pair(1, 2))).toBe("array");
  expect([...new Counter([[1, 2], new Pair(1, 2)])]).toEqual([[[1, 2], 2]]);
  expect(new HashSet([[new Pair(1, 2)], [[1, 2]]]).size).toBe(2);
  expect(equals([new Pair(1, 2)], [[1, 2]])).toBe(false);
});

test("an opaque key meets a data key at the value that it had when added", () => {
  const array = [1, 2];
  const set = new HashSet([array]);
  array[0] = 9;
  expect(set.has(new Pair(1, 2))).toBe(true);
});

test("an opaque key meets data keys of every length", () => {
  for (const text of range(5, (i) => "x".repeat(20 ** i))) {
    const friend = { equals: (other) => other === text, hashCode: () => hash(text) >>> 0 };
    expect(new HashSet([text]).has(friend)).toBe(true);
    expect(new HashSet([friend]).has(text)).toBe(true);
  }
});

test("a collection's own hash and equals", () => {
  const caseless = { hash: (key) => hash(key?.toLowerCase()), equals: (a, b) => a?.toLowerCase() === b?.toLowerCase() };
  const items = ["Ab", "aB", undefined, "c", undefined];
  expect([...new Counter(items, caseless)]).toEqual([
    ["Ab", 2],
    [undefined, 2],
    ["c", 1],
  ]);
  expect(unique(range(100, () => items).flat(), caseless)).toEqual(["Ab", undefined, "c"]);
});

test.each([
  [
    "Immutable.js",
    [
      (n) => Immutable.List([n]),
      (n) => Immutable.Map({ n }),
      (n) => Immutable.Range(0, n + 1),
      Immutable.Record({ n: 0 }),
    ],
  ],
  ["Effect 3", [(n) => Effect3.Data.struct({ n }), (n) => Effect3.Data.array([n]), Effect3.Option.some]],
  ["Effect 4", [Effect4.Option.some, Effect4.Chunk.of, Effect4.Duration.millis]],
])("values of %s are keys", (_, makers) => {
  for (const [i, maker] of makers.entries()) {
    const make = i === 3 ? (n) => maker({ n }) : maker;
    const set = new HashSet([make(1), make(1), make(2), [make(1)], [make(1)], null, { n: 1 }]);
    expect(set.size).toBe(5);
    expect([equals(make(1), make(1)), equals(make(1), make(2)), equals(make(1), null)]).toEqual([true, false, false]);
  }
});

test("a weak foreign hash is slow but exact, and stats shows it", () => {
  const grid = range(900, (i) => new Point(i % 30, Math.floor(i / 30)));
  const set = new HashSet(grid);
  expect(set.size).toBe(900);
  expect(set.stats().meanProbeLength).toBeGreaterThan(5);
});

test("hash is seeded afresh in each process", () => {
  const [first, second] = range(2, () => inChild(({ hash }) => [hash(1), hash("a"), hash([])]));
  expect(first).not.toEqual(second);
});

test("compare orders what has an order", () => {
  const ascending = [
    [-1 / 0, -1n, 0.5, 2 ** 53, 2n ** 53n + 1n, 1 / 0, NaN],
    ["", "Z", "a", "\u{1f600}", "\uffff"],
    [false, true],
    [new Date(-1), new Date(1), new Date(NaN)],
    [[], [null], [null, 1], [null, 1, 0], [null, 2n]],
  ];
  for (const values of ascending) {
    for (const [i, a] of values.entries())
      expect(values.map((b) => compare(a, b))).toEqual(values.map((_, j) => Math.sign(i - j)));
  }
  for (const pair of [
    [1, "1"],
    [true, 1],
    [null, null],
    [{}, {}],
    [[1], ["a"]],
    [new Date(), 1],
  ]) {
    expect(() => compare(...pair)).toThrow(/^cannot order/);
  }
});

test("compare reflects compareTo", () => {
  const five = { compareTo: (other) => (typeof other === "number" ? 5 - other : NotImplemented) };
  expect([compare(five, 1), compare(1, five), compare(5, five)]).toStrictEqual([1, -1, 0]);
  expect(() => compare(five, "5")).toThrow(TypeError);
  expect(() => compare({ compareTo: () => true }, 1)).toThrow(/must return a number/);
});
