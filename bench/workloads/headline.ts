// Counting 2M items, drawn uniformly from many and from few possible keys.

import { Counter, countBy, HashMap } from "keywise";
import {
  addInALoop,
  branch,
  countByFields,
  hashText,
  itself,
  type KeyForms,
  leaves,
  otherNativeMaps,
  tally,
  templateMap,
} from "../counting.js";
import { addresses, draw, ITEMS, type Pairs, Point, pairs, SALE_FIELDS, type Sale, sales, scramble } from "../data.js";
import {
  type Answer,
  type Contender,
  countsIn,
  type Group,
  keywise,
  native,
  rival,
  type Workload,
  workload,
} from "../workload.js";

export const SALE_FORMS: KeyForms<Sale> = {
  fields: SALE_FIELDS,
  template: (sale) => `${sale.city}|${sale.product}|${sale.year}`,
  list: (sale) => [sale.city, sale.product, sale.year],
  hash: (sale) => scramble(hashText(hashText(sale.year, sale.city), sale.product)),
  same: (a, b) => a.year === b.year && a.city === b.city && a.product === b.product,
};

/** The field with the fewest values comes first, which makes the fewest maps. */
function countNestedByHand(rows: Sale[]): Answer {
  const counts = new Map<number, Map<string, Map<string, number>>>();
  for (const { year, product, city } of rows) {
    const cities = branch(branch(counts, year, Map<string, Map<string, number>>), product, Map<string, number>);
    cities.set(city, (cities.get(city) ?? 0) + 1);
  }
  return leaves(counts);
}

export const PAIRS_IN_A_MAP: Contender<Pairs> = rival("Map, template strings", ({ xs, ys }) => () => {
  const counts = new Map<string, number>();
  for (let i = 0; i < xs.length; i++) {
    const key = `${xs[i]},${ys[i]}`;
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return countsIn(counts);
});

/** For keys that a native Map takes as they are. */
export function primitiveContenders(): Contender<string[] | Int32Array>[] {
  return [
    rival("Map", (items) => () => tally<unknown, unknown>(new Map(), items, itself)),
    keywise("countBy", (items) => () => countsIn(countBy<unknown>(items))),
    keywise("add loop", (items) => () => addInALoop(items)),
    keywise("get then set", (items) => () => tally<unknown, unknown>(new HashMap(), items, itself)),
  ];
}

function workloadsOver(range: number, suffix: string, keys: string): Workload[] {
  const ids = (scale: number): Int32Array => draw(ITEMS * scale, range);
  return [
    workload<Sale[]>({
      id: `records-${suffix}`,
      title: `Records of two strings and an integer, ${keys}`,
      data: (scale) => sales(ids(scale)),
      contenders: [
        templateMap(SALE_FORMS),
        countByFields(SALE_FORMS),
        keywise("addAll", (rows) => () => countsIn(new Counter().addAll(rows))),
        keywise("add loop", (rows) => () => addInALoop(rows)),
        ...otherNativeMaps(SALE_FORMS),
        native("Map, nested by hand", (rows) => () => countNestedByHand(rows)),
      ],
    }),
    workload({
      id: `pairs-${suffix}`,
      title: `Integer pairs, get then set, ${keys}`,
      data: (scale) => pairs(ids(scale), range),
      contenders: [
        PAIRS_IN_A_MAP,
        keywise("HashMap", ({ xs, ys }) => () => {
          const counts = new HashMap<unknown, number>();
          for (let i = 0; i < xs.length; i++) counts.set([xs[i], ys[i]], (counts.get([xs[i], ys[i]]) ?? 0) + 1);
          return countsIn(counts);
        }),
        keywise("HashMap, update", ({ xs, ys }) => () => {
          const counts = new HashMap<unknown, number>();
          for (let i = 0; i < xs.length; i++) counts.update([xs[i], ys[i]], (count = 0) => count + 1);
          return countsIn(counts);
        }),
      ],
    }),
    workload<string[] | Int32Array>({
      id: `strings-${suffix}`,
      title: `Freshly parsed strings of 24 characters, ${keys}`,
      data: (scale) => addresses(ids(scale)),
      contenders: primitiveContenders(),
    }),
    workload<string[] | Int32Array>({
      id: `integers-${suffix}`,
      title: `Int32Array of scattered values, ${keys}`,
      data: (scale) => ids(scale).map(scramble),
      contenders: primitiveContenders(),
    }),
    workload<Point[]>({
      id: `own-equals-${suffix}`,
      title: `A class with its own equals, get then set, ${keys}`,
      data: (scale) => {
        const { xs, ys } = pairs(ids(scale), range);
        return Array.from(xs, (x, i) => new Point(x, ys[i] as number));
      },
      contenders: [
        rival("Immutable.js, mutable mode", async (points) => {
          const immutable = await import("immutable");
          return () => tally(immutable.Map<Point, number>().asMutable(), points, itself);
        }),
        keywise("HashMap", (points) => () => tally(new HashMap<Point, number>(), points, itself)),
      ],
    }),
  ];
}

export const HEADLINE: Group = {
  id: "headline",
  workloads: [...workloadsOver(1_000_000, "1m", "1M keys"), ...workloadsOver(10_000, "10k", "10,000 keys")],
};
