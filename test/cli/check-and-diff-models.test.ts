// check and diff on seeded random tables, against plain models, under any budget.

import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { range } from "../support/keys.js";
import { run } from "./in-process.js";
import { generator } from "./same-bytes.js";

const BUDGETS = ["--threads 1", "--threads 1 --memory 4K", "--threads 2 --memory 1M"];
const parsed = ({ stdout }) =>
  stdout
    .split("\n")
    .slice(0, -1)
    .map((line) => JSON.parse(line));

function dialectFrom({ pick, below }) {
  const [delimiter, end, quotesAll] = [pick(",", ";", "\t"), pick("\n", "\r\n"), below(3) === 0];
  const spell = (cell) => (quotesAll || /[",;\t\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return (cells) => cells.map(spell).join(delimiter) + end;
}

const cellFrom = ({ pick, below }) =>
  below(200) === 0 ? pick("a,b", 'say "é"', "two\nlines", "x\r\n\r\ny") : pick("", " ", `${below(9)}`, `w${below(99)}`);

test.for(range(4))("diff reports exactly the edits that were made (%i)", async (seed) => {
  const random = generator(700 + seed);
  const { below } = random;
  const recordOf = (id) => ({ shop: `s${id % 7}`, id: `${id}`, a: cellFrom(random), b: cellFrom(random) });
  const shuffled = (items) =>
    items
      .map((item) => [below(1e6), item])
      .sort(([x], [y]) => x - y)
      .map(([, item]) => item);
  const keyOf = ({ shop, id }) => ({ shop, id });
  const before = range(3000, recordOf);
  const removed = new Set(before.filter(() => below(40) === 0));
  const edits = shuffled([...before.filter((old) => !removed.has(old)), ...range(80, () => undefined)]).map(
    (old, i) => {
      if (old === undefined) return { record: recordOf(5000 + i) };
      const names = ["a", "b"].filter(() => below(50) === 0);
      return { old, names, record: { ...old, ...Object.fromEntries(names.map((name) => [name, `${old[name]} `])) } };
    },
  );
  const fileOf = (records) => {
    const [lineOf, names] = [dialectFrom(random), shuffled(["shop", "id", "a", "b"])];
    return (rows = records) => lineOf(names) + rows.map((record) => lineOf(names.map((name) => record[name]))).join("");
  };
  const [oldFile, newFile] = [fileOf(before), fileOf(edits.map(({ record }) => record))];
  const files = { "old.csv": oldFile(), "old.csv.gz": gzipSync(oldFile()), "new.csv": newFile() };

  const part = (record, names) => Object.fromEntries(names.map((name) => [name, record[name]]));
  const edited = edits.filter(({ names }) => names?.length !== 0);
  const expected = [
    ...edited.map(({ old, names, record }) =>
      old
        ? { change: "changed", key: keyOf(old), old: part(old, names), new: part(record, names) }
        : { change: "added", key: keyOf(record), new: record },
    ),
    ...Array.from(removed, (old) => ({ change: "removed", key: keyOf(old), old })),
  ];
  const gone = new Set([...removed, ...edited.map(({ old }) => old)]);
  for (const [i, budget] of BUDGETS.entries()) {
    const inputs = i === 1 ? "old.csv.gz <(cat new.csv) --format csv" : "old.csv new.csv";
    const command = `tiny diff ${inputs} -q ${budget}`;
    expect(parsed(await run(`${command} --by shop,id --output jsonl`, files))).toEqual(expected);
    expect((await run(`${command} --by shop,id --only added,changed`, files)).stdout).toBe(
      newFile(edited.map(({ record }) => record)),
    );
    expect((await run(`${command} --only removed`, files)).stdout).toBe(oldFile(before.filter((old) => gone.has(old))));
  }
});

test("without a key, the earliest of equal lines are matched", async () => {
  const { below } = generator(77);
  const [before, after] = range(2, () => range(5000, () => `${below(3) === 0 ? 0 : below(2500)}`));
  const unmatched = (own, other) => {
    const left = new Map();
    for (const line of other) left.set(line, (left.get(line) ?? 0) + 1);
    return own.filter((line) => left.set(line, (left.get(line) ?? 0) - 1).get(line) < 0);
  };
  const rows = [
    ...unmatched(after, before).map((line) => `added,${line}`),
    ...unmatched(before, after).map((line) => `removed,${line}`),
  ];
  for (const budget of BUDGETS) {
    const { stdout } = await run(`tiny diff a b -q ${budget}`, { a: before.join("\n"), b: after.join("\n") });
    expect(
      stdout
        .split(",,,\n")
        .map((row) => row.split("\n").at(-1))
        .slice(0, -1),
    ).toEqual(rows);
  }
});

test.for(range(4))("check gives the lines that an editor would (%i)", async (seed) => {
  const random = generator(800 + seed);
  const { below, pick } = random;
  const [files, firsts, expected] = [{}, new Map(), []];
  for (const file of ["a.csv", "b.csv"]) {
    const lineOf = dialectFrom(random);
    let text = pick("", "Orders of May\n\n") + lineOf(["id", "note", "n"]);
    let line = text.split("\n").length;
    for (let i = 0; i < 2500; i++) {
      const id = below(300) === 0 ? "" : `${below(20_000)}`;
      const isRecord = below(150) !== 0;
      const row = isRecord ? lineOf([id, cellFrom(random), "1"]) : pick("\n", "\r\n");
      const [first_file, first_line] = firsts.get(id) ?? [null, null];
      if (isRecord && (id === "" || first_file))
        expected.push({ problem: id ? "repeated" : "blank", file, line, first_file, first_line, key: { id } });
      else if (isRecord) firsts.set(id, [file, line]);
      text += row;
      line += row.split("\n").length - 1;
    }
    files[file] = text;
  }
  for (const budget of BUDGETS)
    expect(parsed(await run(`tiny check a.csv b.csv --by id --output jsonl -q ${budget}`, files))).toEqual(expected);
});
