// A key is remembered by the value that it had when added.

import assert from "node:assert/strict";
import { Counter, columns, countBy, frozenset, HashMap, HashSet } from "keywise";
import { expect, test } from "vitest";
import { BUFFER_MIN_EXAMINED } from "../../src/engine/tuning.js";
import { storeOf } from "../../src/store/transfer.js";
import { inChild } from "../support/child.js";
import { Point, range } from "../support/keys.js";

test.each([1, 20_000])("one object, reused %i times over", (times) => {
  const row = { n: 0 };
  const values = range(times, () => [1, 2, 3, 1]).flat();
  const expected = [
    [{ n: 1 }, 2 * times],
    [{ n: 2 }, times],
    [{ n: 3 }, times],
  ];
  function* rows() {
    for (row.n of values) yield row;
  }
  const looped = new Counter();
  for (const each of rows()) looped.add(each);
  for (const counter of [looped, new Counter(rows()), countBy(rows()), countBy(rows(), ["n"])])
    expect([...counter]).toEqual(expected);
});

test("a changed key keeps its entry, and mutatedKeys finds it", () => {
  const keys = [[1], { tags: [] }, [new Point(1, 2)], new Point(3, 4), { stays: 1 }];
  const map = new HashMap(keys.map((key, i) => [key, i]));
  keys[0][0] = 2;
  keys[1].tags = new Set();
  keys[2][0] = new Point(2, 1);
  keys[3].x = 5;
  expect(map.getEach([[1], [2], { tags: [] }, [new Point(1, 2)], [new Point(2, 1)]])).toEqual([
    0,
    undefined,
    1,
    2,
    undefined,
  ]);
  expect(map.getKey([1])).toBe(keys[0]);
  expect(map.mutatedKeys()).toEqual(keys.slice(0, 4));
});

test("with `by`, only a change to the key counts", () => {
  const items = range(3, (id) => ({ id, note: "" }));
  const set = new HashSet(items, { by: "id" });
  items[0].note = "fine";
  items[1].id = 7;
  delete items[2].id;
  expect(set.mutatedKeys()).toEqual(items.slice(1));
});

test("operations between collections use the remembered value", () => {
  const key = [1];
  const set = new HashSet([key]);
  const map = new HashMap([[key, 2]]);
  key[0] = 9;
  const copies = [
    set.clone(),
    new HashSet(set),
    frozenset(set),
    new HashSet().union(set),
    new HashSet().union(map),
    new HashMap(map),
  ];
  for (const copy of copies) expect([copy.has([1]), copy.has([9])]).toEqual([true, false]);
  expect([...new Counter(set)]).toEqual([[[1], 1]]);
  expect([...new Counter(map)]).toEqual([[[1], 2]]);
  expect(new HashSet([[1]]).equals(set)).toBe(true);
  expect(new HashMap([[[1], 2]]).equals(map)).toBe(true);
  expect(new HashSet([[1], [9]]).deleteAll(set).toJSON()).toEqual([[9]]);
});

const LARGE = new Counter(range(BUFFER_MIN_EXAMINED, (i) => i));
const waitingIn = (counter) => storeOf(counter).entries.table.pending?.count;

class Stack extends Array {}
const UNCOPYABLE = {
  "no prototype": () => Object.create(null),
  "a symbol property": () => ({ [Symbol.iterator]: 1 }),
  "a hidden property": () => Object.defineProperty({}, "hidden", { value: 1 }),
  "a match": () => /a/.exec("a"),
  "a hole": () => new Array(1),
  "a negative zero": () => [-0],
  "a negative zero in floats": () => Float32Array.of(-0),
  "a Buffer": () => Buffer.from("a"),
  "an array subclass": () => Stack.of(1),
  "a date subclass": () => new (class extends Date {})(0),
  "an own equals": () => new Point(1, 2),
};

test.each(Object.keys(UNCOPYABLE))("copyKeys keeps a key with %s as it is", async (name) => {
  for (const key of [UNCOPYABLE[name](), { nested: UNCOPYABLE[name]() }]) {
    // Alone, in the write buffer, and in one that waits for another turn.
    for (const [before, wait] of [
      [0, false],
      [1000, false],
      [1000, true],
    ]) {
      const counter = before === 0 ? new Counter() : LARGE.clone();
      for (const i of range(before)) counter.add([i, "filler"]);
      counter.add(key).add(["after"]);
      // A key that brings its own `equals` never waits.
      if (before > 0 && name !== "an own equals") expect(waitingIn(counter)).toBeGreaterThan(2);
      if (wait) await null;
      expect([...counter.keys()].at(-2)).toBe(key);
      expect([...counter.plus(new Counter()).keys()].at(-2)).toBe(key);
    }
  }
});

test("rebuilt objects have the property order that their collection first saw, or that `by` lists", () => {
  const orderIn = (counter) => Object.keys([...counter.keys()][0]).join("");
  expect(orderIn(new Counter([{ q: 1, p: 2 }]))).toBe("qp");
  expect(orderIn(new Counter([{ p: 1, q: 2 }]))).toBe("pq");
  expect(
    orderIn(
      countBy([{ q: 1, p: 2 }], ["p", "q"])
        .clone()
        .positive(),
    ),
  ).toBe("pq");
  expect(orderIn(countBy(columns({ p: [1], q: [2] }), ["q", "p"]))).toBe("qp");
});

