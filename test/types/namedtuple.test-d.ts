import { asArray, asObject, fields, HashMap, namedtuple, replace } from "keywise";
import { expectTypeOf, test } from "vitest";

const Edge = namedtuple("Edge", ["left", "right"]);
const edge = new Edge(1, "a");

test("each new infers its values, by name and by position", () => {
  const [left, right] = edge;
  expectTypeOf({ left, right }).toEqualTypeOf<{ left: number; right: string }>();
  expectTypeOf(edge.right).toEqualTypeOf<string>();
  expectTypeOf(edge.length).toEqualTypeOf<2>();
  new HashMap<readonly [number, string], 0>().get(edge);
  // @ts-expect-error: too few
  new Edge(1);
  // @ts-expect-error: too many
  new Edge(1, 2, 3);
  // @ts-expect-error: frozen
  edge.left = 2;
  // @ts-expect-error: frozen
  edge[0] = 2;
});

test("defaults make the last arguments optional", () => {
  const Road = namedtuple("Road", ["from", "to", "km", "toll"], { defaults: [1, false] });
  expectTypeOf(asArray(new Road("a", "b"))).toEqualTypeOf<[string, string, number, boolean]>();
  expectTypeOf(new Road("a", "b", 2n).km).toEqualTypeOf<bigint>();
  // @ts-expect-error: too few
  new Road("a");
});

test("a subclass may fix the types", () => {
  class Span extends namedtuple("Span", ["low", "high"], { defaults: [0] })<[number, number?]> {
    get size() {
      return this.high - this.low;
    }
    widened(): Span {
      return replace(this, { high: this.high + 1 });
    }
  }
  class Loose extends Edge {}
  expectTypeOf(replace(new Span(1), { low: 0 })).toEqualTypeOf<Span>();
  expectTypeOf(new Loose(1, 2).left).toBeUnknown();
  // @ts-expect-error: not a number
  new Span("1");
});

test("the helpers", () => {
  expectTypeOf(asObject(edge)).toEqualTypeOf<{ left: number; right: string }>();
  expectTypeOf(fields(Edge).map(({ name }) => name)).toEqualTypeOf<("left" | "right")[]>();
  // @ts-expect-error: no such field
  replace(edge, { up: 1 });
  // @ts-expect-error: the wrong type
  replace(edge, { left: "" });
});
