import * as Immutable from "immutable";
import {
  Counter,
  compare,
  countBy,
  dataclass,
  equals,
  field,
  HashMap,
  HashSet,
  hash,
  NotImplemented,
  namedtuple,
} from "keywise";
import { expect, test, vi } from "vitest";
import { recordTypeOf } from "../../src/keys/record-type.js";
import { range } from "../support/keys.js";

class Point extends dataclass({ x: field(), y: field({ default: 0 }) }, { frozen: true, order: true }) {}
const Edge = namedtuple("Edge", ["left", "right"]);
const copyOf = (key) => [...new HashSet([key], { copyKeys: true })][0];

test("only instances of the very same class are equal", () => {
  class Sub extends Point {}
  const Twin = dataclass({ x: field(), y: field({ default: 0 }) }, { frozen: true });
  const keys = () => [new Point({ x: 1 }), new Sub({ x: 1 }), new Twin({ x: 1 }), { x: 1, y: 0 }, [1, 0], null];
  expect(new HashSet([...keys(), ...keys()]).size).toBe(6);
  expect(keys().map((key) => new Point({ x: 1 }).equals(key))).toStrictEqual([true, false, false, false, false, false]);
});

test("the generated equals declines, so the other side is asked", () => {
  const anything = { equals: () => true };
  for (const record of [new Point({ x: 1 }), new (dataclass({}))(), new Edge(1, 2)]) {
    expect([record.equals(anything), equals(record, anything)]).toStrictEqual([false, true]);
  }
});

test("key normalises for equality, hash and order alike", () => {
  const Tag = dataclass({ text: field({ key: (text) => text.toLowerCase() }) }, { frozen: true, order: true });
  const [upper, lower, early] = ["B", "b", "a"].map((text) => new Tag({ text }));
  expect([upper.equals(lower), hash(upper) === hash(lower), compare(upper, lower)]).toEqual([true, true, 0]);
  expect(compare(early, upper)).toBe(-1);
  expect([...new Counter([upper, lower])]).toStrictEqual([[upper, 2]]);
});

test("order goes field by field, past those that are not compared", () => {
  const Job = dataclass({ task: field({ compare: false }), rank: field(), at: field() }, { order: true });
  const jobs = [
    [2, 0],
    [1, 9],
    [1, 3],
  ].map(([rank, at], i) => new Job({ task: { i }, rank, at }));
  expect(jobs.toSorted(compare).map(({ task }) => task.i)).toEqual([2, 1, 0]);
  expect(jobs[0].compareTo(new Point({ x: 1 }))).toBe(NotImplemented);
});

test("hashCode is hash(this), and leaves no trace", () => {
  const Unsafe = dataclass({ x: field() }, { unsafeHash: true });
  for (const record of [new Point({ x: NaN }), new Point({ x: [1] }), new Unsafe({ x: 1 }), new Edge(1, "a")]) {
    const before = Reflect.ownKeys(record);
    expect([record.hashCode(), record.hashCode()]).toEqual([hash(record), hash(record)]);
    expect(Reflect.ownKeys(record)).toEqual(before);
  }
  expect(new Edge(1, "a").hashCode()).toBe(hash([1, "a"]));
});

test("the hash is cached only when nothing inside can change", () => {
  const key = vi.fn((value) => value);
  const Box = dataclass({ value: field({ key }) }, { frozen: true });
  const computations = (value) => {
    const box = new Box({ value });
    key.mockClear();
    box.hashCode();
    box.hashCode();
    return key.mock.calls.length;
  };
  const fixed = [1, "a", Object.freeze({ a: 1 }), new Edge(1, new Point({ x: 1 })), new WeakMap()];
  const getter = Object.freeze(Object.defineProperty({}, "a", { get: () => 1, enumerable: true }));
  const changing = [[], new Date(), new Edge(1, []), getter, { equals() {}, hashCode: () => 1 }];
  expect(fixed.map(computations)).toEqual(fixed.map(() => 1));
  expect(changing.map(computations)).toEqual(changing.map(() => 2));
});

test("a hash taken in postInit is not kept", () => {
  class Late extends Point {
    postInit() {
      this.hashCode();
      this.y = 5;
    }
  }
  const late = new Late({ x: 1 });
  expect(late.hashCode()).toBe(hash(late));
});

test("own methods win, and may call the generated ones", () => {
  class Loose extends Point {
    equals(other) {
      return other instanceof Loose ? this.x === other.x : NotImplemented;
    }
    hashCode() {
      return hash(this.x);
    }
  }
  class Salted extends Point {
    hashCode() {
      return super.hashCode() ^ 1;
    }
  }
  class Entity extends dataclass({ x: field(), y: field() }) {
    hashCode() {
      return this.x;
    }
  }
  const sizes = [Loose, Salted, Entity].map((Class) => new HashSet([1, 2, 1].map((y) => new Class({ x: 1, y }))).size);
  expect(sizes).toEqual([1, 2, 2]);
});

