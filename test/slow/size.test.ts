// Sizes beyond what native collections reach. Each runs in a process of its own, at the default heap limit.

import { expect, test } from "vitest";
import { inChild } from "../support/child.js";

test.each(["number", "string", "pair"])("a set holds 17M distinct keys of the kind %s", (kind) => {
  const result = inChild(
    ({ HashSet }, kind) => {
      const keyOf = { number: (i) => i, string: (i) => `k${i}`, pair: (i) => [i % 5000, Math.floor(i / 5000)] }[kind];
      const set = new HashSet();
      for (let i = 0; i < 17e6; i++) set.add(keyOf(i));
      return [set.size, set.has(keyOf(0)), set.has(keyOf(17e6 - 1)), set.has(keyOf(17e6))];
    },
    { argument: kind },
  );
  expect(result).toEqual([17e6, true, true, false]);
});

test("a counter holds 50M pairs within 2 GB", () => {
  const { size, total, last, peak } = inChild(({ Counter, peakMegabytes }) => {
    const counter = new Counter();
    for (let i = 0; i < 50e6; i++) counter.add([i % 7000, Math.floor(i / 7000)]);
    return { size: counter.size, total: counter.total(), last: counter.get([5999, 7142]), peak: peakMegabytes() };
  });
  console.log(`50M pairs peak at ${Math.round(peak)} MB`);
  expect({ size, total, last }).toEqual({ size: 50e6, total: 50e6, last: 1 });
  expect(peak).toBeLessThan(2000);
});

test("a map holds 20M string keys with their values", () => {
  const result = inChild(({ HashMap }) => {
    const map = new HashMap();
    for (let i = 0; i < 20e6; i++) map.set(`user-${i}@example.com`, i);
    let wrong = 0;
    for (let i = 0; i < 20e6; i += 7) if (map.get(`user-${i}@example.com`) !== i) wrong++;
    return { size: map.size, wrong };
  });
  expect(result).toEqual({ size: 20e6, wrong: 0 });
});

test("bulk calls take 20M distinct items", () => {
  const result = inChild(({ unique, factorize, countBy }) => {
    const items = Int32Array.from({ length: 20e6 + 1 }, (_, i) => i % 20e6);
    return [unique(items, { keep: "none" }).length, factorize(items).codes.at(-2), countBy(items).mostCommon(2)];
  });
  expect(result).toEqual([
    20e6 - 1,
    20e6 - 1,
    [
      [0, 2],
      [1, 1],
    ],
  ]);
});

test.each([1000, 100_000])("keys of %i bytes fill 4 GiB, end in CapacityError, and are all still there", (length) => {
  const result = inChild(
    ({ Counter, CapacityError }, length) => {
      const padding = "x".repeat(length - 8);
      const keyOf = (i) => padding + String(i).padStart(8, "0");
      const counter = new Counter();
      let added = 0;
      let refused = false;
      try {
        for (; ; added++) counter.add(keyOf(added), added);
      } catch (error) {
        refused = error instanceof CapacityError;
      }
      let wrong = 0;
      for (let i = 0; i < added; i++) if (counter.get(keyOf(i)) !== i) wrong++;
      for (const [key, count] of counter) if (key !== keyOf(count)) wrong++;
      const whole = counter.size === added && counter.mostCommon(1)[0][0] === keyOf(added - 1);
      const gibibytes = counter.stats().bytes / 2 ** 30;
      counter.add(keyOf(0), 5);
      counter.delete(keyOf(added - 1));
      counter.add(keyOf(added));
      return { refused, wrong, whole, usable: counter.get(keyOf(0)) === 5 && counter.has(keyOf(added)), gibibytes };
    },
    { argument: length },
  );
  expect(result).toMatchObject({ refused: true, wrong: 0, whole: true, usable: true });
  expect(result.gibibytes).toBeGreaterThan(3.9);
});
