// SeenSet against a plain model, under every option.

import { HashMap, SeenSet } from "keywise";
import { deserialize, serialize } from "keywise/snapshot";
import { afterEach, expect, test, vi } from "vitest";
import { randomBelow, range, SEED } from "../support/keys.js";

afterEach(() => vi.useRealTimers());

class Model {
  times = new Map();
  clock = -Infinity;
  evicted = 0;

  constructor(options) {
    Object.assign(this, { ttl: Infinity, max: Infinity }, options);
  }

  advance(time = this.time ? -Infinity : Date.now()) {
    this.clock = Math.max(this.clock, time);
    for (const [id, added] of this.times) {
      if (this.clock < added + this.ttl) break;
      this.times.delete(id);
    }
    return this.times;
  }

  insert({ id, at }) {
    const isNew = !this.advance(this.time ? Number(at) : undefined).has(id);
    if (this.refresh) this.times.delete(id);
    if (isNew || this.refresh) this.times.set(id, this.clock);
    if (this.times.size > this.max) this.evicted += this.times.delete(this.times.keys().next().value);
    return isNew;
  }
}

class Id {
  constructor(id) {
    this.id = id;
  }
  equals(other) {
    return this.id === other.id;
  }
  hashCode() {
    return this.id % 97;
  }
}

/** Each `by`, with the key that it gives. */
const KEYS = [
  ["id", (id) => id],
  [["in.source", "id"], (id) => ({ "in.source": `s${id % 3}`, id })],
  [({ id }) => (id % 2 ? `${id}` : [id]), (id) => (id % 2 ? `${id}` : [id])],
  [({ id }) => new Id(id), (id) => new Id(id)],
];

test.for(range(16))("every member agrees with the model (%i)", (seed) => {
  const below = randomBelow(SEED + seed);
  const pick = (...choices) => choices[below(choices.length)];
  const [by, keyOf] = KEYS[seed % 4];
  const limits = pick({ ttl: 40 }, { max: pick(1, 150) }, { ttl: 300, max: 100 }, { ttl: 2.5 });
  const options = {
    by,
    ...limits,
    refresh: (seed & 4) !== 0,
    time: seed & 8 ? pick("at", (item) => item.at) : undefined,
  };
  vi.useFakeTimers({ now: 1_000_000 });
  let seen = new SeenSet(options);
  const model = new Model(options);
  const event = () => {
    const [id, at] = [below(pick(20, 400, 5000)), Date.now() - pick(0, 0, 0, 50)];
    return { id, in: { source: `s${id % 3}` }, at: pick(at, new Date(at)) };
  };
  const withGetter = (get) => Object.defineProperty(event(), "id", { get });
  const failing = () => withGetter(() => expect.unreachable("no id"));
  const insert = (item) => expect(seen.insert(item)).toBe(model.insert(item));

  for (let step = 0; step < 600; step++) {
    vi.setSystemTime(Date.now() + pick(0, 0, 1, 1, 2, below(100) === 0 ? pick(-200, 1000) : 0));
    const [item, choice] = [event(), below(100)];
    if (choice < 60) {
      insert(item);
    } else if (choice < 70) {
      expect(seen.has(item)).toBe(model.advance().has(item.id));
    } else if (choice < 80) {
      expect(seen.delete(item)).toBe(model.advance().delete(item.id));
    } else if (choice < 85) {
      const items = range(pick(1, 5, 300), event);
      expect(seen.unique(items.values())).toEqual(items.filter((one) => model.insert(one)));
    } else if (choice < 88) {
      const future = { ...event(), at: 9e12 };
      expect(() => seen.unique([future, ...range(pick(1, 300), event), failing()])).toThrow("no id");
      expect(() => seen.insert(Object.assign(failing(), { at: 9e12 }))).toThrow("no id");
    } else if (choice < 91) {
      // What a getter does comes before what the call that ran it does.
      let isFirst = true;
      const reentering = withGetter(() => {
        if (isFirst) for (const inner of [item, ...range(pick(0, 600), event)]) insert(inner);
        isFirst = false;
        return item.id;
      });
      const items = [...range(pick(0, 200), event), Object.assign(reentering, { in: item.in })];
      if (items.length === 1) expect(seen.insert(reentering)).toBe(model.insert(reentering));
      else expect(seen.unique(items).length).toBe(items.filter((one) => model.insert(one)).length);
    } else if (choice < 93) {
      expect([...seen]).toEqual(Array.from(model.advance(), ([id, time]) => [keyOf(id), time]));
    } else if (choice === 93 && below(3) === 0) {
      seen.clear();
      model.times.clear();
    } else if (choice === 94 && below(3) === 0) {
      seen = SeenSet.fromEntries(seen, options);
      Object.assign(model, { evicted: 0, clock: [...model.advance().values()].at(-1) ?? -Infinity });
    }
    if (choice % 2 === 0) expect([seen.size, seen.evicted]).toEqual([model.advance().size, model.evicted]);
  }
});

