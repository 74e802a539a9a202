// How time per key grows with size: the same 10M keys go into ten sets, or into one.

import { HashSet } from "keywise";
import { Point } from "../data.js";
import { type Group, keywise, type Workload, workload } from "../workload.js";

const KEYS = 10_000_000;

class Token {}

function fill(sets: number, keys: number, keyOf: (id: number) => unknown): number {
  let total = 0;
  for (let made = 0; made < sets; made++) {
    const set = new HashSet();
    for (let i = 0; i < keys / sets; i++) set.add(keyOf(total + i));
    total += set.size;
  }
  return total;
}

function growth(kind: string, title: string, keyOf: (id: number) => unknown): Workload {
  return workload<number>({
    id: `growth-${kind}`,
    title,
    data: (scale) => 10 * Math.ceil((KEYS * scale) / 10),
    contenders: [
      keywise("ten sets of 1M", (keys) => () => fill(10, keys, keyOf)),
      keywise("one set of 10M", (keys) => () => fill(1, keys, keyOf)),
    ],
  });
}

export const GROWTH: Group = {
  id: "growth",
  workloads: [
    growth("integers", "Integers", (id) => id),
    growth("strings", "Strings", (id) => `user-${id}`),
    growth("arrays", "Arrays", (id) => [id % 5000, Math.floor(id / 5000)]),
    growth("objects", "Plain objects", (id) => ({ kind: "user", id })),
    growth("own-equals", "A class with its own equals", (id) => new Point(id % 5000, Math.floor(id / 5000))),
    growth("identity", "Objects compared by identity", () => new Token()),
    growth("symbols", "Symbols", () => Symbol()),
  ],
};
