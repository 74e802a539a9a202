import {
  asObject,
  dataclass,
  field,
  fields,
  frozenset,
  HashSet,
  hash,
  initVar,
  namedtuple,
  replace,
  UnhashableError,
} from "keywise";
import { expect, test } from "vitest";

class Mutable extends dataclass({ x: field(), y: field({ init: false }) }) {}
class Frozen extends dataclass({ x: field() }, { frozen: true }) {}
const Edge = namedtuple("Edge", ["left", "right"]);

function expectRefusal(action, message, type = TypeError) {
  expect(action).toThrow(type);
  expect(action).toThrow(message);
}

test.each([
  ["`order` needs `eq`", () => dataclass({}, { order: true, eq: false })],
  ['no option "frozn"', () => dataclass({}, { frozn: true })],
  ["`frozen` must be true or false", () => dataclass({}, { frozen: 1 })],
  ["`name` must be a string", () => dataclass({}, { name: 1 })],
  ["`base` must be a dataclass", () => dataclass({}, { base: Edge })],
  ["the base Frozen is frozen", () => dataclass({}, { base: Frozen })],
  ["the base Mutable is not frozen", () => dataclass({}, { base: Mutable, frozen: true })],
  ["needs an object of fields", () => dataclass(["x"])],
  ['"x" must be declared with field() or initVar(), not a function', () => dataclass({ x: field })],
  ['named "__proto__"', () => dataclass({ __proto__: field() })],
  ["both `default` and `factory`", () => field({ default: undefined, factory: () => 1 })],
  ['no option "defualt"', () => field({ defualt: 1 })],
  ["`factory` must be a function", () => field({ factory: [] })],
  ["`key` must be a function", () => field({ key: "id" })],
  ["`compare` must be true or false", () => field({ compare: "no" })],
  ["`metadata` must be an object", () => field({ metadata: 1 })],
  ['no option "factory"', () => initVar({ factory: () => 1 })],
  ["the class's name first", () => namedtuple(["x"])],
  ["an array of field names", () => namedtuple("T", "x y")],
  ["a field name must be a string", () => namedtuple("T", [1])],
  ['the field "x" twice', () => namedtuple("T", ["x", "x"])],
  ['named "length"', () => namedtuple("T", ["length"])],
  ["more defaults than fields", () => namedtuple("T", ["x"], { defaults: [1, 2] })],
  ["`defaults` must be an array", () => namedtuple("T", ["x"], { defaults: { x: 1 } })],
  ['no option "rename"', () => namedtuple("T", ["x"], { rename: true })],
  ['cannot replace "y" of Mutable: that field has `init: false`', () => replace(new Mutable({ x: 1 }), { y: 1 })],
  ['unknown argument "z"', () => replace(new Frozen({ x: 1 }), { z: 1 })],
  ['cannot replace "up" of Edge', () => replace(new Edge(1, 2), { up: 1 })],
  ["an object of changes", () => replace(new Edge(1, 2), [3, 4])],
  ["replace needs an instance of a dataclass or named tuple, not an object", () => replace({}, {})],
  ["not the class itself", () => asObject(Frozen)],
  ["fields needs a dataclass", () => fields(null)],
])("%s", (message, action) => expectRefusal(action, message));

test.each(["__proto__", "constructor", "toString", "valueOf", "equals", "hashCode", "compareTo", "postInit", "0"])(
  "a field named %s",
  (name) => {
    expectRefusal(() => dataclass({ [name]: field() }), `cannot have a field named "${name}"`);
    expectRefusal(() => namedtuple("T", [name]), `cannot have a field named "${name}"`);
  },
);

test("a default must not be mutable, at any depth", () => {
  const mutable = [[], {}, new Map(), new Set(), new Date(), new Uint8Array(1), new HashSet(), new Mutable({ x: 1 })];
  for (const value of [...mutable, Object.freeze([[]]), new Frozen({ x: [] }), new Edge(1, {})]) {
    expectRefusal(() => field({ default: value }), /mutable default.*`factory`/);
  }
  for (const value of [null, 1n, Math.max, Object.freeze([1]), frozenset([1]), new Frozen({ x: 1 }), new Edge(1, 2)]) {
    expect(new (dataclass({ x: field({ default: value }) }))().x).toBe(value);
  }
});

test.each([
  [{ unsafeHash: true }, "hashCode", "Body defines `hashCode`, which `unsafeHash: true` generates"],
  [{ order: true }, "compareTo", "Body defines `compareTo`, which `order: true` generates"],
  [{}, "x", 'both a field and a method or accessor named "x"'],
])("with %j, an own %s is refused at every construction", (options, method, message) => {
  class Body extends dataclass({ x: field() }, options) {
    [method]() {}
  }
  class Child extends dataclass({}, { base: Body }) {}
  expectRefusal(() => new Body({ x: 1 }), message);
  expectRefusal(() => new Child({ x: 1 }), message);
});

test("a frozen class cannot declare instance fields", () => {
  class Cached extends Frozen {
    cache = 1;
  }
  expectRefusal(() => new Cached({ x: 1 }), /cache/);
});

test("an unhashable record names the path and the way out", () => {
  class OwnEquals extends Frozen {
    equals() {}
  }
  const Unsafe = dataclass({ x: field() }, { unsafeHash: true });
  for (const [key, message] of [
    [[new Mutable({ x: 1 })], "key[0] is a Mutable, which can change; declare it with `frozen: true`"],
    [new Frozen({ x: [new Set()] }), "key.x[0] is a Set"],
    [new Unsafe({ x: new Set() }), "key.x is a Set"],
    [new OwnEquals({ x: 1 }), "overrides `equals` but only inherits `hashCode`"],
  ]) {
    expectRefusal(() => hash(key), message, UnhashableError);
  }
});
