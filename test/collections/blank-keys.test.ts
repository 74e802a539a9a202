import { columns, countBy, duplicated, factorize, HashMap, unique } from "keywise";
import { expect, test } from "vitest";
import { randomBelow, range, SEED } from "../support/keys.js";

const isBlank = (value) => value === undefined || value === null || value === "";

test.for([
  ["a", (row) => [row.a]],
  [["b.c", "a"], (row) => [row.b?.c, row.a]],
  [(row) => row.a, (row) => [row.a]],
])("keys that are blank by %s stay apart", ([by, fieldsOf]) => {
  const below = randomBelow(SEED);
  const value = () => [undefined, null, "", 0, "x", false, " "][below(7)];
  const rows = range(2000, () => (below(9) === 0 ? {} : { a: value(), b: { c: value() } }));
  const names = rows.map((row, i) => (fieldsOf(row).some(isBlank) ? i : JSON.stringify(fieldsOf(row))));
  const distinct = [...new Set(names)];
  const options = { by, blankKeys: "apart" };
  expect([...factorize(rows, options).codes]).toEqual(names.map((name) => distinct.indexOf(name)));
  expect(unique(rows.values(), options)).toEqual(distinct.map((name) => rows[names.indexOf(name)]));
  expect([...duplicated(rows, { ...options, keep: "last" })]).toEqual(
    names.map((name, i) => +(names.lastIndexOf(name) > i)),
  );
  const filled = distinct.filter((name) => typeof name === "string");
  expect([...countBy(rows, options).values()]).toEqual(
    filled.map((name) => names.filter((other) => other === name).length),
  );
});

test("blank keys can be an error, and are together by default", () => {
  const rows = [{ id: 1 }, { id: null }, { id: null }];
  expect(unique(rows, "id")).toHaveLength(2);
  expect(() => countBy(rows, { by: ["id"], blankKeys: "error" })).toThrow('index 1 has a blank key: its "id" is null');
  expect(() => unique(rows, { by: "id", blankKeys: "never" })).toThrow(TypeError);
  expect(() => unique([{}], "id")).toThrow('`blankKeys: "apart"`');
  expect([...countBy(columns({ id: ["", "a"] }), { by: ["id"], blankKeys: "apart" })]).toEqual([[{ id: "a" }, 1]]);
});

test.for([countBy, unique, duplicated, factorize, HashMap.groupBy])("%o refuses a third argument", (call) => {
  expect(() => call([{ a: 1, b: 2 }], "a", "b")).toThrow('give several fields as a list, as in ["a", "b"]');
});

test("groupBy takes names as countBy does", () => {
  const rows = [
    { a: 1, b: { c: 2 } },
    { a: 1, b: { c: 3 } },
  ];
  expect([...HashMap.groupBy(rows, "a")]).toEqual([[1, rows]]);
  expect(JSON.stringify([...HashMap.groupBy(rows, ["b.c", "a"]).keys()])).toBe('[{"b.c":2,"a":1},{"b.c":3,"a":1}]');
  expect(() => HashMap.groupBy(rows, ["a", "z"])).toThrow('names the field "z"');
});

test("options after `by` are refused with the form that takes them", () => {
  expect(() => unique([{ a: 1 }], "a", { keep: "last" })).toThrow("give options as { by, ... }");
});
