import { Counter, countBy, dataclass, field, frozenset, HashMap, HashSet, unique } from "keywise";
import { expectTypeOf, test } from "vitest";

declare const flights: { origin: string; destination: string; delay: number }[];

test("a misspelt name in `by` does not compile", () => {
  class Owner extends dataclass({ id: field<number>() }) {}
  expectTypeOf(unique(flights, { by: ["origin", "delay"] })).toEqualTypeOf<typeof flights>();
  expectTypeOf(countBy(flights, "delay")).toEqualTypeOf<Counter<number>>();
  new HashSet<Owner>([], { by: "id" });
  // @ts-expect-error: misspelt
  new HashSet<Owner>([], { by: "di" });
  // @ts-expect-error: misspelt
  new HashSet(flights, { by: "orign" });
  // @ts-expect-error: misspelt
  new HashMap<Owner, 0>([], { by: ["id", "di"] });
  // @ts-expect-error: misspelt
  new Counter(flights, { by: "orign" });
  // @ts-expect-error: misspelt
  unique(flights, { by: ["origin", "dealy"] });
  // @ts-expect-error: misspelt
  countBy(flights, "orign");
});

test("the collections stand in for native read-only ones", () => {
  expectTypeOf<HashMap<string, number>>().toExtend<ReadonlyMap<string, number>>();
  expectTypeOf<Counter<string>>().toExtend<ReadonlyMap<string, number>>();
  expectTypeOf<HashSet<string>>().toExtend<ReadonlySet<string>>();
  expectTypeOf(frozenset(["a"])).toExtend<ReadonlySet<string>>();
});

test("a frozenset has no methods that change it", () => {
  expectTypeOf(frozenset([1])).not.toHaveProperty("add");
  expectTypeOf(
    frozenset([1])
      .union(new Set([2]))
      .hashCode(),
  ).toEqualTypeOf<number>();
});
