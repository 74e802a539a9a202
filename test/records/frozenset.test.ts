import * as Immutable from "immutable";
import { Counter, dataclass, equals, field, frozenset, HashMap, HashSet, hash, UnhashableError } from "keywise";
import { expect, test } from "vitest";
import { Pair, Point, range } from "../support/keys.js";

test("order and repeats do not matter, whatever the members", () => {
  const members = () => [1, "1", NaN, null, [1], { a: 1 }, new Date(0), new Point(1, 2), Math.max, frozenset([1, 2])];
  const [a, b] = [frozenset(members()), frozenset([...members().reverse(), ...members()])];
  expect([a.size, equals(a, b), hash(a), a.hashCode()]).toEqual([10, true, hash(b), hash(b)]);
  expect(new HashMap([[{ a }, "found"]]).get({ a: b })).toBe("found");
});

test("all subsets differ, and hash apart even where the members' codes are regular", () => {
  const member = (code) => ({ code, equals: (other) => other.code === code, hashCode: () => code });
  const subsets = range(256, (bits) =>
    frozenset(
      range(8)
        .filter((bit) => bits & (1 << bit))
        .map(member),
    ),
  );
  expect(new HashSet(subsets).size).toBe(256);
  expect(new Set(subsets.map(hash)).size).toBeGreaterThan(250);
});

test("nesting matters", () => {
  const keys = () => [
    frozenset(),
    frozenset([frozenset()]),
    frozenset([[]]),
    [],
    frozenset([1]),
    [1],
    frozenset([[1]]),
  ];
  expect([...new Counter([...keys(), ...keys()]).values()]).toEqual(range(7, () => 2));
});

test("members that are equal across types give equal sets", () => {
  expect(new HashSet([frozenset([new Pair(1, 2)]), frozenset([[1, 2]])]).size).toBe(1);
});

test("it keeps the value that it was made with", () => {
  const member = [1];
  const source = [member];
  const set = frozenset(source);
  member.push(2);
  source.push(3);
  expect(new HashSet([frozenset([[1]])]).has(set)).toBe(true);
  expect(set.mutatedKeys()).toEqual([member]);
});

test.each(["add", "insert", "intern", "delete", "clear", "addAll", "deleteAll", "retainAll"])("%s throws", (method) => {
  const set = frozenset([1]);
  expect(() => set[method]([2])).toThrow("a frozenset cannot change");
  expect(() => HashSet.prototype[method].call(set, [2])).toThrow(TypeError);
  expect([...set]).toEqual([1]);
});

test.each([
  ["union", [1, 2, 3]],
  ["intersection", [2]],
  ["difference", [1]],
  ["symmetricDifference", [1, 3]],
  ["clone", [1, 2]],
])("%s gives a frozenset", (method, members) => {
  expect(new HashSet([frozenset(members)]).has(frozenset([1, 2])[method](new Set([2, 3])))).toBe(true);
});

test("it equals a mutable set, which is still no key and no member", () => {
  for (const mutable of [new Set([1]), new HashSet([1])]) {
    expect([equals(frozenset([1]), mutable), equals(mutable, frozenset([1]))]).toEqual([true, true]);
    expect(() => frozenset([mutable])).toThrow(UnhashableError);
  }
});

test("it is a key inside a record, in ours and in Immutable.js", () => {
  const Post = dataclass({ tags: field() }, { frozen: true });
  const posts = ["ab", "ba", "a"].map((tags) => new Post({ tags: frozenset(tags) }));
  expect([...new Counter(posts).values()]).toEqual([2, 1]);
  expect(Immutable.Set(posts).size).toBe(2);
});
