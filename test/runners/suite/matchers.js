// Runs inside each runner. The tests named "fails" do so on purpose, for their reports.

import { Counter, frozenset, HashMap, HashSet } from "keywise";
import { COLLECTIONS, DIFFERENCES, RECORDS } from "./values.js";

for (const { name, make, matcher, actual, expected } of DIFFERENCES) {
  test(`fails: ${matcher} of ${name}`, () => expect(make(actual))[matcher](make(expected)));
}

for (const [name, make] of Object.entries({ ...RECORDS, ...COLLECTIONS })) {
  test(`${name} equals its like, and no other`, () => {
    expect(make(1, 2)).toEqual(make(1, 2));
    expect(make(1, 2)).toStrictEqual(make(1, 2));
    expect([make(1, 2)]).toContainEqual(make(1, 2));
    expect({ value: make(1, 2) }).toMatchObject({ value: make(1, 2) });
    expect(make(3)).not.toEqual(make(4));
    // Within a collection, this matcher looks only at enumerable properties.
    if (name !== "nested collections") expect({ value: make(3) }).not.toMatchObject({ value: make(4) });
  });
}

test("classes differ", () => {
  expect(new HashMap([[1, 1]])).not.toEqual(new Counter([1]));
  expect(new HashSet([1])).not.toEqual(frozenset([1]));
  expect(new HashSet()).not.toEqual(null);
});

test("the message about a large collection is short", () => {
  const large = new HashSet(Array.from({ length: 1000 }, (_, i) => i));
  expect(() => expect(large).toBeNull()).toThrow("0, 1, 2");
  expect(() => expect(large).toBeNull()).not.toThrow("999");
});

test("a large collection, which has a memory of its own, gets a diff too", () => {
  const large = (last) =>
    new HashSet([...Array.from({ length: 30_000 }, (_, i) => `a key of some length, number ${i}`), last]);
  expect(() => expect(large("one")).toEqual(large("another"))).toThrow(/deeply equal|- +"another"/);
});
