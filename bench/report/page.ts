// Writes the figures into the performance page and the README, and draws the chart.

import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, totalmem, type } from "node:os";
import { join } from "node:path";
import type { Result } from "../measure.js";
import { CACHE, ROOT } from "../paths.js";
import type { Group, Workload } from "../workload.js";
import { chart } from "./chart.js";
import { meanOf, speedUpOverNative } from "./figures.js";
import { nodesTable, readmeTable } from "./summaries.js";
import { markdownTable } from "./tables.js";

const PAGE = join(ROOT, "docs", "performance.md");
const CHART = join(ROOT, "docs", "speed.svg");
const README = join(ROOT, "README.md");
const SAVED = join(CACHE, "results-by-node.json");
const THIS_NODE = process.versions.node.split(".")[0] as string;
/** The README's table and the chart take their figures from these. */
const README_GROUPS = ["programs", "headline", "operations", "inputs", "files"];

/** For each major version of Node, every workload's latest measurement, so that a run of a few can update the page. */
function savedResults(): Record<string, Record<string, Result>> {
  return existsSync(SAVED) ? JSON.parse(readFileSync(SAVED, "utf8")) : {};
}

export function save(result: Result): void {
  const saved = savedResults();
  mkdirSync(CACHE, { recursive: true });
  writeFileSync(SAVED, JSON.stringify({ ...saved, [THIS_NODE]: { ...saved[THIS_NODE], [result.id]: result } }));
}

function withSection(page: string, id: string, content: string): string {
  const [open, close] = [`<!-- bench:${id} -->`, `<!-- /bench:${id} -->`];
  if (!page.includes(open) || !page.includes(close)) throw new Error(`the docs lack the marks ${open} and ${close}`);
  return `${page.slice(0, page.indexOf(open))}${open}\n${content}\n${page.slice(page.indexOf(close))}`;
}

function machine(): string {
  const memory = Math.round(totalmem() / 2 ** 30);
  const hardware = `${availableParallelism()} cores of ${cpus()[0]?.model.trim()}, ${memory} GiB, ${type()}`;
  return `Measured on ${hardware}. Each table names its version of Node.`;
}

/** Writes each table whose workloads have all been measured on this Node. Returns what it did, for the terminal. */
export function writePage(groups: Group[]): string {
  const byNode = savedResults();
  const saved = byNode[THIS_NODE] ?? {};
  const isMeasured = ({ id, contenders }: Workload): boolean => saved[id]?.contenders.length === contenders.length;
  const complete = groups.filter(({ workloads }) => workloads.every(isMeasured));
  if (complete.length === 0) return "The docs are unchanged, as no group is complete on this Node.";

  let page = withSection(readFileSync(PAGE, "utf8"), "machine", machine());
  for (const group of complete) {
    const results = group.workloads.flatMap((workload) => saved[workload.id] ?? []);
    const caption = [`On Node ${THIS_NODE}.`, ...describeMeans(group, results)].join(" ");
    page = withSection(page, group.id, `${markdownTable(results)}\n\n${caption}`);
  }
  const versions = Object.entries(byNode).map(([major, one]): [string, Result[]] => [major, Object.values(one)]);
  if (versions.length > 1) page = withSection(page, "nodes", nodesTable(versions));
  writeFileSync(PAGE, page);

  const ids = complete.map(({ id }) => id);
  if (!README_GROUPS.every((id) => ids.includes(id))) return `Wrote ${ids.join(", ")} in docs/performance.md.`;
  const all = Object.values(saved);
  writeFileSync(README, withSection(readFileSync(README, "utf8"), "readme", readmeTable(all)));
  writeFileSync(CHART, chart(all));
  return `Wrote README.md, docs/speed.svg, and ${ids.join(", ")} in docs/performance.md.`;
}

/** One sentence, or none if the group has no mean. */
export function describeMeans(group: Group, results: Result[]): string[] {
  const [mean, overNative] = [meanOf(group, results), meanOf(group, results, speedUpOverNative)];
  if (mean === undefined || overNative === undefined) return [];
  // Without rivals, the baseline is the only native row, and not the fastest that there is.
  const second = overNative === mean ? "" : `, and ${overNative.toFixed(2)}x over the fastest native rows`;
  return [`The geometric mean is ${mean.toFixed(2)}x over the baselines${second}.`];
}
