import * as flechette from "@uwdata/flechette";
import * as arrow from "apache-arrow";
import { aggregate, columns, countBy, duplicated, unique } from "keywise";
import { aggregateStream, uniqueStream } from "keywise/stream";
import { expect, test } from "vitest";
import { randomBelow, range, SEED } from "../support/keys.js";

const only = (values, output) =>
  aggregate(
    values.map((v) => ({ k: 1, v })),
    "k",
    { x: { [output]: "v" } },
  ).get(1).x;

test.for([10, 5000])("aggregate and keep agree with a plain loop, for %i items in each form", (length) => {
  const below = randomBelow(SEED + length);
  const items = range(length, () => ({
    a: `a${below(30)}`,
    b: below(9),
    n: [null, undefined][below(8)] ?? (below(4) ? below(50) : null),
    in: { s: `s${below(9)}` },
  }));
  const groups = new Map();
  for (const item of items) groups.set(`${item.a} ${item.b}`, [...(groups.get(`${item.a} ${item.b}`) ?? []), item]);
  const expected = Array.from(groups.values(), (all) => {
    const values = all.map(({ n }) => n).filter((n) => n !== null);
    const sum = values.length > 0 ? values.reduce((x, y) => x + y) : null;
    const texts = all.map((item) => item.in.s).sort();
    const results = {
      count: all.length,
      sum,
      mean: sum && sum / values.length,
      top: sum === null ? null : Math.max(...values),
    };
    return [
      { b: all[0].b, a: all[0].a },
      { ...results, low: texts[0], kinds: new Set(texts).size },
    ];
  });
  const outputs = {
    count: "count",
    sum: { sum: "n" },
    mean: { mean: (item) => item.n },
    top: { max: "n" },
    low: { min: "in.s" },
    kinds: { distinct: "in" },
  };
  const asColumns = columns(
    Object.fromEntries(["a", "b", "n", "in"].map((name) => [name, items.map((item) => item[name])])),
  );
  function* reused(one = {}) {
    for (const item of items) yield Object.assign(one, item);
  }
  for (const form of [items, asColumns, reused()]) expect([...aggregate(form, ["b", "a"], outputs)]).toEqual(expected);

  const best = new Set(Array.from(groups.values(), (all) => all.reduce((x, y) => ((y.n ?? -1) > (x.n ?? -1) ? y : x))));
  const options = { by: ["a", "b"], keep: { max: "n" } };
  for (const form of [items, asColumns, items.values()])
    expect(unique(form, options)).toEqual(items.filter((item) => best.has(item)));
  expect([...duplicated(items, options)]).toEqual(items.map((item) => Number(!best.has(item))));
});

test.for([
  ["sum", [1e100, 1, -1e100], 1],
  ["sum", new Array(10).fill(0.1), 1],
  ["sum", [Infinity, 1], Infinity],
  ["sum", [2n ** 70n, null, 1n], 2n ** 70n + 1n],
  ["mean", [2n ** 53n, 2n ** 53n + 3n], 2 ** 53 + 2],
  ["max", [0, -0], 0],
  ["min", [2, 1n, 1], 1n],
  ["max", [new Date(1), new Date(5)], new Date(5)],
  ["max", [null, undefined], null],
  ["distinct", [NaN, NaN, [1], [1], null, "1"], 3],
])("%s of %s", ([output, values, result]) => {
  expect(only(values, output)).toEqual(result);
});

test.for([
  ["sum", [1, "2"], TypeError],
  ["sum", [1, 2n], TypeError],
  ["mean", [1n, 2], TypeError],
  ["sum", [1, NaN], RangeError],
  ["max", [1, "a"], TypeError],
  ["min", [null, {}], TypeError],
  ["max", [null, new Date(NaN)], RangeError],
  ["distinct", [1, new Set()], TypeError],
])("%s of %s names the output and the index", ([output, values, type]) => {
  expect(() => only(values, output)).toThrow(type);
  expect(() => only(values, output)).toThrow(/"x" cannot take the item at index 1: /);
});

test("a field that no item has is refused, unless there are no items", () => {
  const outputs = { x: { sum: "price" } };
  for (const items of [[{ k: 1 }], new Set([{ k: 1 }])])
    expect(() => aggregate(items, "k", outputs)).toThrow('"price", which no item has');
  expect(() => unique([{ k: 1 }], { by: "k", keep: { min: "t" } })).toThrow('"t", which no item has');
  expect(aggregate([], "k", outputs).size).toBe(0);
  expect(aggregate([{ k: 1, price: undefined }], "k", outputs).get(1)).toEqual({ x: null });
  expect(() => aggregate([], "k", { x: { avg: "v" } })).toThrow('the output "x" must be');
});

test("blank keys can be left out, and an output can have any name", () => {
  const items = [{ k: "", v: "bad" }, { k: "a", v: 2 }, { v: 3 }];
  const result = aggregate(items, { by: "k", blankKeys: "apart" }, { ["__proto__"]: { sum: "v" } });
  expect(JSON.stringify([...result])).toBe('[["a",{"__proto__":2}]]');
});