test("slices, copied keys and deleted entries are not kept alive", () => {
  const result = inChild(
    async ({ Counter, HashMap, HashSet, nextTurn }) => {
      const collections = [new HashSet(), new Counter(), new HashSet(null, { by: (text) => text })];
      const buffering = new HashSet(Array.from({ length: 5000 }, (_, i) => `${i}`));
      const map = new HashMap();
      const copying = new Counter();
      const refs = [];
      const watched = (object) => refs.push(new WeakRef(object)) && object;
      const heapUsed = () => gc() || process.memoryUsage().heapUsed;
      const before = heapUsed();
      for (let i = 0; i < 400; i++) {
        const slice = `${i}`.padEnd(500_000, "x").slice(0, 24);
        for (const collection of collections) collection.add(slice);
        for (const key of [slice, `${i}`, `${i}`]) buffering.add(key);
        copying.add(watched({ slice }));
        map.set(watched([i]), watched({}));
      }
      for (let i = 0; i < 400; i++) map.delete([i]);
      await nextTurn();
      const grown = heapUsed() - before;
      return {
        grown,
        alive: refs.filter((ref) => ref.deref()).length,
        sizes: [...collections, copying, map, buffering].map(({ size }) => size),
      };
    },
    { flags: ["--expose-gc"] },
  );
  expect(result).toMatchObject({ alive: 0, sizes: [400, 400, 400, 400, 0, 5400] });
  expect(result.grown).toBeLessThan(2_000_000);
});

test.each([
  ["holes", (row) => Object.assign(row, { length: 0 }, { length: 2 })],
  ["a property", (row) => Object.assign(row, [-1], { note: 1 })],
  ["a symbol", (row) => Object.assign(row, [-1], { [Symbol.for("note")]: 1 })],
])("a buffered key stays as it was when its object later gains %s", async (_name, spoil) => {
  for (const waits of [false, true]) {
    const counter = LARGE.clone();
    for (let i = 0; i < 1000; i++) {
      const row = [i, 0];
      counter.add(row);
      spoil(row);
    }
    expect(waitingIn(counter)).toBeGreaterThan(0);
    if (waits) await Promise.resolve();
    expect([...counter.keys()].slice(LARGE.size)).toStrictEqual(Array.from({ length: 1000 }, (_, i) => [i, 0]));
  }
});

test("rows of columns keep the objects in their cells", () => {
  const cells = [Buffer.from("a"), { plain: true }];
  const rows = [...new HashSet(columns({ cell: cells }))];
  for (const [i, cell] of cells.entries()) expect(rows[i].cell).toBe(cell);
});

test("a collection with another equality gets the remembered value too", () => {
  const item = { id: 1 };
  const byValue = new HashSet([item]);
  item.id = 2;
  expect([...new HashSet([{ id: 1 }, { id: 2 }], { by: "id" }).intersection(byValue)]).toEqual([{ id: 1 }]);
});

test("values of every kind survive among many integers, through deletion and copying", () => {
  const odd = [-0, -(2 ** 31), 2 ** 31, 0.5, NaN, undefined, null, "7"];
  const valueAt = (i) => (i % 9000 === 8999 ? odd[(i + 1) / 9000 - 1] : i - 40_000);
  const entries = Array.from({ length: 90_000 }, (_, i) => [i, valueAt(i)]);
  const [map, native] = [new HashMap(entries), new Map(entries)];
  assert.deepEqual([...map], entries);
  for (const either of [map, native]) {
    for (let i = 0; i < 90_000; i++) if (i % 5 !== 4) either.delete(i);
    for (let i = 0; i < 20_000; i++) either.set(-i - 1, i % 2 === 0 ? i : undefined);
  }
  assert.deepEqual([...map.clone()], [...native]);
});

test("tiny collections keep no slice, copied key or cleared key alive", () => {
  const result = inChild(
    async ({ Counter, HashSet, nextTurn }) => {
      const refs = [];
      const heapUsed = () => gc() || process.memoryUsage().heapUsed;
      const before = heapUsed();
      const collections = Array.from({ length: 600 }, (_, i) => {
        const slice = `${i}`.padEnd(200_000, "x").slice(0, 24);
        const key = { slice };
        refs.push(new WeakRef(key));
        return [new HashSet([slice]), new Counter([key]), new HashSet([slice], { by: (text) => text })];
      });
      const cleared = new HashSet([{ slice: "" }, { slice: "last" }]);
      refs.push(new WeakRef(cleared.getKey({ slice: "last" })));
      globalThis.paused = cleared.values();
      paused.next();
      cleared.clear();
      await nextTurn();
      const grown = heapUsed() - before;
      return { grown, alive: refs.filter((ref) => ref.deref()).length, made: collections.length };
    },
    { flags: ["--expose-gc"] },
  );
  expect(result).toMatchObject({ alive: 0, made: 600 });
  expect(result.grown).toBeLessThan(4_000_000);
});

test("copied texts that share a place among the decoded ones, or differ only by NULs, come back as they were", () => {
  const padded = range(17, (length) => ["\0".repeat(length), `${"\0".repeat(length)}a`, `a${"\0".repeat(length)}`]);
  const texts = [
    ...new Set([...padded.flat(), "é", "abcé", ...range(30_000, (i) => i.toString(36).repeat(1 + (i % 6)))]),
  ];
  const keys = texts.map((text) => [text, text]);
  const counter = new Counter(keys);
  for (const _ of range(2)) assert.deepEqual([...counter.keys()], keys);
});
