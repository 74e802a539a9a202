// The whole programs as someone would write them who wants the most of Map and Set, and knows the data: two integers
// of a known range are packed into one, and other fields each get a level of maps.

import { branch, leaves } from "../counting.js";
import type { Sale } from "../data.js";
import { type Cell, GENERATIONS, isOpen, NEIGHBOURS, STEPS, type Trip } from "../program-parts.js";
import type { Answer } from "../workload.js";

export function gridSearch(side: number): Answer {
  const seen = new Set([0]);
  const queue: Cell[] = [[0, 0]];
  for (const [x, y] of queue) {
    for (const step of STEPS) {
      const next: Cell = [x + step[0], y + step[1]];
      if (!isOpen(next[0], next[1], side) || seen.has(next[0] * side + next[1])) continue;
      seen.add(next[0] * side + next[1]);
      queue.push(next);
    }
  }
  return seen.size;
}

export function life(cells: Cell[]): Answer {
  const pack = ([x, y]: Cell): number => x * 4096 + y;
  const steps = NEIGHBOURS.map(pack);
  let alive = new Set(cells.map(pack));
  for (let generation = 0; generation < GENERATIONS; generation++) {
    const around = new Map<number, number>();
    for (const cell of alive) for (const step of steps) around.set(cell + step, (around.get(cell + step) ?? 0) + 1);
    const next = new Set<number>();
    for (const [cell, count] of around) if (count === 3 || (count === 2 && alive.has(cell))) next.add(cell);
    alive = next;
  }
  return alive.size;
}

export function editDistance([a, b]: [Int32Array, Int32Array]): Answer {
  const memo = new Map<number, number>();
  const distance = (i: number, j: number): number => {
    if (i === 0 || j === 0) return i + j;
    const key = i * (b.length + 1) + j;
    const known = memo.get(key);
    if (known !== undefined) return known;
    const replace = distance(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1);
    const best = Math.min(replace, distance(i - 1, j) + 1, distance(i, j - 1) + 1);
    memo.set(key, best);
    return best;
  };
  return distance(a.length, b.length);
}

type Sums = Map<string, Map<string, number>>;

function addTo(sums: Sums, first: string, second: string, amount: number): void {
  const inner = branch(sums, first, Map<string, number>);
  inner.set(second, (inner.get(second) ?? 0) + amount);
}

export function wordPairs(text: string[]): Answer {
  const counts: Sums = new Map();
  for (let i = 1; i < text.length; i++) addTo(counts, text[i - 1] as string, text[i] as string, 1);
  return leaves(counts);
}

export function totals(all: Trip[]): Answer {
  const miles: Sums = new Map();
  for (const { origin, destination, distance } of all) addTo(miles, origin, destination, distance);
  return leaves(miles);
}

/** The field with the fewest values comes first, which makes the fewest maps. */
export function firstOfEachNested(rows: Sale[]): Answer {
  const seen = new Map<number, Map<string, Set<string>>>();
  return rows.filter(({ year, product, city }) => {
    const cities = branch(branch(seen, year, Map<string, Set<string>>), product, Set<string>);
    return cities.size < cities.add(city).size;
  }).length;
}

export function tinySets(digits: Int32Array): Answer {
  let total = 0;
  for (let from = 0; from < digits.length; from += 12) {
    const cells = new Set<number>();
    for (let i = from; i < from + 12; i += 2) cells.add((digits[i] as number) * 10 + (digits[i + 1] as number));
    total += cells.size;
  }
  return total;
}