test("aggregateStream and uniqueStream read cells as the command does", async () => {
  const text = "k;t;v\na;1.5.2024;0,1\na;2024-05-01T10:00Z;0,2\nb;2.5.2024;9007199254740993\nc;;\n";
  const source = () => [new TextEncoder().encode(text)];
  const outputs = { n: "count", sum: { sum: "v" }, last: { max: "t" }, kinds: { distinct: "k" } };
  expect([...(await aggregateStream(source(), { by: "day:t" }, outputs))]).toEqual([
    ["2024-05-01", { n: 2, sum: 0.3, last: "2024-05-01T10:00Z", kinds: 1 }],
    ["2024-05-02", { n: 1, sum: 9007199254740993n, last: "2.5.2024", kinds: 1 }],
    ["", { n: 1, sum: null, last: null, kinds: 1 }],
  ]);
  const pieces = [];
  for await (const piece of uniqueStream(source, { by: "k", keep: { max: "t" } })) pieces.push(piece);
  expect(`${Buffer.concat(pieces)}`).toBe(text.replace("a;1.5.2024;0,1\n", ""));
  await expect(aggregateStream(source(), {}, { x: { sum: () => 1 } })).rejects.toThrow("not a function");
});

/** A vector of apache-arrow, and the same as flechette reads it. */
function inBoth(vector) {
  const table = new arrow.Table({ v: vector });
  return [vector, flechette.tableFromIPC(arrow.tableToIPC(table, "stream")).getChild("v")];
}

const vectorOf = (type, data, more) => arrow.makeVector(arrow.makeData({ type, length: data.length, data, ...more }));

test("a dictionary column counts by its values, whatever each batch's dictionary", () => {
  const type = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32());
  const batch = (words, indexes) =>
    vectorOf(type, Int32Array.from(indexes), { dictionary: arrow.vectorFromArray(words, new arrow.Utf8()) });
  const vector = batch(["oak", "elm"], [0, 0, 1]).concat(batch(["elm", "ash", "elm", null], [0, 1, 2, 3]));
  const counts = [
    ["elm", 3],
    ["oak", 2],
    ["ash", 1],
    [null, 1],
  ];
  for (const tree of inBoth(vector)) {
    expect(countBy(columns({ tree }), "tree").mostCommon()).toEqual(counts);
    expect(countBy(columns({ tree, again: tree })).get({ tree: "elm", again: "elm" })).toBe(3);
    expect([...countBy(columns([tree, tree])).keys()][0]).toEqual(["oak", "oak"]);
    expect(unique(columns([tree]))).toEqual([["oak"], ["elm"], ["ash"], [null]]);
  }
});

test.for([
  [arrow.vectorFromArray([2n ** 60n, null, 2n ** 60n + 1n], new arrow.Int64()), [2n ** 60n, null, 2n ** 60n + 1n]],
  [arrow.vectorFromArray(["x", "\ufeffa", "a", null], new arrow.Utf8()).slice(1), ["\ufeffa", "a", null]],
  [arrow.vectorFromArray([1, 2, null, 3], new arrow.Int16()).slice(1), [2, null, 3]],
  [arrow.vectorFromArray([true, null, false], new arrow.Bool()), [true, null, false]],
  [arrow.vectorFromArray([0.5, null], new arrow.Float64()), [0.5, null]],
  [vectorOf(new arrow.TimestampMicrosecond(), BigInt64Array.of(1714566600000001n, -1n)), [1714566600000.001, -0.001]],
  [vectorOf(new arrow.DateDay(), Int32Array.of(2)), [172_800_000]],
  [vectorOf(new arrow.Decimal(2, 9), Int32Array.of(-110, -1, -1, -1), { length: 1 }), [-1.1]],
])("an Arrow vector gives exact values (%#)", ([vector, values]) => {
  for (const v of inBoth(vector)) expect(Array.from(columns({ v }), (row) => row.v)).toEqual(values);
});

test.for([
  [vectorOf(new arrow.TimestampNanosecond(), BigInt64Array.of(1n)), "nanoseconds"],
  [vectorOf(new arrow.TimestampMicrosecond(), BigInt64Array.of(2n ** 57n + 1n)), "too far"],
  [vectorOf(new arrow.Decimal(2, 38), new Uint32Array(4), { length: 1 }), "38 digits"],
])("a type that would be rounded is refused (%#)", ([vector, words]) => {
  for (const v of inBoth(vector)) expect(() => columns({ v })).toThrow(new RegExp(`"v" has .*${words}.*; cast them`));
});

test("distinct reads each value at once, so a function may fill one object again", () => {
  const scratch = [0];
  const rows = range(3000).map((i) => ({ k: 1, v: i % 7 }));
  const distinct = (row) => Object.assign(scratch, [row.v]);
  for (const items of [rows, rows.values()])
    expect(aggregate(items, "k", { d: { distinct } }).get(1)).toEqual({ d: 7 });
});

test("a field counts as known in an item that is skipped, and in a row of columns", () => {
  const sums = aggregate([{ k: "", v: 1 }, { k: 1 }], { by: "k", blankKeys: "apart" }, { v: { sum: "v" } });
  expect([...sums]).toEqual([[1, { v: null }]]);
  const nested = aggregate(columns({ k: [1], d: [{ e: undefined }] }), "k", { v: { sum: "d.e" } });
  expect([...nested]).toEqual([[1, { v: null }]]);
});

test("options in a fourth argument are refused", () => {
  expect(() => aggregate([], "k", { n: "count" }, { blankKeys: "apart" })).toThrow("takes three arguments");
});

test("Arrow text that is not UTF-8 is refused", () => {
  const vector = arrow.vectorFromArray(["a", "b"], new arrow.Utf8());
  vector.data[0].values.set([0xc1, 0x81]);
  expect(() => columns({ k: vector })).toThrow('"k" has text that is not UTF-8');
});
