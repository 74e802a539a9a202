// Every expected value here is the answer of CPython 3.11 to the same question.

import { asArray, asObject, Counter, compare, dataclass, equals, field, HashSet, hash, namedtuple } from "keywise";
import { expect, test } from "vitest";
import counterCases from "./python-counter.json" with { type: "json" };

function attempt(action) {
  try {
    return action();
  } catch (error) {
    if (error instanceof TypeError) return "refused";
    throw error;
  }
}

// The options that are on; then: twins are equal, what is hashed, the size of a set of twins, 1 < 2, assignment.
test.each([
  ["", [false, "identity", 2, "refused", true]],
  ["unsafeHash", [false, "fields", 2, "refused", true]],
  ["frozen", [false, "identity", 2, "refused", "refused"]],
  ["frozen unsafeHash", [false, "fields", 2, "refused", "refused"]],
  ["order", "refused"],
  ["order unsafeHash", "refused"],
  ["order frozen", "refused"],
  ["order frozen unsafeHash", "refused"],
  ["eq", [true, "refused", "refused", "refused", true]],
  ["eq unsafeHash", [true, "fields", 1, "refused", true]],
  ["eq frozen", [true, "fields", 1, "refused", "refused"]],
  ["eq frozen unsafeHash", [true, "fields", 1, "refused", "refused"]],
  ["eq order", [true, "refused", "refused", true, true]],
  ["eq order unsafeHash", [true, "fields", 1, true, true]],
  ["eq order frozen", [true, "fields", 1, true, "refused"]],
  ["eq order frozen unsafeHash", [true, "fields", 1, true, "refused"]],
])("a dataclass with only [%s]", (mix, expected) => {
  const options = Object.fromEntries(["eq", "order", "frozen", "unsafeHash"].map((name) => [name, mix.includes(name)]));
  const observed = attempt(() => {
    class C extends dataclass({ x: field() }, options) {}
    const [a, b] = [new C({ x: 1 }), new C({ x: 1 })];
    return [
      equals(a, b),
      attempt(() => (hash(a) === hash(b) ? "fields" : "identity")),
      attempt(() => new HashSet([a, b, a]).size),
      attempt(() => compare(a, new C({ x: 2 })) < 0),
      attempt(() => Object.assign(a, { x: 2 }).x === 2),
    ];
  });
  expect(observed).toEqual(expected);
});

class A extends dataclass({ x: field(), y: field({ default: 0 }) }, { frozen: true, order: true }) {}

test("without eq, a subclass compares and hashes its base's fields", () => {
  class B extends dataclass({ z: field({ default: 0 }) }, { base: A, frozen: true, eq: false }) {}
  const [a, b] = [new B({ x: 1, y: 2, z: 3 }), new B({ x: 1, y: 2, z: 4 })];
  expect([equals(a, b), a.equals(b), hash(a) === hash(b)]).toEqual([true, true, true]);
  expect([...new Counter([a, b])]).toStrictEqual([[a, 2]]);
});

test("a field declared again keeps its place, and an inherited order sees only the base's fields", () => {
  class D extends dataclass({ z: field({ default: 0 }), x: field({ default: 7 }) }, { base: A, frozen: true }) {}
  expect(String(new D())).toBe("D(x=7, y=0, z=0)");
  expect(compare(new D({ z: 1 }), new D({ z: 2 }))).toBe(0);
  expect(attempt(() => compare(new A({ x: 1 }), new D()))).toBe("refused");
  expect(equals(new A({ x: 7 }), new D())).toBe(false);
});

test("a field with hash: false is compared, and may be unhashable", () => {
  class H extends dataclass({ x: field(), y: field({ hash: false }) }, { frozen: true }) {}
  const [a, b, twin] = [1, 2, 1].map((n) => new H({ x: 1, y: new Set([n]) }));
  expect([equals(a, b), hash(a) === hash(b), new HashSet([a, b, twin]).size]).toEqual([false, true, 2]);
});

test("unsafeHash lets a further subclass define hashCode", () => {
  class U extends dataclass({ x: field() }, { unsafeHash: true }) {}
  class V extends U {
    hashCode() {
      return 1;
    }
  }
  expect(hash(new V({ x: 1 }))).toBe(1);
});

test("named tuples take defaults from the right, and stay named tuples inside asObject", () => {
  const T = namedtuple("T", ["a", "b", "c"], { defaults: [2, 3] });
  class S extends T {}
  class W extends dataclass({ v: field() }) {}
  expect([String(new S(1)), equals(new S(1), new T(1))]).toEqual(["S(a=1, b=2, c=3)", true]);
  expect(asObject(new W({ v: [new T(new A({ x: 1 })), { k: new A({ x: 2 }) }] }))).toStrictEqual({
    v: [new T({ x: 1, y: 0 }), { k: { x: 2, y: 0 } }],
  });
  expect(asArray(new W({ v: [new A({ x: 1 })] }))).toStrictEqual([[[1, 0]]]);
});

const spell = (entries) => Array.from(entries, ([key, count]) => `${key}=${count}`).join(" ");
const parse = (text) => Counter.fromEntries(Array.from(text.matchAll(/(\w)=(\S+)/g), ([, key, n]) => [key, Number(n)]));

test.each(counterCases)("the counters $left and $right, order included", (expected) => {
  const [left, right] = [parse(expected.left), parse(expected.right)];
  const merged = left.clone().addAll(right);
  expect({
    plus: spell(left.plus(right)),
    minus: spell(left.minus(right)),
    union: spell(left.union(right)),
    intersection: spell(left.intersection(right)),
    positive: spell(left.positive()),
    negated: spell(left.negated()),
    addAll: spell(merged),
    subtractAll: spell(left.clone().subtractAll(right)),
    mostCommon: spell(merged.mostCommon()),
    topTwo: spell(merged.mostCommon(2)),
    total: left.total(),
    isSubsetOf: left.isSubsetOf(right),
    isSupersetOf: left.isSupersetOf(right),
    equals: left.equals(right),
    left: spell(left),
    right: spell(right),
  }).toEqual(expected);
});
