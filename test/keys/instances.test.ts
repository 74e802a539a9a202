import fc from "fast-check";
import {
  Counter,
  columns,
  countBy,
  dataclass,
  duplicated,
  factorize,
  field,
  frozenset,
  HashMap,
  HashSet,
  UnhashableError,
  unique,
} from "keywise";
import { describe, expect, test } from "vitest";
import { check, Point, range } from "../support/keys.js";

const VALUE = { instances: "value" };
const sizeOf = (items, options = VALUE) => new HashSet(items, options).size;

class Row {
  constructor(fields) {
    Object.assign(this, fields);
  }
}
class OtherRow extends Row {}

describe('"value"', () => {
  test("an instance is its class with its fields, in any order, at any depth and any count", () => {
    const leaf = fc.constantFrom(0, -0, 1, "1", "a", null, undefined, true, 0.5, "x".repeat(60));
    const { recipe } = fc.letrec((tie) => ({
      recipe: fc.tuple(
        fc.constantFrom(Row, Row, OtherRow, Object),
        fc.dictionary(fc.constantFrom("a", "b"), fc.oneof({ maxDepth: 2 }, leaf, leaf, tie("recipe")), { minKeys: 1 }),
      ),
    }));
    const mapped = (fields, make) => Object.entries(fields).map(([name, part]) => [name, make(part)]);
    const make = (part) => (Array.isArray(part) ? new part[0](Object.fromEntries(mapped(part[1], make))) : part);
    const nameOf = (part) =>
      Array.isArray(part) ? `${part[0].name}(${mapped(part[1], nameOf).sort()})` : `${typeof part} ${part}`;
    check(25, fc.array(recipe, { minLength: 1, maxLength: 12 }), fc.constantFrom(2, 400), (recipes, times) => {
      const parts = range(times, () => recipes).flat();
      const items = parts.map(make);
      const names = parts.map(nameOf);
      const firsts = items.filter((_, i) => names.indexOf(names[i]) === i);
      for (const kept of [unique(items, VALUE), [...new HashSet(items, VALUE)], factorize(items, VALUE).uniques]) {
        expect(kept.map((item) => items.indexOf(item))).toEqual(firsts.map((item) => items.indexOf(item)));
      }
      expect([...countBy(items, VALUE).values()]).toEqual([...countBy(names).values()]);
      expect(duplicated(items, { ...VALUE, keep: "last" })).toEqual(duplicated(names, { keep: "last" }));
    });
  });

  test("a busy class leaves other collections, subclasses and an own toJSON alone", () => {
    const rows = range(1000, () => new Row({ id: 1 }));
    const withJson = Object.defineProperty(new Row({ id: 1 }), "toJSON", { value: () => "other" });
    expect(sizeOf([...rows, new OtherRow({ id: 1 }), ...rows, withJson, ...rows, { id: 1 }])).toBe(4);
    expect(new HashSet(rows).size).toBe(1000);
  });

  test("iteration gives back the objects that were added, and finds those that changed", () => {
    const row = new Row({ id: 1 });
    for (const counter of [
      new Counter([row, new Row({ id: 1 })], VALUE),
      countBy([{ row }, { row }], { ...VALUE, by: "row" }),
    ]) {
      expect([...counter.clone().positive().keys()][0]).toBe(row);
      expect(counter.get(new Row({ id: 1 }))).toBe(2);
    }
    const map = new HashMap([[row, "kept"]], VALUE);
    row.id = 2;
    expect([map.get(new Row({ id: 1 })), map.get(row), map.mutatedKeys()]).toEqual(["kept", undefined, [row]]);
  });

  test("the receiver's rule decides between two collections", () => {
    const rows = [new Row({ id: 1 }), new Row({ id: 1 })];
    expect(new HashSet(null, VALUE).union(new HashSet(rows)).size).toBe(1);
    expect(new HashSet([new Row({ id: 1 })]).union(new HashSet(rows, VALUE)).size).toBe(2);
  });

  test.each([
    [() => /a/g, /a/i, /b/g, "a/g"],
    [() => new URL("https://example.com/a"), new URL("https://example.com/b"), "https://example.com/a"],
    [() => new URLSearchParams("a=1"), new URLSearchParams("a=2"), "a=1"],
    [() => Object(1), Object(2), Object("1"), Object(1n), Object(true), 1],
  ])("built-in %#", (make, ...others) => {
    expect(sizeOf([make(), [make()], make(), [make()], ...others])).toBe(2 + others.length);
  });

  test("`equals` has to agree too", () => {
    class Reading {
      #unit;
      constructor(amount, unit) {
        this.amount = amount;
        this.#unit = unit;
      }
      toJSON() {
        return this.amount;
      }
      equals(other) {
        return this.#unit === other.#unit;
      }
    }
    const make = () => [new Reading(1, "m"), new Reading(1, "ft"), new Reading(2, "m")];
    expect([sizeOf([...make(), ...make()]), sizeOf([...make(), ...make()].map((at) => ({ at })))]).toEqual([3, 3]);
    const Mutable = dataclass({ id: field() });
    expect(sizeOf([1, 1, 2].map((id) => new Mutable({ id })))).toBe(2);
  });

  test("functions, symbols and a class with both methods keep their rules", () => {
    const point = Object.assign(new Point(1, 2), { note: "not compared" });
    expect(sizeOf([() => 1, () => 1, Symbol(), Symbol(), point, new Point(1, 2)])).toBe(5);
  });

  test("proxies, and getters on the prototype over own fields", () => {
    class Lazy {
      constructor(cells) {
        this.cells = cells;
      }
      get id() {
        return this.cells[0];
      }
    }
    expect(sizeOf([1, 1, 2].map((id) => new Lazy([id])))).toBe(2);
    expect(sizeOf([1, 1, 2].map((id) => new Proxy(new Row({ id }), {})))).toBe(2);
  });

  class Secret {
    kind = "secret";
    #id;
    constructor(id) {
      this.#id = id;
    }
    get id() {
      return this.#id;
    }
  }
  const cells = new WeakMap();
  class GettersOnly {
    get id() {
      return cells.get(this);
    }
  }
  const cycle = new Row({});
  cycle.self = cycle;

  test.each([
    [new Secret(1), /a Secret, which has private fields and no `toJSON`; .*instances: \(object\) => /],
    [new (class Child extends Secret {})(1), /a Child, which has private fields/],
    [Object.assign(new TypeError("a"), { code: 1 }), /a TypeError, which keeps its message.*instances: \(object\) => /],
    [new GettersOnly(), /a GettersOnly, which has no `toJSON` and no own fields/],
    [new WeakMap(), /no own fields/],
    [Promise.resolve(), /no own fields/],
    [new Row({ toJSON() {} }), /gives nothing to compare/],
    [new Row({ toJSON: () => new Set() }), /^key\.at\.toJSON\(\) is a Set, which can change/],
    [new Map(), /a Map, which can change/],
    [new HashSet(), /a HashSet, which can change/],
    [cycle, /a Row that contains itself/],
    [frozenset([[frozenset([new Row({ id: 1 })])]]), /^key\.at is a FrozenSet, which holds an instance/],
  ])("refuses %#", (at, message) => {
    const set = new HashSet([1], VALUE);
    expect(() => set.add({ at })).toThrow(UnhashableError);
    expect(() => set.add({ at })).toThrow(message);
    expect(() => set.has(at)).toThrow(UnhashableError);
    expect([...set]).toEqual([1]);
  });

  test("private methods, static fields and a # in text hide nothing", () => {
    class Tidy {
      static #made = 0;
      colour = "#fff";
      #check() {
        return Tidy.#made++;
      }
      check() {
        return this.#check();
      }
    }
    expect(sizeOf([new Tidy(), new Tidy()])).toBe(1);
  });

  test("a frozenset of data passes, and one of instances is refused however many came before", () => {
    const set = new HashSet(
      range(1000, (i) => frozenset([[i % 3], Math.max])),
      VALUE,
    );
    expect(set.size).toBe(3);
    expect(() => set.add(frozenset([new Row({ id: 1 })]))).toThrow(UnhashableError);
  });

  test("a function reads what the rule cannot", () => {
    const token = new Row({});
    const instances = (object) => (object instanceof Secret ? [object.id] : object);
    const items = [new Secret(1), new Secret(1), new Secret(new Secret(2)), new Secret(new Secret(2)), [1]];
    expect(sizeOf([...items, token, token, new Row({})], { instances })).toBe(5);
    expect(sizeOf([new Row({}), new OtherRow({}), new Row({})], { instances: () => 1 })).toBe(2);
    expect(() => sizeOf([token], { instances() {} })).toThrow(/`instances` gave nothing for/);
    expect(() => sizeOf([token], { instances: () => new Row({}) })).toThrow(/deeper than 500/);
  });
});

