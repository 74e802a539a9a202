import { dataclass, field, fields, initVar, namedtuple } from "keywise";
import { describe, expect, test } from "vitest";
import { COMPILE_AFTER_USES } from "../../src/engine/tuning.js";
import { inChild } from "../support/child.js";

describe.each([
  ["plain", 0],
  ["generated", COMPILE_AFTER_USES + 1],
])("the %s constructor", (_, uses) => {
  function used(Class, ...given) {
    for (let i = 0; i < uses; i++) new Class(...given);
    return Class;
  }

  const declared = {
    id: field(),
    name: field(),
    role: field({ default: "guest" }),
    tags: field({ factory: () => [] }),
    seen: field({ init: false, default: 0 }),
  };
  const User = used(dataclass(declared, { name: "User" }), { id: 0, name: "" });

  test("fills fields in declared order, with a fresh value from each factory", () => {
    const user = new User({ name: "Ada", id: 1 });
    expect(JSON.stringify(user)).toBe('{"id":1,"name":"Ada","role":"guest","tags":[],"seen":0}');
    expect(user.tags).not.toBe(new User({ id: 1, name: "Ada" }).tags);
  });

  test("undefined takes the default where there is one, and null never does", () => {
    const user = new User({ id: undefined, name: "", role: undefined, tags: null });
    expect({ ...user }).toStrictEqual({ id: undefined, name: "", role: "guest", tags: null, seen: 0 });
  });

  test.each([
    [{ id: 1 }, 'User is missing the argument "name"'],
    [undefined, 'User is missing the arguments "id", "name"'],
    [{ id: 1, nmae: "" }, 'User got the unknown argument "nmae" (arguments: id, name, role, tags)'],
    [{ id: 1, name: "", seen: 1 }, 'User got the unknown argument "seen" (that field has `init: false`)'],
    [1, "User takes its arguments by name, as in new User({ id, name, role, tags }), not 1"],
    [null, "not null"],
    [[1, "Ada"], "not an Array"],
  ])("refuses %j", (given, message) => {
    expect(() => new User(given)).toThrow(TypeError);
    expect(() => new User(given)).toThrow(message);
  });

  test("postInit gets the init-only variables, a base's too, before freezing", () => {
    const Base = dataclass({ width: field(), scale: initVar({ default: 1 }) }, { frozen: true });
    class Box extends dataclass({ area: field({ init: false }), height: initVar() }, { base: Base, frozen: true }) {
      postInit({ scale, height }) {
        this.area = this.width * height * scale;
      }
    }
    used(Box, { width: 0, height: 0 });
    expect({ ...new Box({ width: 2, height: 3 }) }).toStrictEqual({ width: 2, area: 6 });
    expect(new Box({ width: 2, height: 3, scale: 10 }).area).toBe(60);
    expect(Object.isFrozen(new Box({ width: 2, height: 3 }))).toBe(true);
    expect(() => new Box({ width: 2 })).toThrow('missing the argument "height"');
  });

  test("slots seals", () => {
    const point = new (used(dataclass({ x: field() }, { slots: true }), { x: 0 }))({ x: 1 });
    point.x = 2;
    expect(() => Object.assign(point, { y: 1 })).toThrow(TypeError);
    expect({ ...point }).toEqual({ x: 2 });
  });

  test("names are data, never code", () => {
    const names = ["length", "name", "first name", '"]; throw 1; //', "`", "class", "value", ""];
    const given = Object.fromEntries(names.map((name, i) => [name, i]));
    const Odd = used(dataclass(Object.fromEntries(names.map((name) => [name, field()]))), given);
    expect({ ...new Odd(given) }).toStrictEqual(given);
    const Tuple = used(namedtuple("Tuple", names.slice(1)), ...names.slice(1));
    expect(fields(Tuple).map(({ name }) => new Tuple(...names.slice(1))[name])).toEqual(names.slice(1));
  });

  test("a dataclass may have no fields", () => {
    const Unit = used(dataclass({}, { name: "Unit" }));
    expect(String(new Unit())).toBe("Unit()");
    expect(() => new Unit({ x: 1 })).toThrow("(arguments: none)");
  });

  test("a named tuple counts its arguments", () => {
    const Edge = used(namedtuple("Edge", ["left", "right", "weight"], { defaults: [1] }), 0, 0);
    expect([...new Edge(undefined, 0.5)]).toStrictEqual([undefined, 0.5, 1]);
    expect([new Edge(1, 2, undefined).weight, new Edge(1, 2, null).weight]).toEqual([1, null]);
    expect(() => new Edge(1)).toThrow('Edge is missing the argument "right"; call new Edge(left, right, weight)');
    expect(() => new Edge(1, 2, 3, 4)).toThrow("Edge got 4 arguments, which is too many");
  });

  test("a named tuple's lone number is no length", () => {
    const One = used(namedtuple("One", ["only"]), 0);
    expect([5, -1, 0.5].map((n) => [...new One(n)])).toEqual([[5], [-1], [0.5]]);
    expect([...new (used(namedtuple("None", [])))()]).toEqual([]);
  });

  test("a named tuple's subclass runs its own constructor", () => {
    class Span extends namedtuple("Span", ["low", "high"]) {
      #size;
      constructor(a, b) {
        super(Math.min(a, b), Math.max(a, b));
        this.#size = this.high - this.low;
      }
      get size() {
        return this.#size;
      }
    }
    const span = new (used(Span, 0, 0))(5, 2);
    expect([span instanceof Span, Object.isFrozen(span), span.size, ...span]).toEqual([true, true, 3, 2, 5]);
  });
});

test("records work where generating code is forbidden", () => {
  const main = ({ dataclass, field, namedtuple, Counter }) => {
    const Point = dataclass({ x: field() }, { frozen: true, name: "Point" });
    const Edge = namedtuple("Edge", ["left", "right"]);
    const keys = Array.from({ length: 1000 }, (_, i) => [new Point({ x: i % 2 }), new Edge(0, 1)]).flat();
    return Array.from(new Counter(keys), String);
  };
  expect(inChild(main, { flags: ["--disallow-code-generation-from-strings"] })).toEqual([
    "Point(x=0),500",
    "Edge(left=0, right=1),1000",
    "Point(x=1),500",
  ]);
});
