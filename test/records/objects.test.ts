import { inspect } from "node:util";
import {
  asArray,
  asObject,
  dataclass,
  field,
  fields,
  frozenset,
  initVar,
  isDataclass,
  namedtuple,
  replace,
} from "keywise";
import { expect, test } from "vitest";

class Owner extends dataclass({ id: field(), email: field({ default: "" }) }, { frozen: true }) {
  static table = "owners";
  get domain() {
    return this.email.split("@")[1];
  }
}
class Box extends dataclass({ value: field() }) {}
const Edge = namedtuple("Edge", ["left", "right"]);

test("a dataclass is an ordinary object", () => {
  const owner = new Owner({ id: 1, email: "a@b" });
  const enumerated = [];
  for (const name in owner) enumerated.push(name);
  expect(enumerated).toEqual(["id", "email"]);
  expect([{ ...owner }, structuredClone(owner)]).toEqual([asObject(owner), { id: 1, email: "a@b" }]);
  expect(new Owner(JSON.parse(JSON.stringify(owner)))).toStrictEqual(owner);
  expect(inspect(owner)).toBe("Owner { id: 1, email: 'a@b' }");
});

test("a named tuple is an ordinary frozen array", () => {
  const edge = new Edge(1, 2);
  expect([Array.isArray(edge), Object.isFrozen(edge), edge.left, edge.right]).toEqual([true, true, 1, 2]);
  expect([edge.map(String), edge.slice(1), edge.concat(3)]).toStrictEqual([["1", "2"], [2], [1, 2, 3]]);
  expect([JSON.stringify(edge), `${edge}`]).toEqual(["[1,2]", "Edge(left=1, right=2)"]);
  expect(inspect(edge)).toBe("Edge { left: 1, right: 2 }");
});

test("a base gives its fields, methods and statics", () => {
  class Admin extends dataclass({ level: field() }, { base: Owner, frozen: true }) {}
  const admin = new Admin({ id: 1, email: "a@b", level: 2 });
  expect([admin instanceof Owner, admin.domain, Admin.table]).toEqual([true, "b", "owners"]);
  expect(String(admin)).toBe('Admin(id=1, email="a@b", level=2)');
});

test.each([
  ['"a\\"\\n"', 'a"\n'],
  ["[-0, 1n, null, undefined, Symbol(s), [Function max]]", [-0, 1n, null, undefined, Symbol("s"), Math.max]],
  ['{ a: {}, "b c": Edge(left=1, right=2) }', { a: Object.create(null), "b c": new Edge(1, 2) }],
  ['[Date("1970-01-01T00:00:00.000Z"), Date(NaN)]', [new Date(0), new Date(NaN)]],
  ["[Map([[1, 2]]), FrozenSet([1]), Uint8Array([0])]", [new Map([[1, 2]]), frozenset([1]), new Uint8Array(1)]],
  ["[/a/, [WeakMap]]", [/a/, new WeakMap()]],
])("toString shows %s", (text, value) => {
  expect(String(new Box({ value }))).toBe(`Box(value=${text})`);
});

test("repr: false hides a field from toString and the console, cycles and all", () => {
  class Login extends dataclass({ next: field(), password: field({ repr: false }) }) {}
  const login = new Login({ next: null, password: "secret" });
  login.next = [login];
  expect(String(login)).toBe("Login(next=[...])");
  expect(inspect(login, { depth: null })).toBe("<ref *1> Login { next: [ [Circular *1] ] }");
});

test("the name is the option's, else the class's", () => {
  class t extends dataclass({}, { name: "Token" }) {}
  class Word extends t {}
  const classes = [t, Word, class extends Word {}, dataclass({}), dataclass({}, { repr: false })];
  expect(classes.map((Class) => `${new Class()}`)).toEqual([
    "Token()",
    "Word()",
    "Word()",
    "Dataclass()",
    "[object Object]",
  ]);
  expect(inspect(new t())).toBe("Token {}");
});

test("fields describes what is stored", () => {
  const Item = dataclass({ price: field({ default: 0, compare: false, metadata: { unit: "EUR" } }), tax: initVar() });
  const common = { factory: undefined, init: true, repr: true, key: undefined };
  expect(fields(new Item({ tax: 0 }))).toStrictEqual([
    { ...common, name: "price", default: 0, compare: false, hash: false, metadata: { unit: "EUR" } },
  ]);
  expect(fields(Edge)[1]).toStrictEqual({ ...common, name: "right", compare: true, hash: true, metadata: {} });
  expect([fields(Item), fields(Item)[0], fields(Item)[0].metadata].every(Object.isFrozen)).toBe(true);
});

test("isDataclass", () => {
  expect([Owner, new Box({ value: 1 })].map(isDataclass)).toEqual([true, true]);
  expect([Edge, new Edge(1, 2), {}, null, undefined, 1, () => {}, Map].filter(isDataclass)).toEqual([]);
});

test("replace constructs anew", () => {
  class Price extends dataclass({ net: field(), gross: field({ init: false }), rate: initVar() }) {
    postInit({ rate }) {
      this.gross = this.net * rate;
    }
  }
  class Road extends Edge {}
  const price = new Price({ net: 10, rate: 2 });
  expect(replace(price, { net: 1, rate: 3 })).toStrictEqual(new Price({ net: 1, rate: 3 }));
  expect(() => replace(price, { net: 1 })).toThrow('missing the argument "rate"');
  expect(replace(new Road(1, 2), { right: 3 })).toStrictEqual(new Road(1, 3));
});

test("replace keeps an undefined, where the constructor would take the default", () => {
  const cleared = replace(new Owner({ id: 1, email: "a@b" }), { email: undefined });
  expect({ ...replace(cleared, { id: 2 }) }).toStrictEqual({ id: 2, email: undefined });
});

test("asObject and asArray copy containers and share other values", () => {
  const [date, list, owner] = [new Date(), [1], new Owner({ id: 1 })];
  const box = new Box({ value: { date, list, again: list, map: new Map([["k", owner]]) } });
  const { value } = asObject(box);
  expect(value).toStrictEqual({ date, list, again: list, map: new Map([["k", { id: 1, email: "" }]]) });
  expect([value.date === date, value.list === list]).toEqual([true, false]);
  expect(asArray(box)[0].map.get("k")).toStrictEqual([1, ""]);
  expect(asObject(new Edge(1, owner))).toStrictEqual({ left: 1, right: { id: 1, email: "" } });
  expect(asArray(new Edge(1, 2))).toStrictEqual([1, 2]);
  list.push(box);
  expect(() => asObject(box)).toThrow("asObject cannot convert an object that contains itself");
});
