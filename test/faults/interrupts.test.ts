// A throw at every function and every turn of every loop of a change, one at a time. support/interrupts.ts says how.

import assert from "node:assert/strict";
import { Counter, HashMap, HashSet } from "keywise";
import { describe, expect, test } from "vitest";
import { Point, range } from "../support/keys.js";

const OVERFLOW = new RangeError("Maximum call stack size exceeded");

/** Returns whether `action` got as far as its nth place to be interrupted, where it was. */
function interrupting(n, action) {
  let left = n;
  globalThis.interrupt = () => {
    if (--left === 0) throw OVERFLOW;
  };
  try {
    action();
  } catch (error) {
    if (error !== OVERFLOW) throw error;
  } finally {
    globalThis.interrupt = undefined;
  }
  return left <= 0;
}

const KEYS = {
  pairs: { make: (id) => [id, -1], idOf: (key) => key[0] },
  strings: { make: (id) => `${id}${id % 5 === 0 ? "é" : ""}`, idOf: (key) => Number.parseInt(key, 10) },
  nested: { make: (id) => ({ at: [id] }), idOf: (key) => key.at[0] },
  points: { make: (id) => new Point(id, 0), idOf: (key) => key.x },
};

const writes = (from, to) => range(to - from, (i) => ["write", from + i]);
const deletes = (from, to) => range(to - from, (i) => ["delete", from + i]);

/** What comes first, and what is then interrupted. The thresholds are those of support/tiny-tuning.ts. */
const CHANGES = {
  "a list becoming a table": [writes(0, 2), writes(1, 5)],
  "a table getting an index": [[...writes(0, 3), ...deletes(0, 1)], writes(3, 7)],
  "an index growing": [range(27, (id) => ["insert", id]), range(3, (i) => ["insert", 27 + i])],
  "a buffer being flushed": [writes(0, 12), [...writes(10, 15), ["write", 14], ["read"]]],
  "a compaction": [[...writes(0, 16), ...deletes(1, 12)], deletes(12, 15)],
  clearing: [writes(0, 12), [["clear"], ["write", 1]]],
};

function apply(collection, make, [action, id]) {
  const isMap = collection instanceof HashMap;
  if (action === "read") collection.has(make(0));
  else if (action === "clear") collection.clear();
  else if (action === "delete") collection.delete(make(id));
  else if (action === "insert") isMap ? collection.getOrInsert(make(id), `${id}`) : collection.set(make(id), 1);
  else if (isMap) collection.set(make(id), id % 2 === 0 ? id : `${id}`);
  else collection.add(make(id));
}

function applyToModel(model, isMap, [action, id]) {
  if (action === "clear") model.clear();
  else if (action === "delete") model.delete(id);
  else if (action === "insert") model.set(id, isMap ? `${id}` : 1);
  else if (action === "write") model.set(id, isMap ? (id % 2 === 0 ? id : `${id}`) : (model.get(id) ?? 0) + 1);
}

describe.each(Object.keys(KEYS))("with %s as keys", (kind) => {
  const { make, idOf } = KEYS[kind];
  test.each(Object.keys(CHANGES).flatMap((change) => [HashMap, Counter].map((Class) => [change, Class])))(
    "%s, in a %o, happens wholly or not at all",
    (change, Class) => {
      const [before, steps] = CHANGES[change];
      const isMap = Class === HashMap;
      let n = 0;
      for (let wasInterrupted = true; wasInterrupted; ) {
        const [collection, model] = [new Class(), new Map()];
        for (const step of before) {
          apply(collection, make, step);
          applyToModel(model, isMap, step);
        }
        const iterators = [collection.keys(), model.keys()];
        for (const iterator of iterators) iterator.next();

        let done = 0;
        wasInterrupted = interrupting(++n, () => {
          for (; done < steps.length; done++) apply(collection, make, steps[done]);
        });
        // Finishing the change may be interrupted too.
        if (n % 3 === 0) interrupting(1 + (n % 41), () => collection.size);

        const contents = () => [...collection].map(([key, value]) => [idOf(key), value]);
        for (const step of steps.slice(0, done)) applyToModel(model, isMap, step);
        const happened = JSON.stringify(contents()) !== JSON.stringify([...model]);
        for (const [i, step] of steps.slice(done).entries()) {
          if (i > 0 || !happened) apply(collection, make, step);
          applyToModel(model, isMap, step);
          assert.deepEqual(contents(), [...model], `at place ${n}`);
        }
        assert.deepEqual(contents(), [...model], `at place ${n}`);
        assert.equal(collection.size, model.size);
        for (const [id, value] of model) assert.equal(collection.get(make(id)), value, `at place ${n}`);
        assert.deepEqual([...iterators[0]].map(idOf), [...iterators[1]], `at place ${n}`);
      }
      expect(n).toBeGreaterThan(30);
    },
  );
});

test.each([
  ["a typed array", (ids) => Int32Array.from(ids), (id) => id],
  ["strings", (ids) => ids.map(String), String],
  ["pairs", (ids) => ids.map((id) => [id, 1]), (id) => [id, 1]],
])("an interrupted addAll of %s has counted exactly the first so many", (_name, itemsOf, keyOf) => {
  const ids = range(130, (i) => (i * i) % 11);
  const items = itemsOf(ids);
  let n = 0;
  for (let wasInterrupted = true; wasInterrupted; ) {
    const counter = new Counter();
    wasInterrupted = interrupting(++n, () => counter.addAll(items));
    const expected = new Map();
    for (const id of ids.slice(0, counter.total())) expected.set(id, (expected.get(id) ?? 0) + 1);
    assert.deepEqual(
      [...counter],
      Array.from(expected, ([id, count]) => [keyOf(id), count]),
      `at place ${n}`,
    );
    if (!wasInterrupted) expect(counter.total()).toBe(ids.length);
  }
  expect(n).toBeGreaterThan(ids.length);
});

test.each([
  ["addAll of a typed array", (set) => set.addAll(new Int32Array(100).fill(777))],
  ["addAll of strings", (set) => set.addAll(range(200, () => "777"))],
  ["add", (set) => set.add(777)],
])("a key whose add was interrupted does not stand in for the next, from %s", (_name, addNext) => {
  for (const size of [0, 2, 4, 20]) {
    for (let n = 1, wasInterrupted = true; wasInterrupted; n++) {
      const set = new HashSet(range(size, (id) => [id, 0]));
      wasInterrupted = interrupting(n, () => set.add([-1, -1]));
      addNext(set);
      expect(`${[...set].at(-1)}`).toBe("777");
    }
  }
});
