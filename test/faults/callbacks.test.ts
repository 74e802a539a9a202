// User code that throws at its nth call, for every n, or that changes a collection while it runs.

import assert from "node:assert/strict";
import { Counter, countBy, duplicated, factorize, HashMap, HashSet, hash, unique } from "keywise";
import { describe, expect, inject, test } from "vitest";
import { randomBelow, range } from "../support/keys.js";

/** The release build queues only in large tables; the debug build does from the start. */
const FILLER = inject("build") === "release" ? 300 : 0;
const IDS = range(48, (i) => (i * i) % 29);

class Planted extends Error {}

/** Each way for user code to run. `tick` is that code; `make(id)` gives a key, with `id` where a test can read it. */
const SOURCES = {
  equals: (tick) => ({
    make: (id) => ({ id, hashCode: () => id % 7, equals: (other) => tick() ?? other.id === id }),
  }),
  hashCode: (tick) => ({
    make: (id) => ({ id, hashCode: () => tick() ?? id, equals: (other) => other.id === id }),
  }),
  "a nested equals": (tick) => ({
    make: (id) => ({ inner: { hashCode: () => id % 7, equals: (other) => tick() ?? other.id === id, id } }),
  }),
  "the hash option": (tick) => ({
    options: { hash: (key) => tick() ?? hash(key.id), equals: (a, b) => tick() ?? a.id === b.id },
    make: (id) => ({ id }),
  }),
  by: (tick) => ({ options: { by: (item) => tick() ?? `id ${item.id}` }, make: (id) => ({ id }) }),
  "a getter": (tick) => ({
    make: (id) => ({
      before: "half written",
      get id() {
        return tick() ?? id;
      },
    }),
  }),
  "a getter under `by`": (tick) => ({
    options: { by: ["before", "id"] },
    make: (id) => Object.defineProperty({ before: "half written" }, "id", { get: () => tick() ?? id }),
  }),
};

const idOf = (key) => (key.inner ?? key).id;

function tally(ids) {
  const counts = new Map();
  for (const id of ids) counts.set(id, (counts.get(id) ?? 0) + 1);
  return [...counts];
}

function filled(Class, { options, make }) {
  const collection = new Class(null, options);
  for (const id of range(FILLER, (i) => 1000 + i))
    Class === HashMap ? collection.set(make(id), 1) : collection.add(make(id));
  return collection;
}

const contents = (collection) => [...collection].slice(FILLER).map(([key, value]) => [idOf(key), value]);

/** Runs `attempt` with a tick that throws at call 1, 2, 3, ... until one run gets through. */
function atEveryCall(attempt) {
  let n = 0;
  for (let threw = true; threw; ) {
    let left = -1;
    n += n < 60 ? 1 : FILLER ? 37 : 1;
    threw = false;
    const tick = () => {
      if (--left === 0) throw new Planted();
    };
    attempt(tick, (action) => {
      left = n;
      try {
        action();
      } catch (error) {
        if (!(error instanceof Planted)) throw error;
        threw = true;
      }
      left = -1;
      return threw;
    });
  }
  assert.ok(n > 20);
}

