// The tables that gather figures from several workloads: the README's, and the one that compares versions of Node.

import type { Result } from "../measure.js";
import { HEADLINE } from "../workloads/headline.js";
import { PROGRAMS } from "../workloads/programs.js";
import { formatSpeedUp, meanOf, ratioIn, speedUp, speedUpOverNative } from "./figures.js";
import { markdown } from "./tables.js";

/** The label, the workload and the contender. */
const README_ROWS: [string, string, string][] = [
  ["`countBy` of 2M records, 1M possible keys", "records-1m", "keywise countBy"],
  ["`unique` of the same records", "unique", "keywise unique"],
  ["`keywise count` of the lines of a 106 MB file", "file-lines", "keywise count"],
];

function cell(ratio: number | undefined): string {
  return ratio === undefined ? "not measured" : formatSpeedUp(ratio);
}

export function readmeTable(results: Result[]): string {
  const ratios = [speedUp, speedUpOverNative];
  return markdown([
    ["Speed-up over `Map` and `Set`", "With strings as keys", "At their fastest"],
    ["---", "---:", "---:"],
    ["Seven small programs, one key at a time", ...ratios.map((ratioOf) => cell(meanOf(PROGRAMS, results, ratioOf)))],
    ...README_ROWS.map(([label, id, name]) => [
      label,
      ...ratios.map((ratioOf) => cell(ratioIn(results, id, name, ratioOf))),
    ]),
  ]);
}

/** `versions` has the results of each major version of Node. */
export function nodesTable(versions: [string, Result[]][]): string {
  const rows = HEADLINE.workloads.flatMap(({ id, title, contenders }) =>
    contenders
      .filter(({ isKeywise }) => isKeywise)
      .map(({ name }, position) => [
        position === 0 ? title : "",
        name,
        ...versions.map(([, results]) => cell(ratioIn(results, id, name))),
      ]),
  );
  return markdown([
    ["Work", "Contender", ...versions.map(([major]) => `Node ${major}`)],
    ["---", "---", ...versions.map(() => "---:")],
    ["Whole programs, geometric mean", "keywise", ...versions.map(([, results]) => cell(meanOf(PROGRAMS, results)))],
    ...rows,
  ]);
}
