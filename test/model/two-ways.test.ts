// A key goes the generated way or the general one, and a collection is a list or a table. Every switch between them
// must keep what a native Map with a plain name for each key would.

import assert from "node:assert/strict";
import fc from "fast-check";
import { Counter, dataclass, field, HashMap, HashSet, namedtuple } from "keywise";
import { beforeAll, expect, test } from "vitest";
import { storeOf } from "../../src/store/transfer.js";
import { check, Point, range } from "../support/keys.js";
import { same } from "../support/reference.js";

const Tag = dataclass({ a: field(), b: field() }, { frozen: true });
const Span = namedtuple("Span", ["a", "b"]);

/** Most are flat. The last few send a key of a busy form the general way. */
const FIELDS = [0, 1, 2, -70000, "", "a", "a slice of a longer text", "żółć", 0.5, NaN, null, true, -0, undefined, [1]];
FIELDS.push("long".repeat(80), "longer".repeat(1000));

/** Each makes a key from two fields, under a name that equal keys share. */
const FORMS = {
  pair: ["array", (a, b) => [a, b]],
  tuple: ["array", (a, b) => new Span(a, b)],
  object: ["object", (a, b) => ({ a, b })],
  reordered: ["object", (a, b) => ({ b, a })],
  marked: ["object", (a, b) => ({ a, b, [Symbol.iterator]: 1 })],
  record: ["record", (a, b) => new Tag({ a, b })],
  primitive: ["", (a) => (Array.isArray(a) ? 7n : a)],
  point: ["point", (a, b) => new Point(FIELDS.indexOf(a), FIELDS.indexOf(b))],
};

const MODES = {
  "keeps keys": { options: { copyKeys: false } },
  "copies keys": { options: { copyKeys: true } },
  "compares by a function": { options: { by: (item) => item.key }, wrap: (key) => ({ key }) },
  "compares by a list": { options: { by: ["key", "also"] }, wrap: (key) => ({ key, also: 1 }) },
};

const ACTIONS = [...Array(8).fill("write"), "read", "read", "readThenWrite", "readThenWrite", "insert", "update"];
ACTIONS.push("step", "step", "open", "open", "clone", "burst", "delete", "clear");
const fieldNumber = fc.oneof(
  { weight: 6, arbitrary: fc.nat(3) },
  { weight: 3, arbitrary: fc.nat(11) },
  fc.nat(FIELDS.length - 1),
);
const formName = fc.constantFrom(...Object.keys(FORMS));
const step = fc.record({
  action: fc.constantFrom(...ACTIONS),
  other: fc.oneof({ weight: 12, arbitrary: fc.constant(undefined) }, formName),
  a: fieldNumber,
  b: fieldNumber,
});

function keyFor(form, a, b) {
  const [family, make] = FORMS[form];
  const spell = (number) => (Object.is(FIELDS[number], -0) ? 0 : number);
  // `indexOf` does not find NaN, which only gives it another number.
  return [`${family} ${spell(a)} ${family === "" ? "" : spell(b)}`, make(FIELDS[a], FIELDS[b])];
}

function write(collection, item, value) {
  if (collection instanceof HashMap) collection.set(item, value);
  else collection.add(item, value);
}

