// Small whole programs, each written twice as a user would write it: with keys joined into strings for the native
// classes, and with the keys as they are for keywise. tuned-programs.ts has a third version of each.

import { Counter, HashMap, HashSet } from "keywise";
import { readFlights } from "../../examples/flight-data.js";
import { draw, type Sale, sales, scramble } from "../data.js";
import { useOtherKeys } from "../other-keys.js";
import { type Cell, GENERATIONS, isOpen, NEIGHBOURS, STEPS, type Trip } from "../program-parts.js";
import { type Answer, countsIn, type Group, keywise, native, rival, type Workload, workload } from "../workload.js";
import * as tuned from "./tuned-programs.js";

function program<Data>(
  id: string,
  title: string,
  data: (scale: number) => Data | Promise<Data>,
  joined: (data: Data) => Answer,
  ours: (data: Data) => Answer,
  [technique, fastest]: [string, (data: Data) => Answer],
): Workload {
  return workload<Data>({
    id: `program-${id}`,
    title,
    data,
    before: useOtherKeys,
    contenders: [
      rival("Native, template strings", (made) => () => joined(made)),
      keywise("", (made) => () => ours(made)),
      native(`Native, ${technique}`, (made) => () => fastest(made)),
    ],
  });
}

const gridSearch = program(
  "grid",
  "Breadth-first search of a 1,000 by 1,000 maze: `has`, then `add`",
  (scale) => Math.ceil(1000 * Math.sqrt(scale)),
  (side) => {
    const seen = new Set(["0,0"]);
    const queue: Cell[] = [[0, 0]];
    for (const [x, y] of queue) {
      for (const step of STEPS) {
        const next: Cell = [x + step[0], y + step[1]];
        if (!isOpen(next[0], next[1], side)) continue;
        const key = `${next[0]},${next[1]}`;
        if (seen.has(key)) continue;
        seen.add(key);
        queue.push(next);
      }
    }
    return seen.size;
  },
  (side) => {
    const seen = new HashSet<Cell>([[0, 0]]);
    const queue: Cell[] = [[0, 0]];
    for (const [x, y] of queue) {
      for (const step of STEPS) {
        const next: Cell = [x + step[0], y + step[1]];
        if (!isOpen(next[0], next[1], side) || seen.has(next)) continue;
        seen.add(next);
        queue.push(next);
      }
    }
    return seen.size;
  },
  ["packed numbers", tuned.gridSearch],
);

const life = program(
  "life",
  `${GENERATIONS} generations of Life: a counter and a set for each, iterated`,
  (scale) => {
    const side = Math.ceil(250 * Math.sqrt(scale));
    return Array.from(draw(0.4 * side * side, side * side), (id): Cell => [id % side, Math.floor(id / side)]);
  },
  (cells) => {
    // The maps keep each cell beside its string, which is faster than parsing the string.
    let alive = new Map(cells.map((cell) => [`${cell[0]},${cell[1]}`, cell]));
    for (let generation = 0; generation < GENERATIONS; generation++) {
      const around = new Map<string, { cell: Cell; count: number }>();
      for (const cell of alive.values()) {
        for (const step of NEIGHBOURS) {
          const x = cell[0] + step[0];
          const y = cell[1] + step[1];
          const key = `${x},${y}`;
          const known = around.get(key);
          if (known === undefined) around.set(key, { cell: [x, y], count: 1 });
          else known.count++;
        }
      }
      const next = new Map<string, Cell>();
      for (const [key, { cell, count }] of around)
        if (count === 3 || (count === 2 && alive.has(key))) next.set(key, cell);
      alive = next;
    }
    return alive.size;
  },
  (cells) => {
    let alive = new HashSet(cells);
    for (let generation = 0; generation < GENERATIONS; generation++) {
      const around = new Counter<Cell>();
      for (const cell of alive) for (const step of NEIGHBOURS) around.add([cell[0] + step[0], cell[1] + step[1]]);
      const next = new HashSet<Cell>();
      for (const [cell, count] of around) if (count === 3 || (count === 2 && alive.has(cell))) next.add(cell);
      alive = next;
    }
    return alive.size;
  },
  ["packed numbers", tuned.life],
);

