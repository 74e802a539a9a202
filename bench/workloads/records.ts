// What dataclasses and named tuples cost, beside what a user would write without them.

import { Counter, dataclass, field, namedtuple } from "keywise";
import { draw, ITEMS, SALE_FIELDS, type Sale, sales } from "../data.js";
import { type Contender, countsIn, type Group, keywise, rival, type Workload, workload } from "../workload.js";

class SaleRecord extends dataclass(
  { city: field<string>(), product: field<string>(), year: field<number>() },
  { frozen: true },
) {}

const SaleTuple = namedtuple("SaleTuple", SALE_FIELDS);

class HandWritten {
  readonly city: string;
  readonly product: string;
  readonly year: number;

  constructor({ city, product, year }: Sale) {
    this.city = city;
    this.product = product;
    this.year = year;
    Object.freeze(this);
  }
}

type Make = (sale: Sale) => object;

function ours(prepare: (make: Make) => Contender<Sale[]>["prepare"]): Contender<Sale[]>[] {
  return [
    keywise(
      "dataclass",
      prepare((sale) => new SaleRecord(sale)),
    ),
    keywise(
      "namedtuple",
      prepare(({ city, product, year }) => new SaleTuple(city, product, year)),
    ),
  ];
}

function counting(make: Make): Contender<Sale[]>["prepare"] {
  return (rows) => {
    const records = rows.map(make);
    return () => countsIn(new Counter(records));
  };
}

function constructing(make: Make): Contender<Sale[]>["prepare"] {
  return (rows) => () => {
    // Storing each one keeps the engine from skipping its allocation.
    const recent: object[] = [];
    for (let i = 0; i < rows.length; i++) recent[i & 255] = make(rows[i] as Sale);
    return recent.reduce((sum: number, record) => sum + (record as Sale).year, 0);
  };
}

function countingWorkload(range: number, suffix: string, keys: string): Workload {
  return workload({
    id: `count-records-${suffix}`,
    title: `Counting 2M records with a Counter, ${keys}`,
    data: (scale) => sales(draw(ITEMS * scale, range)),
    contenders: [
      keywise(
        "plain objects",
        counting(({ city, product, year }) => ({ city, product, year })),
      ),
      ...ours(counting),
    ],
  });
}

export const RECORDS: Group = {
  id: "classes",
  workloads: [
    countingWorkload(1_000_000, "1m", "1M keys"),
    countingWorkload(10_000, "10k", "10,000 keys"),
    workload({
      id: "construct-records",
      title: "Constructing 2M records",
      data: (scale) => sales(draw(ITEMS * scale, 10_000)),
      contenders: [
        rival(
          "A class that freezes itself",
          constructing((sale) => new HandWritten(sale)),
        ),
        ...ours(constructing),
      ],
    }),
  ],
};