describe.each(Object.keys(SOURCES))("%s", (name) => {
  test.each(["add", "addAll"])("throws during %s: exactly the earlier keys are counted", (method) => {
    atEveryCall((tick, armed) => {
      const source = SOURCES[name](tick);
      const counter = filled(Counter, source);
      const bystander = new HashSet([[1]]);
      let done = 0;
      function* keys() {
        for (; done < IDS.length; done++) yield source.make(IDS[done]);
      }
      armed(() => {
        if (method === "addAll") counter.addAll(keys());
        else for (const key of keys()) counter.add(key);
      });
      assert.deepEqual(contents(counter), tally(IDS.slice(0, done)));
      assert.deepEqual(contents(counter.addAll(IDS.slice(done).map(source.make))), tally(IDS));
      assert.deepEqual([...bystander], [[1]]);
    });
  });

  test("throws during reads, deletes and bulk functions: nothing else changes", () => {
    const ids = IDS.slice(0, 8);
    atEveryCall((tick, armed) => {
      const { options, make } = SOURCES[name](tick);
      const keys = ids.map(make);
      const set = new HashSet(keys, options);
      let deleted = 0;
      armed(() => {
        assert.ok(set.hasEach(ids.map(make)).every(Boolean));
        assert.ok(set.isSubsetOf(new Set(ids.map(make))));
        assert.equal(unique(keys, options).length, 8);
        assert.equal(duplicated(keys, { ...options, keep: "none" }).length, 8);
        assert.equal(factorize(keys, options).uniques.length, 8);
        if (!options?.hash) assert.equal(countBy(keys, options).size, 8);
        for (; deleted < 4; deleted++) set.delete(make(ids[deleted]));
      });
      assert.deepEqual([...set].map(idOf), ids.slice(deleted));
    });
  });

  test.each(range(6))("changes this map and another, under a live iterator (seed %i)", (seed) => {
    const below = randomBelow(seed);
    let meddle = () => {};
    const source = SOURCES[name](() => void meddle());
    const [map, other] = range(2, () => filled(HashMap, source));
    const model = new Map([...map].map(([key, value]) => [idOf(key), value]));
    let [iterator, modelIterator] = [map.keys(), model.keys()];
    const set = (id, value) => {
      map.set(source.make(id), value);
      model.set(id, value);
    };
    const actions = [
      () => set(below(40), -1),
      (id = below(40)) => assert.equal(map.delete(source.make(id)), model.delete(id)),
      () => range(30, () => set(100 + below(400), -2)),
      () => below(6) || [map.clear(), model.clear()],
      () => other.setAll(range(30, () => [source.make(below(400)), 0])),
      () => assert.equal(map.size, model.size),
      () => {
        const [actual, expected] = [iterator.next(), modelIterator.next()];
        assert.equal(actual.done ? undefined : idOf(actual.value), expected.value);
        if (expected.done) [iterator, modelIterator] = [map.keys(), model.keys()];
      },
    ];
    let budget = 0;
    const meddler = () => {
      if (below(seed < 3 ? 3 : 40) !== 0 || budget-- <= 0) return;
      meddle = () => {};
      actions[below(actions.length)]();
      meddle = meddler;
    };
    meddle = meddler;
    for (const step of range(400)) {
      const id = below(40);
      budget = 3;
      if (seed >= 3 || step % 4 === 0) set(id, step);
      else if (step % 4 === 1) assert.equal(map.get(source.make(id)), model.get(id));
      else if (step % 4 === 2)
        model.set(
          id,
          map.update(source.make(id), () => meddle() ?? step),
        );
      else assert.equal(map.delete(source.make(id)), model.delete(id));
    }
    meddle = () => {};
    assert.deepEqual(
      [...map].map(([key, value]) => [idOf(key), value]),
      [...model],
    );
  });
});

test("an iterator or an array's getter that throws leaves the earlier items counted", () => {
  for (const n of [0, 1, 100, 255, 256, 257, 599]) {
    const texts = range(600, String);
    Object.defineProperty(texts, n, { get: () => assert.fail("planted") });
    for (const items of [texts, texts.values()]) {
      const counter = new Counter();
      expect(() => counter.addAll(items)).toThrow("planted");
      expect([...counter.keys()]).toEqual(range(n, String));
    }
  }
});

test("a generator sees the items that it has yielded so far", () => {
  const counter = new Counter();
  function* items() {
    for (const i of range(2000)) {
      if (i % 97 === 0) assert.equal(counter.size, i);
      yield i;
    }
  }
  expect(counter.addAll(items()).size).toBe(2000);
});

test("an update callback that throws adds nothing", () => {
  const map = new HashMap([[[1], "old"]]);
  for (const key of [[1], [2]]) {
    expect(() => map.update(key, () => assert.fail("planted"))).toThrow("planted");
  }
  expect(() => map.getOrInsertComputed([2], () => assert.fail("planted"))).toThrow("planted");
  expect([...map]).toEqual([[[1], "old"]]);
});

test("after a getter has thrown once, its object and a plain twin are one key", () => {
  let calls = 0;
  const key = {
    a: [
      {
        get b() {
          return calls++ ? 1 : assert.fail("planted");
        },
      },
    ],
  };
  const set = new HashSet();
  expect(() => set.add(key)).toThrow("planted");
  expect(set.add(key).add({ a: [{ b: 1 }] }).size).toBe(1);
});

test("an equals that always changes the collection ends in an error", () => {
  const set = new HashSet();
  let added = 0;
  const make = () => ({ hashCode: () => 1, equals: () => !set.add(added++) });
  set.add(make());
  expect(() => set.add(make())).toThrow(/`equals` changed the collection/);
  expect(set.size).toBe(1 + added);
});

test("a proxy whose traps use the counter loses no count", () => {
  const counter = new Counter();
  let trapped = 0;
  const proxy = (id) =>
    new Proxy({ id }, { ownKeys: (target) => counter.add(`trap ${trapped++ % 50}`) && Reflect.ownKeys(target) });
  for (const id of range(600)) counter.add(proxy(id % 300));
  expect([counter.total() - trapped, counter.size]).toEqual([600, 350]);
  expect(range(300, (id) => counter.get({ id }))).toEqual(range(300, () => 2));
});