const editDistance = program(
  "memo",
  "Memoised edit distance of two texts of 900 letters: `get`, then `set`",
  (scale) => [1, 2].map((seed) => draw(900 * Math.sqrt(scale), 20, seed)) as [Int32Array, Int32Array],
  ([a, b]) => {
    const memo = new Map<string, number>();
    const distance = (i: number, j: number): number => {
      if (i === 0 || j === 0) return i + j;
      const key = `${i},${j}`;
      const known = memo.get(key);
      if (known !== undefined) return known;
      const replace = distance(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1);
      const best = Math.min(replace, distance(i - 1, j) + 1, distance(i, j - 1) + 1);
      memo.set(key, best);
      return best;
    };
    return distance(a.length, b.length);
  },
  ([a, b]) => {
    const memo = new HashMap<Cell, number>();
    const distance = (i: number, j: number): number => {
      if (i === 0 || j === 0) return i + j;
      const key: Cell = [i, j];
      const known = memo.get(key);
      if (known !== undefined) return known;
      const replace = distance(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1);
      const best = Math.min(replace, distance(i - 1, j) + 1, distance(i, j - 1) + 1);
      memo.set(key, best);
      return best;
    };
    return distance(a.length, b.length);
  },
  ["packed numbers", tuned.editDistance],
);

/** The nth commonest of 30,000 words comes about 1/n as often as the first, and the common ones are short. */
function words(count: number): string[] {
  const ranks = draw(count, 2 ** 30).map((drawn) => 30_000 ** (drawn / 2 ** 30));
  const word = (rank: number): string => (scramble(rank) >>> 0).toString(36).slice(0, Math.log(rank) / 2) + rank;
  return Array.from(ranks, word).join(" ").split(" ");
}

const wordPairs = program(
  "word-pairs",
  "Counting the neighbouring pairs among 1M words",
  (scale) => words(1_000_000 * scale),
  (text) => {
    const counts = new Map<string, number>();
    for (let i = 1; i < text.length; i++) {
      const key = `${text[i - 1]} ${text[i]}`;
      counts.set(key, (counts.get(key) ?? 0) + 1);
    }
    return countsIn(counts);
  },
  (text) => {
    const counts = new Counter();
    for (let i = 1; i < text.length; i++) counts.add([text[i - 1], text[i]]);
    return countsIn(counts);
  },
  ["nested", tuned.wordPairs],
);

async function trips(scale: number): Promise<Trip[]> {
  const all: Trip[] = [];
  for await (const { rows } of readFlights(["origin", "destination", "distance"])) {
    for (const { origin, destination, distance } of rows) {
      if (all.push({ origin, destination, distance: Number(distance) }) >= 1_000_000 * scale) return all;
    }
  }
  return all;
}

const totals = program(
  "totals",
  "Miles of 1M real flights by `{ origin, destination }`: `get`, then `set`",
  trips,
  (all) => {
    const miles = new Map<string, number>();
    for (const { origin, destination, distance } of all) {
      const key = `${origin}|${destination}`;
      miles.set(key, (miles.get(key) ?? 0) + distance);
    }
    return countsIn(miles);
  },
  (all) => {
    const miles = new HashMap<object, number>();
    for (const { origin, destination, distance } of all) {
      const key = { origin, destination };
      miles.set(key, (miles.get(key) ?? 0) + distance);
    }
    return countsIn(miles);
  },
  ["nested", tuned.totals],
);

const firstOfEach = program<Sale[]>(
  "first",
  "The first of each among 1M rows: `has`, then `add`",
  (scale) => sales(draw(1_000_000 * scale, 500_000)),
  (rows) => {
    const seen = new Set<string>();
    return rows.filter((row) => {
      const key = `${row.city}|${row.product}|${row.year}`;
      return !seen.has(key) && seen.add(key);
    }).length;
  },
  (rows) => {
    const seen = new HashSet<Sale>();
    return rows.filter((row) => !seen.has(row) && seen.add(row)).length;
  },
  ["nested", tuned.firstOfEachNested],
);

const tinySets = program(
  "tiny-sets",
  "300,000 sets of six pairs",
  (scale) => draw(12 * Math.ceil(300_000 * scale), 9),
  (digits) => {
    let total = 0;
    for (let from = 0; from < digits.length; from += 12) {
      const cells = new Set<string>();
      for (let i = from; i < from + 12; i += 2) cells.add(`${digits[i]},${digits[i + 1]}`);
      total += cells.size;
    }
    return total;
  },
  (digits) => {
    let total = 0;
    for (let from = 0; from < digits.length; from += 12) {
      const cells = new HashSet();
      for (let i = from; i < from + 12; i += 2) cells.add([digits[i], digits[i + 1]]);
      total += cells.size;
    }
    return total;
  },
  ["packed numbers", tuned.tinySets],
);

export const PROGRAMS: Group = {
  id: "programs",
  hasMean: true,
  workloads: [gridSearch, life, editDistance, wordPairs, totals, firstOfEach, tinySets],
};
