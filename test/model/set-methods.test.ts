import assert from "node:assert/strict";
import fc from "fast-check";
import { Counter, frozenset, HashMap, HashSet } from "keywise";
import { test } from "vitest";
import { check, pool } from "../support/keys.js";
import { same } from "../support/reference.js";

const has = (list, key) => list.some((other) => same(other, key));
const distinct = (list) => list.filter((key, i) => !has(list.slice(0, i), key));
const inside = (a, b) => a.filter((key) => has(b, key));
const outside = (a, b) => a.filter((key) => !has(b, key));

const EXPECTED = {
  union: (a, b) => [...a, ...outside(b, a)],
  intersection: (a, b) => (a.length <= b.length ? inside(a, b) : inside(b, a)),
  difference: outside,
  symmetricDifference: (a, b) => [...outside(a, b), ...outside(b, a)],
  isSubsetOf: (a, b) => outside(a, b).length === 0,
  isSupersetOf: (a, b) => outside(b, a).length === 0,
  isDisjointFrom: (a, b) => inside(a, b).length === 0,
};

const OPERANDS = [
  (keys) => new HashSet(keys),
  (keys) => new HashSet(keys, { copyKeys: true }),
  (keys) => new HashSet(keys, { by: (key) => key }),
  (keys) => frozenset(keys),
  (keys) => new Counter(keys),
  (keys) => new HashMap(keys.map((key) => [key, 0])),
  (keys) => new Set(keys),
  (keys) => new Map(keys.map((key) => [key, 0])),
  (keys) => ({ size: distinct(keys).length, has: (key) => has(keys, key), keys: () => distinct(keys).values() }),
];

const picks = fc.array(fc.nat(24), { maxLength: 25 });

function assertKeys(actual, expected) {
  assert.equal(actual.size, expected.length);
  assert.ok([...actual].every((key, i) => same(key, expected[i])));
}

test("set methods give the specified keys in the specified order, against every kind of operand", () => {
  check(60, pool, picks, picks, fc.nat(2), (recipes, left, right, receiver) => {
    const make = (numbers) => numbers.map((n) => recipes[n % recipes.length]());
    const [a, b] = [distinct(make(left)), distinct(make(right))];
    for (const operand of OPERANDS) {
      const [set, other] = [OPERANDS[receiver](make(left)), operand(make(right))];
      for (const [method, expect] of Object.entries(EXPECTED)) {
        if (method.startsWith("is")) assert.equal(set[method](other), expect(a, b), method);
        else assertKeys(set[method](other), expect(a, b));
      }
      if (other instanceof HashSet || other instanceof Set) {
        assertKeys(set.clone().addAll(other), EXPECTED.union(a, b));
        assertKeys(set.clone().deleteAll(other), outside(a, b));
        assertKeys(set.clone().retainAll(other), inside(a, b));
      }
      assertKeys(set, a);
    }
  });
});

test("mostCommon is a stable sort by count, cut short", () => {
  const counts = fc.array(fc.constantFrom(-1, 0, 0.5, 1, 2, 3, 2 ** 53), { maxLength: 60, size: "max" });
  check(200, counts, fc.nat(70), (values, n) => {
    const entries = values.map((count, i) => [i, count]);
    assert.deepEqual(Counter.fromEntries(entries).mostCommon(n), entries.sort((a, b) => b[1] - a[1]).slice(0, n));
  });
});