test('"refuse" names the instance, and lets data through', () => {
  const set = new HashSet([{ at: new Date(0) }, new Point(1, 2), Math.max], { instances: "refuse" });
  expect(() => set.add({ rows: [new Row({})] })).toThrow(
    /^key\.rows\[0\] is a Row, which does not say how it compares/,
  );
  expect(set.size).toBe(3);
});

test("bad uses of the option are refused", () => {
  expect(() => unique([], { instances: "values" })).toThrow(/`instances` must be "identity", "value", "refuse" or a/);
  expect(() => new HashMap(null, { ...VALUE, hash: () => 0, equals: () => true })).toThrow(/either `instances`, or/);
  expect(sizeOf([new Row({ id: 1 }), new Row({ id: 1 })], { instances: "identity" })).toBe(2);
});

test("it reaches the cells of columns and the fields of `by`", () => {
  const owners = range(600, (i) => new Row({ id: i % 2 }));
  const rows = owners.map((owner, i) => ({ owner, i }));
  for (const items of [rows, columns({ owner: owners, i: range(600) })]) {
    for (const by of ["owner", ["owner"], (row) => row.owner]) {
      expect([...countBy(items, { ...VALUE, by }).values()]).toEqual([300, 300]);
      expect(new HashSet(items, { ...VALUE, by }).size).toBe(2);
    }
  }
});

