// Work whose peak memory matters. Keys are made as they are added, so the peak is the collections' own.

import { HashSet } from "keywise";
import { type Group, keywise, rival, type Workload, workload } from "../workload.js";

/** A set of integer pairs. */
interface PairSets<Pairs extends { readonly size: number }> {
  make(): Pairs;
  add(set: Pairs, x: number, y: number): unknown;
  delete(set: Pairs, x: number, y: number): unknown;
}

type Work = <Pairs extends { readonly size: number }>(sets: PairSets<Pairs>, count: number) => number;

const NATIVE: PairSets<Set<string>> = {
  make: () => new Set(),
  add: (set, x, y) => set.add(`${x},${y}`),
  delete: (set, x, y) => set.delete(`${x},${y}`),
};

function hashSets(options: { copyKeys: boolean } | undefined): PairSets<HashSet<number[]>> {
  return {
    make: () => new HashSet(undefined, options),
    add: (set, x, y) => set.add([x, y]),
    delete: (set, x, y) => set.delete([x, y]),
  };
}

function filled<Pairs extends { readonly size: number }>(sets: PairSets<Pairs>, keys: number, seed: number): Pairs {
  const set = sets.make();
  for (let i = 0; i < keys; i++) sets.add(set, i % 5000, seed + Math.floor(i / 5000));
  return set;
}

function madeAndDropped(keys: number): Work {
  return (sets, count) => {
    let total = 0;
    for (let i = 0; i < count; i++) total += filled(sets, keys, i).size;
    return total;
  };
}

function memoryWorkload(id: string, title: string, count: number, work: Work): Workload {
  return workload<number>({
    id,
    title,
    skipsWarmUp: true,
    data: (scale) => Math.ceil(count * scale),
    contenders: [
      rival("Set, template strings", (scaled) => () => work(NATIVE, scaled)),
      keywise("HashSet", (scaled) => () => work(hashSets(undefined), scaled)),
      keywise("HashSet, copyKeys", (scaled) => () => work(hashSets({ copyKeys: true }), scaled)),
    ],
  });
}

export const MEMORY: Group = {
  id: "memory",
  workloads: [
    memoryWorkload(
      "many-pairs",
      "5M integer pairs in one set",
      5_000_000,
      (sets, count) => filled(sets, count, 0).size,
    ),
    memoryWorkload("tiny-dropped", "1M sets of three pairs, made and dropped", 1_000_000, madeAndDropped(3)),
    memoryWorkload("tiny-alive", "100,000 sets of three pairs, alive at once", 100_000, (sets, count) =>
      Array.from({ length: count }, (_, i) => filled(sets, 3, i)).reduce((total, set) => total + set.size, 0),
    ),
    memoryWorkload("large-dropped", "200 sets of 200,000 pairs, made and dropped", 200, madeAndDropped(200_000)),
    memoryWorkload("churn", "10M rounds of add and delete, at a size of 5", 10_000_000, (sets, count) => {
      const set = sets.make();
      for (let i = 0; i < count; i++) {
        sets.add(set, 7, i);
        sets.delete(set, 7, i - 5);
      }
      return set.size;
    }),
  ],
};
