// What a service feels of a window of 1M keys: its memory and its longest pause. Each event is parsed as it arrives
// and then dropped, so that the window is all that the process holds.

import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { type Event, eventText, WINDOWS } from "./workloads/window.js";

const ROUNDS = 3;
const name = process.argv[2] as keyof typeof WINDOWS | "nothing" | undefined;

if (name === undefined) {
  const measure = (contender: string): [number, number] =>
    JSON.parse(execFileSync(process.execPath, [fileURLToPath(import.meta.url), contender], { encoding: "utf8" }));
  const median = (numbers: number[]): number => Math.round(numbers.sort((a, b) => a - b)[ROUNDS >> 1] as number);
  const [idle] = measure("nothing");
  for (const contender of Object.keys(WINDOWS)) {
    const samples = Array.from({ length: ROUNDS }, () => measure(contender));
    const [memory, pause] = [
      median(samples.map(([peak]) => peak - idle)),
      median(samples.map(([, longest]) => longest)),
    ];
    console.log(`${contender}: adds ${memory} MB to the peak; the longest call takes ${pause} ms`);
  }
} else {
  const isNew = name === "nothing" ? Boolean : await WINDOWS[name](1_000_000);
  let longest = 0;
  for (let i = 0; i < 3_000_000; i++) {
    const event: Event = JSON.parse(eventText(i));
    const start = performance.now();
    isNew(event);
    longest = Math.max(longest, performance.now() - start);
  }
  console.log(JSON.stringify([process.resourceUsage().maxRSS / 1000, longest]));
}