test("a named tuple is the plain array, at any depth", () => {
  const Pair = namedtuple("Pair", ["first", "second"]);
  const same = [new Edge(1, 2), [1, 2], new Pair(1, 2)];
  expect([new HashSet(same).size, new HashSet(same.map((key) => ({ key }))).size]).toEqual([1, 1]);
  expect([...same, [1, 3], [1], "12"].map((key) => same[0].equals(key))).toEqual([
    true,
    true,
    true,
    false,
    false,
    false,
  ]);
  expect(compare(new Edge(1, 2), [1, 3])).toBe(-1);
});

test("a named tuple with its own hashCode equals only its own kind", () => {
  class Own extends Edge {
    hashCode() {
      return super.hashCode();
    }
  }
  const keys = () => [new Own(1, 2), new Own(1, 3), new Edge(1, 2), [1, 2]];
  expect(keys().map((key) => equals(key, new Own(1, 2)))).toEqual([true, false, false, false]);
  expect(keys().map((key) => key.equals?.(new Own(1, 2)))).toEqual([true, false, false, undefined]);
  expect(new HashSet([...keys(), ...keys()]).size).toBe(3);
});

test("the fast path calls neither equals nor hashCode", () => {
  class Watched extends Point {}
  class WatchedEdge extends Edge {}
  const keys = range(1200, (i) => (i % 2 ? new Watched({ x: i % 6 }) : new WatchedEdge(i % 6, 0)));
  const spy = vi.fn();
  for (const record of keys.slice(0, 2)) {
    // A spy alone would count as the class's own method, so the encoder is told that it is the generated one.
    Object.assign(Object.getPrototypeOf(record), { equals: spy, hashCode: spy });
    Object.assign(recordTypeOf(record), { equals: spy, hashCode: spy });
  }
  expect([...countBy(keys).values()]).toEqual(range(6, () => 200));
  expect(new HashSet(keys).hasEach(keys).every(Boolean)).toBe(true);
  expect(spy).not.toHaveBeenCalled();
});

test("copyKeys gives back frozen instances of the class, and runs no postInit", () => {
  const postInit = vi.fn();
  class Deep extends dataclass({ z: field() }, { base: Point, frozen: true }) {
    postInit() {
      postInit();
    }
  }
  class Road extends Edge {}
  for (const key of [new Point({ x: "a" }), new Deep({ x: 1, z: [new Point({ x: 2n })] }), new Road(1, [2])]) {
    const copy = copyOf(key);
    expect(copy).not.toBe(key);
    expect(copy).toStrictEqual(key);
    expect([copy.constructor, Object.isFrozen(copy), copy.hashCode()]).toEqual([key.constructor, true, hash(key)]);
  }
  expect(postInit).toHaveBeenCalledOnce();
});

test("copyKeys keeps a record that holds more than its bytes", () => {
  const notes = new WeakMap();
  class Private extends Point {
    #secret = 1;
    get secret() {
      return this.#secret;
    }
  }
  class Registered extends Edge {
    constructor(...values) {
      super(...values);
      notes.set(this, "noted");
    }
  }
  class Extra extends Point {
    postInit() {
      this.extra = 1;
    }
  }
  const classes = [
    Private,
    Extra,
    dataclass({}, { base: Private, frozen: true }),
    dataclass({ x: field({ compare: false }) }, { frozen: true }),
    dataclass({ x: field({ key: Math.abs }) }, { frozen: true }),
  ];
  for (const key of [...classes.map((Class) => new Class({ x: -1 })), new Registered(1, 2), [new Edge(1, 2)]]) {
    expect(copyOf(key)).toBe(key);
  }
});

test("a record whose contents change keeps its entry, and mutatedKeys finds it", () => {
  const point = new Point({ x: [1] });
  const map = new HashMap([[point, "here"]]);
  point.x.push(2);
  expect([map.get(new Point({ x: [1] })), map.get(point), ...map.mutatedKeys()]).toEqual(["here", undefined, point]);
});

test("records are keys in Immutable.js", () => {
  const make = (i) => (i % 2 ? new Point({ x: [i] }) : new Edge(i, "a"));
  const map = Immutable.Map(range(50, (i) => [make(i), i]));
  expect(range(51, (i) => map.get(make(i)))).toEqual([...range(50), undefined]);
});
