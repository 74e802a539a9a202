// Peak resident memory of a whole process that never yields to the event loop.

import { expect, test } from "vitest";
import { inChild } from "../support/child.js";

test("5M copied pairs take a third of what a native Map of template strings does", () => {
  const [native, ours] = [false, true].map((copied) =>
    inChild(
      ({ HashMap, peakMegabytes }, copied) => {
        const map = copied ? new HashMap(undefined, { copyKeys: true }) : new Map();
        for (let i = 0; i < 5e6; i++) {
          const [x, y] = [i % 5000, Math.floor(i / 5000)];
          map.set(copied ? [x, y] : `${x},${y}`, i);
        }
        return { size: map.size, peak: peakMegabytes() };
      },
      { argument: copied },
    ),
  );
  console.log(`5M pairs peak at ${Math.round(ours.peak)} MB, against ${Math.round(native.peak)} MB`);
  expect(ours.size).toBe(native.size);
  expect(ours.peak).toBeLessThan(native.peak / 3);
});

test.each([
  { sets: 1e6, keys: 3, alive: false, megabytes: 300 },
  { sets: 1e5, keys: 3, alive: true, megabytes: 300 },
  { sets: 200, keys: 2e5, alive: false, megabytes: 400 },
])("$sets sets of $keys keys (alive: $alive) stay within $megabytes MB", (argument) => {
  const { total, peak } = inChild(
    ({ HashSet, peakMegabytes }, { sets, keys, alive }) => {
      const kept = [];
      let total = 0;
      for (let made = 0; made < sets; made++) {
        const set = new HashSet();
        for (let i = 0; i < keys; i++) set.add([made, i]);
        total += set.size;
        if (alive) kept.push(set);
      }
      return { total, peak: peakMegabytes(), kept: kept.length };
    },
    { argument },
  );
  console.log(`${argument.sets} sets of ${argument.keys} peak at ${Math.round(peak)} MB`);
  expect(total).toBe(argument.sets * argument.keys);
  expect(peak).toBeLessThan(argument.megabytes);
});

test("10M rounds of add and delete at a size of 5 stay within 150 MB", () => {
  const { keys, peak } = inChild(({ HashSet, peakMegabytes }) => {
    const set = new HashSet();
    for (let i = 0; i < 10e6; i++) {
      set.add(["job", i]);
      set.delete(["job", i - 5]);
    }
    return { keys: [...set].map(([, i]) => i), peak: peakMegabytes() };
  });
  expect(keys).toEqual([5, 4, 3, 2, 1].map((back) => 10e6 - back));
  expect(peak).toBeLessThan(150);
});
