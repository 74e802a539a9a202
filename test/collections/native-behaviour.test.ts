// What ECMAScript makes observable of Map and Set.

import { inspect } from "node:util";
import { Counter, HashMap, HashSet } from "keywise";
import { describe, expect, test } from "vitest";
import { range } from "../support/keys.js";

function closable(items) {
  const state = { closed: 0 };
  const inner = items.values();
  state.iterable = {
    [Symbol.iterator]: () => state.iterable,
    next: () => inner.next(),
    return: () => ({ done: ++state.closed }),
  };
  return state;
}

describe.each([
  [HashMap, Map],
  [HashSet, Set],
  [Counter, Map],
])("%o", (Ours, Native) => {
  const put = (collection, key) => (collection.set ? collection.set(key, 1) : collection.add(key));
  const filled = (Class, keys) => keys.reduce(put, new Class());

  test("has every member of the native class, with the same arity, and none is enumerable", () => {
    for (const name of Reflect.ownKeys(Native.prototype)) {
      const [ours, native] = [Ours, Native].map(({ prototype }) => Object.getOwnPropertyDescriptor(prototype, name));
      expect({ ...ours, value: typeof ours.value, get: typeof ours.get }).toEqual({
        ...native,
        value: typeof native.value,
        get: typeof native.get,
      });
      if (name !== "constructor" && typeof native.value === "function")
        expect(ours.value.length, String(name)).toBe(native.value.length);
    }
    expect(Ours.length).toBe(0);
    expect(Ours.prototype[Symbol.iterator]).toBe(Ours.prototype[Native === Set ? "values" : "entries"]);
    expect(String(new Ours())).toBe(`[object ${Ours.name}]`);
    expect(() => Ours()).toThrow(TypeError);
  });

  test("every method refuses another receiver before it touches its arguments", () => {
    const touchy = new Proxy(() => {}, { get: () => expect.unreachable(), apply: () => expect.unreachable() });
    for (const name of Object.getOwnPropertyNames(Ours.prototype).filter((name) => name !== "constructor")) {
      const { value, get } = Object.getOwnPropertyDescriptor(Ours.prototype, name);
      for (const receiver of [
        undefined,
        {},
        new Native(),
        Ours.prototype,
        Ours === HashSet ? new HashMap() : new HashSet(),
      ]) {
        expect(() => (value ?? get).call(receiver, touchy, touchy), name).toThrow(TypeError);
      }
    }
    expect(() => new Ours().keys().next.call({})).toThrow(TypeError);
  });

  test("forEach passes what the native one does, and sees changes", () => {
    const [ours, native] = [Ours, Native].map((Class) => {
      const collection = filled(Class, [-0, "a", "b"]);
      const seen = [];
      collection.forEach(function (value, key, self) {
        seen.push([this, value, key, self === collection]);
        if (seen.length === 1) collection.delete("a");
        if (seen.length === 2) put(collection.delete(0) && collection, 0);
      }, "this");
      return seen;
    });
    expect(ours).toStrictEqual(native);
    expect(() => new Ours().forEach({})).toThrow(TypeError);
  });

  test("an iterator survives clear, is not closed by break, and stays done", () => {
    const [ours, native] = [Ours, Native].map((Class) => {
      const collection = filled(Class, [1, 2, 3]);
      const iterator = collection.keys();
      for (const _ of iterator) break;
      const seen = [iterator.next()];
      collection.clear();
      seen.push(put(collection, 4) && iterator.next(), iterator.next(), put(collection, 5) && iterator.next());
      return seen;
    });
    expect(ours).toStrictEqual(native);
    const iteratorPrototype = Object.getPrototypeOf(Object.getPrototypeOf([].values()));
    expect(Object.prototype.isPrototypeOf.call(iteratorPrototype, new Ours().keys())).toBe(true);
  });

  test("an iterator keeps its place while a large collection empties and shrinks", () => {
    const collection = filled(Ours, range(100_000));
    const seen = [];
    for (const key of collection.keys()) {
      seen.push(key);
      for (let next = key; next < key + 1000; next++) collection.delete(next);
    }
    expect(seen).toEqual(range(100, (i) => 1000 * i));
    expect(collection.stats().bytes).toBeLessThan(50_000);
  });

  test("the constructor closes its iterator on an error", () => {
    const state = closable([[new Set(), 1]]);
    expect(() => new Ours(state.iterable)).toThrow(TypeError);
    expect(state.closed).toBe(1);
    expect(() => new Ours(5)).toThrow(/needs an iterable, not 5/);
    expect(new Ours(null).size).toBe(0);
  });

  test("prints like the native class", () => {
    const [ours, native] = [Ours, Native].map((Class) => filled(Class, [[1, 2], "a"]));
    expect(inspect(ours)).toBe(inspect(native).replace(Native.name, Ours.name));
    expect(inspect([[[ours]]])).toBe(`[ [ [ [${Ours.name}] ] ] ]`);
    expect(inspect(filled(Ours, range(150)))).toMatch(/\.\.\. 50 more items\n}$/);
    expect(JSON.stringify(ours)).toBe(JSON.stringify([...native]));
  });
});