test("a key is there until the very millisecond at which it expires", () => {
  vi.useFakeTimers({ now: 5 });
  const seen = new SeenSet({ ttl: 10 });
  seen.insert([1]);
  vi.advanceTimersByTime(9);
  expect([seen.has([1]), vi.getTimerCount()]).toEqual([true, 0]);
  vi.advanceTimersByTime(1);
  expect([seen.has([1]), seen.insert([1])]).toEqual([false, true]);
});

test("a snapshot carries it across a restart", () => {
  const options = { by: (event) => event.id.toLowerCase(), time: "at", ttl: 10 };
  const seen = new SeenSet(options);
  seen.unique([
    { id: "A", at: 1 },
    { id: "B", at: 1.7e12 },
    { id: "C", at: 0 },
  ]);
  const restored = SeenSet.fromEntries(deserialize(serialize(new HashMap(seen))), options);
  expect([...restored]).toEqual([
    ["b", 1.7e12],
    ["c", 1.7e12],
  ]);
  expect(() =>
    SeenSet.fromEntries([
      ["a", 2],
      ["b", 1],
    ]),
  ).toThrow(RangeError);
});

test.for([
  [{ ttl: 0 }, RangeError],
  [{ ttl: NaN }, RangeError],
  [{ ttl: "10m" }, TypeError],
  [{ ttl: null }, TypeError],
  [{ max: 1.5 }, RangeError],
  [{ max: 0 }, RangeError],
  [{ refresh: 1 }, TypeError],
  [{ time: {} }, TypeError],
  [{ maxSize: 1 }, TypeError],
])("the options %o are refused by name", ([options, type]) => {
  expect(() => new SeenSet(options)).toThrow(type);
  expect(() => new SeenSet(options)).toThrow(Object.keys(options)[0]);
});

test.for([undefined, "2024-05-01", 5n, NaN, Infinity, new Date(NaN)])(
  "the time %s is refused, and changes nothing",
  (at) => {
    const seen = new SeenSet({ by: "id", time: "at", ttl: 5 });
    seen.insert({ id: 1, at: 0 });
    expect(() => seen.insert({ id: 2, at })).toThrow("time must be");
    expect(() =>
      seen.unique([
        { id: 3, at: 99 },
        { id: 2, at },
      ]),
    ).toThrow("time must be");
    expect([...seen]).toEqual([[1, 0]]);
  },
);

test.for([3, 1000])("unique reads each of %i items before an iterator fills it again", (count) => {
  function* rows() {
    const row = {};
    for (let id = 0; id < count; id++) yield Object.assign(row, { id, at: id });
  }
  for (const by of ["id", ["id"]]) {
    const seen = new SeenSet({ by, time: "at" });
    expect(seen.unique(rows())).toHaveLength(count);
    expect(Array.from(seen, ([, time]) => time)).toEqual(range(count));
  }
});
