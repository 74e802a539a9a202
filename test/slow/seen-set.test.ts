// SeenSet's memory over a long run, each time in a process of its own.

import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { ROOT } from "../support/child.js";

function measure(body) {
  const code = `import { SeenSet } from "keywise"; console.log(await (async () => { ${body} })())`;
  return JSON.parse(
    execFileSync(process.execPath, ["--expose-gc", "--input-type=module", "-e", code], { cwd: ROOT, encoding: "utf8" }),
  );
}

test.for([false, true])("100M events through a window of 1M keys peak as 10M do (refresh: %s)", (refresh) => {
  const peakOf = (events) =>
    measure(`const seen = new SeenSet({ by: ["source", "id"], max: 1e6, ttl: 3.6e6, refresh: ${refresh} });
      for (let i = 0; i < ${events}; i++) seen.insert({ source: "service", id: "event-" + (i % 5 ? i : i - 999).toString(36) });
      return process.resourceUsage().maxRSS;`);
  const [short, long] = [peakOf(1e7), peakOf(1e8)];
  console.log(`10M events peak at ${Math.round(short / 1000)} MB, and 100M at ${Math.round(long / 1000)} MB`);
  expect(long).toBeLessThan(1.25 * short);
});

test("when a burst has expired, the next call gives its memory back", () => {
  const [idle, full, after] = measure(`const seen = new SeenSet({ by: "id", time: "at", ttl: 1000 });
    const resident = async () => {
      for (let i = 0; i < 5; i++) await new Promise((resolve) => setTimeout(resolve, 20, gc()));
      return process.memoryUsage.rss();
    };
    // The same garbage first, so that the JavaScript heap has grown as far as it will.
    for (let i = 0; i < 5e6; i++) seen.has({ id: "a long name for event " + i });
    const sizes = [await resident()];
    for (let i = 0; i < 5e6; i++) seen.insert({ id: "a long name for event " + i, at: 0 });
    sizes.push(await resident());
    seen.insert({ id: "later", at: 1000 });
    return JSON.stringify([...sizes, await resident(), seen.size]);`);
  console.log(
    `a burst takes ${Math.round((full - idle) / 1e6)} MB, of which ${Math.round((after - idle) / 1e6)} MB stay`,
  );
  expect(after - idle).toBeLessThan((full - idle) / 4);
});
