import type { Result } from "../measure.js";
import { cells, HEADINGS } from "./figures.js";

const NAME_WIDTH = 38;
const FIGURE_WIDTH = 13;

export function terminalTable(result: Result): string {
  const line = ([name = "", ...figures]: string[]): string =>
    `  ${name.padEnd(NAME_WIDTH)}${figures.map((figure) => figure.padStart(FIGURE_WIDTH)).join("")}`;
  return [HEADINGS, ...result.contenders.map((contender) => cells(result, contender))].map(line).join("\n");
}

export function markdownTable(results: Result[]): string {
  const rows = results.flatMap((result) =>
    result.contenders.map((contender, position) => {
      const row = cells(result, contender);
      if (contender.isKeywise && position > 0) row.push(`**${row.pop()}**`);
      return [position === 0 ? result.title : "", ...row];
    }),
  );
  const alignment = ["---", "---", ...HEADINGS.slice(1).map(() => "---:")];
  return markdown([["Work", ...HEADINGS], alignment, ...rows]);
}

export function markdown(rows: string[][]): string {
  return rows.map((row) => `| ${row.join(" | ")} |`).join("\n");
}
