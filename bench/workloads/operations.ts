// Everything but counting: deduplicating, looking up, deleting, iterating, starting.

import { HashMap, HashSet, unique } from "keywise";
import { draw, ITEMS, SALE_FIELDS, type Sale, sales } from "../data.js";
import { nodeProgram } from "../program.js";
import { type Contender, type Group, keywise, native, rival, type Workload, workload } from "../workload.js";
import { SALE_FORMS } from "./headline.js";
import { firstOfEachNested } from "./tuned-programs.js";

const KEYS = 1_000_000;
const { template } = SALE_FORMS;

interface Lookups {
  stored: Sale[];
  sought: Sale[];
}

function distinctSales(count: number): Sale[] {
  return sales(Int32Array.from({ length: count }, (_, id) => id));
}

function lookups(scale: number, firstSoughtId: number): Lookups {
  const ids = draw(KEYS * scale, KEYS * scale).map((id) => firstSoughtId + id);
  return { stored: distinctSales(KEYS * scale), sought: sales(ids) };
}

function howMany(rows: Sale[], holds: (row: Sale) => boolean): number {
  let count = 0;
  for (const row of rows) if (holds(row)) count++;
  return count;
}

/** One call of `has` or of `delete` for each sought record. */
function oneByOne(method: "has" | "delete"): Contender<Lookups>[] {
  return [
    rival("Set, template strings", ({ stored, sought }) => {
      const set = new Set(stored.map(template));
      return () => howMany(sought, (row) => set[method](template(row)));
    }),
    keywise(`${method} loop`, ({ stored, sought }) => {
      const set = new HashSet(stored);
      return () => howMany(sought, (row) => set[method](row));
    }),
  ];
}

function lookupWorkload(id: string, title: string, firstSoughtId: number): Workload {
  return workload({
    id,
    title,
    data: (scale) => lookups(scale, firstSoughtId),
    contenders: [
      ...oneByOne("has"),
      keywise("hasEach", ({ stored, sought }) => {
        const set = new HashSet(stored);
        return () => set.hasEach(sought).reduce((sum, found) => sum + found, 0);
      }),
    ],
  });
}

function sumOfEntries(entries: Iterable<[Sale, number]>): number {
  let sum = 0;
  for (const [sale, value] of entries) sum += sale.year + value;
  return sum;
}

function numbered(rows: Sale[]): [Sale, number][] {
  return rows.map((row, position) => [row, position]);
}

export const OPERATIONS: Group = {
  id: "operations",
  workloads: [
    workload<Sale[]>({
      id: "unique",
      title: "Deduplicating 2M records, 1M keys",
      data: (scale) => sales(draw(ITEMS * scale, KEYS)),
      contenders: [
        rival("Set, template strings", (rows) => () => {
          const seen = new Set<string>();
          return rows.filter((row) => seen.size < seen.add(template(row)).size).length;
        }),
        keywise("unique", (rows) => () => unique(rows, SALE_FIELDS).length),
        native("Map and Set, nested", (rows) => () => firstOfEachNested(rows)),
        rival("es-toolkit uniqBy, template strings", async (rows) => {
          const { uniqBy } = await import("es-toolkit/array");
          return () => uniqBy(rows, template).length;
        }),
      ],
    }),
    lookupWorkload("hits", "1M lookups that hit, among 1M records", 0),
    lookupWorkload("misses", "1M lookups that miss, among 1M records", KEYS),
    workload({
      id: "deletion",
      title: "1M deletions at random, from 1M records",
      data: (scale) => lookups(scale, 0),
      contenders: oneByOne("delete"),
    }),
    workload<[Sale, number][]>({
      id: "iteration",
      title: "Iterating 1M entries with record keys",
      data: (scale) => numbered(distinctSales(KEYS * scale)),
      contenders: [
        rival("Map", (entries) => {
          const map = new Map(entries);
          return () => sumOfEntries(map);
        }),
        keywise("HashMap", (entries) => {
          const map = new HashMap(entries);
          return () => sumOfEntries(map);
        }),
        keywise("HashMap, copyKeys", (entries) => {
          const map = new HashMap(entries, { copyKeys: true });
          return () => sumOfEntries(map);
        }),
      ],
    }),
    workload({
      id: "import",
      title: "A process that imports the library and stores one key",
      skipsWarmUp: true,
      data: () => undefined,
      contenders: [
        rival("Map", () => nodeProgram("one-key", ["native"])),
        keywise("", () => nodeProgram("one-key", ["keywise"])),
        rival("Immutable.js", () => nodeProgram("one-key", ["immutable"])),
        rival("Effect", () => nodeProgram("one-key", ["effect"])),
      ],
    }),
  ],
};
