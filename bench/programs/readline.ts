// Prints the ten highest counts of a file's lines. It reads them one by one, or with "whole" all at once.

import { once } from "node:events";
import { createReadStream, readFileSync } from "node:fs";
import { createInterface } from "node:readline";

const counts = new Map<string, number>();
const [file, way] = process.argv.slice(2) as [string, string?];
const count = (line: string): unknown => counts.set(line, (counts.get(line) ?? 0) + 1);
if (way === "whole") {
  for (const line of readFileSync(file, "latin1").trimEnd().split("\n")) count(line);
} else {
  // The event is faster than `for await`.
  const lines = createInterface({ input: createReadStream(file), crlfDelay: Number.POSITIVE_INFINITY });
  await once(lines.on("line", count), "close");
}

// Sorting every entry would be an unfair cost.
const top: [string, number][] = [];
for (const entry of counts) {
  if (entry[1] <= (top[9]?.[1] ?? 0)) continue;
  top.push(entry);
  top.sort((a, b) => b[1] - a[1]).splice(10);
}
for (const [line, times] of top) console.log(`${times}\t${line}`);