function run(Class, { options, wrap = (key) => key }, usual, steps, seen) {
  let collection = new Class(null, options);
  const model = new Map();
  let iterators = [];
  const note = (name, item, value, adds = Class === Counter) => {
    const old = model.get(name);
    model.set(name, { item: old === undefined ? item : old.item, value: adds ? (old?.value ?? 0) + value : value });
  };
  const assertEntry = ([item, value], expected) => {
    if (options.copyKeys && item !== expected.item) {
      assert.ok(
        expected.item instanceof Tag || expected.item instanceof Span
          ? item.equals(expected.item)
          : same(item, expected.item),
      );
      if (Object(item) === item) assert.equal(item.constructor, expected.item.constructor);
      assert.ok(!Object.hasOwn(Object(expected.item), Symbol.iterator));
    } else assert.ok(Object.is(item, expected.item === 0 ? 0 : expected.item));
    if (Class !== HashSet) assert.equal(value, expected.value);
  };

  for (const [turn, { action, other, a, b }] of steps.entries()) {
    const [name, key] = keyFor(other ?? usual, a, b);
    const item = wrap(key);
    const value = Class === HashMap && turn % 3 === 0 ? `value ${turn}` : turn;
    const wasList = storeOf(collection).listed > 0;
    if (action === "read" || action === "readThenWrite") {
      assert.equal(collection.has(item), model.has(name));
      if (Class !== HashSet && model.has(name)) assert.equal(collection.get(item), model.get(name).value);
    }
    if (action === "write" || action === "readThenWrite") {
      write(collection, item, value);
      note(name, item, value);
    } else if (action === "insert" || action === "update") {
      const old = model.get(name);
      if (Class === HashSet) assert.equal(collection.insert(item), old === undefined);
      else if (Class === Counter) collection.set(item, value);
      else if (action === "insert")
        assert.equal(
          collection.getOrInsertComputed(item, () => value),
          old?.value ?? value,
        );
      else collection.update(item, (was) => assert.equal(was, old?.value) ?? value);
      if (Class !== HashMap || action === "update" || old === undefined) note(name, item, value, false);
    } else if (action === "burst") {
      for (const i of range(a * 6)) {
        const [each, eachKey] = keyFor(usual, i % 12, (b + (i >> 2)) % 12);
        const eachItem = wrap(eachKey);
        write(collection, eachItem, i);
        note(each, eachItem, i);
      }
    } else if (action === "delete") {
      assert.equal(collection.delete(item), model.delete(name));
    } else if (action === "clear" && a === 0) {
      collection.clear();
      model.clear();
    } else if (action === "open") {
      iterators = [[collection.entries(), model.values()], ...iterators.slice(0, 2)];
    } else if (action === "step" && iterators.length > 0) {
      const [actual, expected] = iterators[a % iterators.length].map((iterator) => iterator.next());
      assert.equal(actual.done, expected.done);
      if (!expected.done) assertEntry(actual.value, expected.value);
    } else if (action === "clone") {
      const original = collection;
      collection = original.clone();
      write(original, item, 1);
      iterators = [];
    }
    const { list, compiled } = storeOf(collection);
    if (wasList && list === undefined)
      seen.add(iterators.length > 0 ? "under an iterator" : other ? "for another form" : action);
    if (list === undefined) seen.add(compiled === undefined ? "general" : "generated");
  }
  assert.equal(collection.size, model.size);
  for (const [actual, expected] of [...iterators, [collection.entries(), model.values()]]) {
    const [rest, expectedRest] = [[...actual], [...expected]];
    assert.equal(rest.length, expectedRest.length);
    for (const [i, entry] of rest.entries()) assertEntry(entry, expectedRest[i]);
  }
}

beforeAll(() => {
  for (const { options, wrap = (key) => key } of Object.values(MODES)) {
    for (const form of Object.keys(FORMS))
      new HashSet(
        range(300, (i) => wrap(keyFor(form, i % 4, 0)[1])),
        options,
      );
  }
});

test.each([HashMap, HashSet, Counter].flatMap((Class) => Object.keys(MODES).map((mode) => [Class, mode])))(
  "a %o that %s follows the model through every switch",
  (Class, mode) => {
    const seen = new Set();
    const steps = fc.array(step, { maxLength: 40, size: "max" });
    check(300, formName, steps, (usual, plan) => run(Class, MODES[mode], usual, plan, seen));
    expect([...seen]).toEqual(expect.arrayContaining(["generated", "under an iterator", "for another form", "write"]));
  },
);

test.each(["compacted", "cleared"])(
  "an iterator that stands in a list finds its place in a table that has been %s",
  (how) => {
    const [set, native] = [new HashSet().add(0).add(1).add(2), new Set([0, 1, 2])];
    const rests = [set, native].map((either) => {
      const iterator = either.values();
      iterator.next();
      iterator.next();
      if (either === set) expect(storeOf(set).listed).toBe(3);
      if (how === "cleared") either.clear();
      for (const i of range(3000)) either.add(10 + i);
      for (const i of range(2990)) if (i !== 2) either.delete(how === "cleared" ? 20 + i : i);
      return [...iterator];
    });
    expect(rests[0]).toEqual(rests[1]);
  },
);
