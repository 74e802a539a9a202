import { vectorFromArray } from "apache-arrow";
import { aggregate, columns, countBy, diff, SeenSet, unique } from "keywise";
import { aggregateStream } from "keywise/stream";
import { expectTypeOf, test } from "vitest";

type Flight = { origin: string; delay: number | null; cents: bigint; plane: { built: Date } };
declare const flights: Flight[];

test("the results of aggregate are inferred", () => {
  const groups = aggregate(flights, ["origin"], {
    flights: "count",
    late: { sum: "delay" },
    paid: { sum: "cents" },
    usual: { mean: "cents" },
    oldest: { min: "plane.built" },
    first: { min: (flight) => flight.origin.charAt(0) },
    planes: { distinct: "plane" },
  });
  expectTypeOf(groups.get({ origin: "LAX" })).toEqualTypeOf<
    | {
        flights: number;
        late: number | null;
        paid: bigint | null;
        usual: number | null;
        oldest: Date | null;
        first: string | null;
        planes: number;
      }
    | undefined
  >();
  expectTypeOf([...aggregate(flights, "origin", {}).keys()]).toEqualTypeOf<string[]>();
  // @ts-expect-error: misspelt
  aggregate(flights, "origin", { late: { sum: "dealy" } });
  // @ts-expect-error: misspelt
  unique(flights, { by: "origin", keep: { max: "dealy" } });
});

test("streams, diff, Arrow and SeenSet keep their types", async () => {
  const totals = await aggregateStream([], { by: "shop" }, { total: { sum: "price" } });
  expectTypeOf(totals.get("Oslo")).toEqualTypeOf<{ total: number | bigint | null } | undefined>();
  expectTypeOf(diff(flights, flights, { by: "origin", ignore: ["delay"] }).changed).toEqualTypeOf<[Flight, Flight][]>();
  expectTypeOf([...countBy(columns({ origin: vectorFromArray(["LAX"]) }), "origin").keys()]).toEqualTypeOf<
    (string | null)[]
  >();
  expectTypeOf(new SeenSet<Flight>({ by: ["origin"], time: "plane.built" }).unique(flights)).toEqualTypeOf<Flight[]>();
  expectTypeOf(new SeenSet({ by: "origin" }).unique(flights)).toEqualTypeOf<Flight[]>();
});
