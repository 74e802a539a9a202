// Counting other kinds of input, some of which favour a native Map.

import { columns, countBy } from "keywise";
import { type Flight, readFlights } from "../../examples/flight-data.js";
import { countByFields, hashText, type KeyForms, otherNativeMaps, templateMap } from "../counting.js";
import { addresses, draw, ITEMS, pairs, parsed, scramble } from "../data.js";
import { countsIn, type Group, keywise, workload } from "../workload.js";
import { PAIRS_IN_A_MAP, primitiveContenders } from "./headline.js";

export type Route = Pick<Flight, "origin" | "destination">;

export const ROUTE_FORMS: KeyForms<Route> = {
  fields: ["origin", "destination"],
  template: (route) => `${route.origin}|${route.destination}`,
  list: (route) => [route.origin, route.destination],
  hash: (route) => hashText(hashText(1, route.origin), route.destination),
  same: (a, b) => a.origin === b.origin && a.destination === b.destination,
};

export async function routes(scale: number): Promise<Route[]> {
  const groups: Route[][] = [];
  for await (const { rows, share } of readFlights(["origin", "destination"])) {
    groups.push(rows);
    if (share >= scale) break;
  }
  return ([] as Route[]).concat(...groups);
}

export const INPUTS: Group = {
  id: "inputs",
  workloads: [
    workload({
      id: "flights",
      title: "3M real flights by origin and destination, 3,399 keys",
      data: routes,
      contenders: [templateMap(ROUTE_FORMS), countByFields(ROUTE_FORMS), ...otherNativeMaps(ROUTE_FORMS)],
    }),
    workload({
      id: "columns",
      title: "Two Int32Array columns of 2M rows, 1M keys",
      data: (scale) => pairs(draw(ITEMS * scale, 1_000_000), 1_000_000),
      contenders: [
        PAIRS_IN_A_MAP,
        keywise("countBy", ({ xs, ys }) => {
          return () => countsIn(countBy(columns([xs, ys])));
        }),
      ],
    }),
    workload<string[] | Int32Array>({
      id: "dense-integers",
      title: "Int32Array of 2M values from 0 to 9,999",
      data: (scale) => draw(ITEMS * scale, 10_000),
      contenders: primitiveContenders(),
    }),
    workload<string[] | Int32Array>({
      id: "non-ascii",
      title: "2M strings in Polish and Japanese, 100,000 keys",
      data: (scale) => parsed(draw(ITEMS * scale, 100_000), (id) => `"Łódź-東京-${scramble(id)}-żółć"`),
      contenders: primitiveContenders(),
    }),
    workload<string[] | Int32Array>({
      id: "long-strings",
      title: "200,000 strings of 1,000 characters, 100,000 keys",
      data: (scale) => parsed(draw(200_000 * scale, 100_000), (id) => `"${String(id).padStart(1000, "lorem ipsum ")}"`),
      contenders: primitiveContenders(),
    }),
    workload<string[] | Int32Array>({
      id: "cached-strings",
      title: "2M references to 10,000 strings, whose hashes V8 caches",
      data: (scale) => {
        const pool = addresses(Int32Array.from({ length: 10_000 }, (_, id) => id));
        return Array.from(draw(ITEMS * scale, pool.length), (id) => pool[id] as string);
      },
      contenders: primitiveContenders(),
    }),
  ],
};