describe("private state", () => {
  test("the refusal says what was seen in the class's source", () => {
    const registry = new Map();
    class Listed {
      id = 1;
      enrol() {
        registry.set(this, true);
      }
    }
    expect(() => sizeOf([new Listed()])).toThrow("so it seems from `.set(this,` in its class");
  });

  const classFrom = (body) => new Function("state", `return class User { kind = "user"; ${body} }`)(new WeakMap());

  test.each([
    "// The #id (primary key) never changes.\n #id;",
    "// Not static\n #id;",
    'label = "user #id (x)"; #id = 1;',
    'quote = /"/; #id; other = /"/;',
    "#id\n name() {}",
    "constructor(id) { state.set(this, id); }",
  ])("is seen in %j", (body) => {
    expect(() => sizeOf([new (classFrom(body))(1)])).toThrow(/has private fields/);
  });

  test.each([
    "/* see T.#x */",
    'name() { return "a.#b;"; }',
    "css() { return `\n#fff\n`; }",
    "static #made = 0; #help() {} get #twice() { return 2; } is(other) { return #help in other && User.#made; }",
  ])("is not seen in %j", (body) => {
    const User = classFrom(body);
    expect(sizeOf([new User(), new User()])).toBe(1);
  });
});

test("a subclass of a wrapper is its primitive and its fields, or its toJSON", () => {
  class Money extends Number {
    constructor(amount, currency) {
      super(amount);
      this.currency = currency;
    }
  }
  class Rounded extends Money {
    toJSON() {
      return [Math.round(this), this.currency];
    }
  }
  expect(sizeOf([new Money(5, "EUR"), new Money(5, "USD"), new Money(6, "EUR"), new Money(5, "EUR")])).toBe(3);
  expect(sizeOf([new Rounded(5, "EUR"), new Rounded(5, "USD"), new Rounded(5.1, "EUR")])).toBe(2);
});

test("a proxy of a wrapper is refused, and leaves its class as it was", () => {
  class Pattern extends RegExp {}
  const refuse = () => expect(() => sizeOf([new Proxy(new Pattern("a"), {})])).toThrow(UnhashableError);
  refuse();
  expect(sizeOf([new Pattern("a"), new Pattern("a"), new Pattern("b")])).toBe(2);
  refuse();
});