test("a map that holds itself prints", () => {
  const map = new HashMap();
  expect(inspect(map.set(1, map), { depth: null })).toBe("HashMap(1) { 1 => [Circular] }");
});

test("constructors go through a subclass's set and add", () => {
  class Doubling extends HashMap {
    set(key, value) {
      return super.set(key, 2 * value);
    }
  }
  class Upper extends HashSet {
    add(key) {
      return super.add(key.toUpperCase());
    }
  }
  expect([...new Doubling([["a", 1]])]).toEqual([["a", 2]]);
  expect([...new Upper("aA")]).toEqual(["A"]);
  expect(HashSet.prototype.keys).toBe(HashSet.prototype.values);
});

test("an entry must be an object", () => {
  const state = closable([["a", 1], "b2"]);
  expect(() => new HashMap(state.iterable)).toThrow(/needs \[key, value\] entries, not "b2"/);
  expect(state.closed).toBe(1);
});

test("getOrInsert, getOrInsertComputed and groupBy", () => {
  const map = new HashMap([[[1], undefined]]);
  expect([map.getOrInsert([1], "late"), map.getOrInsert([2], "two")]).toEqual([undefined, "two"]);
  expect(map.getOrInsertComputed([1], () => expect.unreachable())).toBeUndefined();
  expect(map.getOrInsertComputed(-0, (key) => map.set(0, "inner") && key)).toBe(0);
  expect([...map]).toStrictEqual([
    [[1], undefined],
    [[2], "two"],
    [0, 0],
  ]);
  expect(() => map.getOrInsertComputed([1], 5)).toThrow(TypeError);
  expect([...HashMap.groupBy("abc", (_, index) => [index % 2])]).toEqual([
    [[0], ["a", "c"]],
    [[1], ["b"]],
  ]);
});

describe("set-likes", () => {
  const valid = { size: 1, has: () => true, keys: () => [].values() };

  test.each([
    [[1], TypeError],
    [null, TypeError],
    [{ ...valid, size: undefined }, TypeError],
    [{ ...valid, size: 1n }, TypeError],
    [{ ...valid, size: -1 }, RangeError],
    [{ ...valid, has: 1 }, TypeError],
    [{ ...valid, keys: 1 }, TypeError],
    [{ ...valid, keys: () => 1 }, TypeError],
  ])("a bad one is refused: %#", (other, error) => {
    expect(() => new HashSet().union(other)).toThrow(error);
  });

  test("size, has and keys are read once, in that order, and only the smaller side is walked", () => {
    const log = [];
    const spy = (size) =>
      new Proxy(
        { size, has: () => log.push("has()"), keys: () => log.push("keys()") && [1].values() },
        { get: (target, name) => log.push(name) && target[name] },
      );
    new HashSet([1, 2]).intersection(spy(1 / 0));
    new HashSet([1, 2]).intersection(spy("1.5"));
    expect(log).toEqual(["size", "has", "keys", "has()", "has()", "size", "has", "keys", "keys()"]);
  });

  test("an early answer closes the other side's iterator", () => {
    for (const method of ["isSupersetOf", "isDisjointFrom"]) {
      const state = closable([1, 9]);
      expect(new HashSet([1, 2, 3])[method]({ ...valid, keys: () => state.iterable })).toBe(false);
      expect(state.closed).toBe(1);
    }
  });

  test("against a native set, duplicates by value count once", () => {
    const native = new Set([[1], [1], [1]]);
    expect(new HashSet([[1], [2]]).isSupersetOf(native)).toBe(true);
    expect(new HashSet([[1], [2], [3]]).equals(native)).toBe(false);
    expect([
      ...new HashSet([{ id: 1 }, { id: 2 }], { by: "id" }).difference(new HashSet(range(5, (n) => ({ id: 1, n })))),
    ]).toEqual([{ id: 2 }]);
  });
});
