import {
  asArray,
  asObject,
  dataclass,
  field,
  fields,
  hash,
  initVar,
  isDataclass,
  NotImplemented,
  replace,
} from "keywise";
import { expectTypeOf, test } from "vitest";

class Owner extends dataclass(
  { id: field<number>(), email: field({ default: "", compare: false }) },
  { frozen: true, order: true },
) {
  static table = "owners";
  get domain() {
    return this.email.split("@")[1];
  }
}

class Cart extends dataclass({
  owner: field<Owner>(),
  items: field<string[]>({ factory: () => [] }),
  open: field({ default: true }),
  total: field<number>({ init: false }),
  coupon: initVar<string>(),
  rate: initVar({ default: 1 }),
}) {
  override postInit({ coupon, rate }: { coupon: string; rate: number }) {
    this.total = coupon.length * rate;
  }
}

const owner = new Owner({ id: 1 });
const cart = new Cart({ owner, coupon: "" });

test("which arguments are required", () => {
  expectTypeOf<ConstructorParameters<typeof Owner>>().toEqualTypeOf<[{ id: number; email?: string | undefined }]>();
  expectTypeOf(dataclass({ x: field({ default: 0 }) })).toBeConstructibleWith();
  // @ts-expect-error: no arguments
  new Owner();
  // @ts-expect-error: an unknown argument
  new Owner({ id: 1, emial: "" });
  // @ts-expect-error: an init-only variable is missing
  new Cart({ owner });
  // @ts-expect-error: the field has init: false
  new Cart({ owner, coupon: "", total: 1 });
  // @ts-expect-error: there are no fields
  new (dataclass({}))({ x: 1 });
});

test("each field's type, and spreading gives only the fields", () => {
  expectTypeOf({ ...cart }).toEqualTypeOf<{ owner: Owner; items: string[]; open: boolean; total: number }>();
  const Tag = dataclass({
    text: field({ key: (text: string) => text.trim() }),
    any: field(),
    at: field({ factory: Date.now }),
  });
  expectTypeOf({ ...new Tag({ text: "", any: 1 }) }).toEqualTypeOf<{ text: string; any: unknown; at: number }>();
});

test("frozen fields are read-only", () => {
  cart.open = false;
  // @ts-expect-error: frozen
  owner.id = 2;
});

test("methods follow the options", () => {
  expectTypeOf(owner.equals(cart)).toEqualTypeOf<boolean>();
  expectTypeOf(owner.hashCode()).toEqualTypeOf<number>();
  expectTypeOf(owner.compareTo(owner)).toEqualTypeOf<number>();
  expectTypeOf(owner.compareTo(1)).toEqualTypeOf<number | null>();
  expectTypeOf(cart).not.toHaveProperty("hashCode");
  expectTypeOf(cart).not.toHaveProperty("compareTo");
  expectTypeOf(new (dataclass({}, { eq: false }))()).not.toHaveProperty("equals");
});

test("a class may bring its own methods", () => {
  class Loose extends Owner {
    override equals(other: unknown) {
      return other instanceof Owner ? this.id === other.id : NotImplemented;
    }
    override hashCode() {
      return hash(this.id);
    }
    override toString() {
      return `#${this.id}`;
    }
  }
  class Mistaken extends dataclass({ salt: initVar<string>() }) {
    // @ts-expect-error: salt is a string
    override postInit(_variables: { salt: number }) {}
  }
  expectTypeOf(new Loose({ id: 1 }).equals(new Mistaken({ salt: "" }))).toEqualTypeOf<boolean | null>();
});

test("mistakes in a declaration", () => {
  // @ts-expect-error: a misspelt option
  dataclass({}, { frozen: true, ordre: true });
  // @ts-expect-error: not a field
  dataclass({ x: 1 });
  // @ts-expect-error: not a dataclass
  dataclass({}, { base: Date });
  // @ts-expect-error: both
  field({ default: 1, factory: () => 1 });
  // @ts-expect-error: a default of another type
  field<number>({ default: "" });
});

test("what a base contributes", () => {
  class Admin extends dataclass({ level: field<number>(), id: field({ default: 0 }) }, { base: Owner, frozen: true }) {}
  class Root extends dataclass({ host: field<string>() }, { base: Admin, frozen: true }) {}
  const root = new Root({ level: 1, host: "" });
  expectTypeOf(root).toExtend<Owner>();
  expectTypeOf(root.domain).toEqualTypeOf<string | undefined>();
  expectTypeOf(Root.table).toEqualTypeOf<string>();
  expectTypeOf(asObject(root)).toEqualTypeOf<{ id: number; email: string; level: number; host: string }>();
  // @ts-expect-error: the base's level is missing
  new Root({ host: "" });
  // @ts-expect-error: frozen
  root.email = "";
});

test("replace", () => {
  expectTypeOf(replace(owner, { email: "" })).toEqualTypeOf<Owner>();
  expectTypeOf(replace(cart, { coupon: "", rate: 2 })).toEqualTypeOf<Cart>();
  // @ts-expect-error: the wrong type
  replace(owner, { id: "" });
  // @ts-expect-error: a getter is no field
  replace(owner, { domain: "" });
  // @ts-expect-error: the field has init: false
  replace(cart, { coupon: "", total: 1 });
  // @ts-expect-error: coupon was not stored
  replace(cart, { open: false });
  // @ts-expect-error: not a record
  replace({ id: 1 }, { id: 2 });
});

test("the helpers work on `this`", () => {
  class Point extends dataclass({ x: field<number>() }, { frozen: true }) {
    moved(by: number) {
      return replace(this, { x: asObject(this).x + by });
    }
  }
  expectTypeOf(new Point({ x: 1 }).moved(1)).toEqualTypeOf<Point>();
});

test("a field may hold its own class", () => {
  class Link extends dataclass({ next: field<Link | null>({ default: null }) }, { frozen: true }) {}
  expectTypeOf(new Link({ next: new Link() }).next).toEqualTypeOf<Link | null>();
  class Tree extends dataclass({ size: field<number>(), children: field<Tree[]>({ factory: () => [] }) }) {}
  expectTypeOf(asObject(new Tree({ size: 1 })).children[0]?.children[0]?.size).toEqualTypeOf<number | undefined>();
  expectTypeOf(asArray(new Tree({ size: 1 }))).toExtend<unknown[]>();
});

test("asObject and asArray convert at any depth", () => {
  type Plain = { id: number; email: string };
  const Team = dataclass({ all: field<Owner[]>(), roles: field<{ lead: Owner | null }>(), since: field<Date>() });
  const team = new Team({ all: [], roles: { lead: null }, since: new Date() });
  expectTypeOf(asObject(team)).toEqualTypeOf<{ all: Plain[]; roles: { lead: Plain | null }; since: Date }>();
  expectTypeOf(asArray(owner)).toEqualTypeOf<(string | number)[]>();
});

test("fields and isDataclass", () => {
  expectTypeOf(fields(Owner).map(({ name }) => name)).toEqualTypeOf<("id" | "email")[]>();
  expectTypeOf(fields(cart).map(({ name }) => name)).toEqualTypeOf<("owner" | "items" | "open" | "total")[]>();
  const value: unknown = owner;
  if (isDataclass(value)) expectTypeOf(fields(value).map(({ name }) => name)).toEqualTypeOf<string[]>();
});
