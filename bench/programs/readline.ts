// Prints the ten highest counts of a file's lines.

import { once } from "node:events";
import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";

const counts = new Map<string, number>();
const input = createReadStream(process.argv[2] as string);
// The event is faster than `for await`.
const lines = createInterface({ input, crlfDelay: Number.POSITIVE_INFINITY });
lines.on("line", (line) => counts.set(line, (counts.get(line) ?? 0) + 1));
await once(lines, "close");

// Sorting every entry would be an unfair cost.
const top: [string, number][] = [];
for (const entry of counts) {
  if (entry[1] <= (top[9]?.[1] ?? 0)) continue;
  top.push(entry);
  top.sort((a, b) => b[1] - a[1]).splice(10);
}
for (const [line, count] of top) console.log(`${count}\t${line}`);
