// Counting by several fields with other libraries.

import { countByFields, libraries } from "../counting.js";
import { draw, ITEMS, sales } from "../data.js";
import { type Group, type Workload, workload } from "../workload.js";
import { SALE_FORMS } from "./headline.js";
import { ROUTE_FORMS, routes } from "./inputs.js";

function records(range: number, suffix: string, keys: string): Workload {
  return workload({
    id: `library-records-${suffix}`,
    title: `2M records, ${keys}`,
    data: (scale) => sales(draw(ITEMS * scale, range)),
    contenders: [countByFields(SALE_FORMS), ...libraries(SALE_FORMS)],
  });
}

export const LIBRARIES: Group = {
  id: "libraries",
  workloads: [
    records(1_000_000, "1m", "1M keys"),
    records(10_000, "10k", "10,000 keys"),
    workload({
      id: "library-flights",
      title: "3M real flights, 3,399 keys",
      data: routes,
      contenders: [countByFields(ROUTE_FORMS), ...libraries(ROUTE_FORMS)],
    }),
  ],
};
