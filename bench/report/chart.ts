// The README's chart: one bar for each chosen speed-up, wins and losses alike.

import type { Result } from "../measure.js";
import { formatSpeedUp, ratioIn } from "./figures.js";

/** The workload, the contender, and the label. */
const BARS: [string, string, string][] = [
  ["records-1m", "keywise countBy", "Records, 1M keys: countBy"],
  ["records-10k", "keywise countBy", "Records, 10,000 keys: countBy"],
  ["records-1m", "keywise add loop", "Records, 1M keys: add in a loop"],
  ["strings-1m", "keywise countBy", "Strings, 1M keys: countBy"],
  ["integers-1m", "keywise countBy", "Int32Array, 1M keys: countBy"],
  ["file-lines", "keywise count", "Lines of a 106 MB file: keywise count"],
  ["program-first", "keywise", "First of each row: has, then add"],
  ["program-word-pairs", "keywise", "Counting word pairs"],
  ["program-grid", "keywise", "Search of a maze, by [x, y]"],
  ["program-memo", "keywise", "Memoised recursion, by [i, j]"],
  ["program-life", "keywise", "Life: a counter and a set a generation"],
  ["program-totals", "keywise", "Totals by a small object: get, then set"],
  ["integers-10k", "keywise get then set", "Integers, 10,000 keys: get, then set"],
  ["program-tiny-sets", "keywise", "300,000 sets of six pairs"],
  ["cached-strings", "keywise add loop", "Strings that V8 has already hashed"],
  ["iteration", "keywise HashMap", "Iterating 1M entries"],
];

const WIDTH = 760;
const AXIS_X = 290;
const PLOT_WIDTH = 410;
const TOP = 64;
const ROW_HEIGHT = 28;
const FASTER = "#0969da";
const SLOWER = "#bc4c00";
const INK = "#1f2328";

export function chart(results: Result[]): string {
  const bars = BARS.flatMap(([id, name, label]) => {
    const ratio = ratioIn(results, id, name);
    return ratio === undefined ? [] : [{ label, ratio }];
  });
  const unit = PLOT_WIDTH / Math.max(1, ...bars.map(({ ratio }) => ratio));
  const bottom = TOP + bars.length * ROW_HEIGHT;
  const baseline = Math.round(AXIS_X + unit);
  const shapes = bars.map(({ label, ratio }, row) => {
    const y = TOP + row * ROW_HEIGHT;
    const width = Math.round(ratio * unit);
    return [
      `<text x="${AXIS_X - 10}" y="${y + 14}" text-anchor="end">${label}</text>`,
      `<rect x="${AXIS_X}" y="${y}" width="${width}" height="19" rx="2" fill="${ratio >= 1 ? FASTER : SLOWER}"/>`,
      `<text x="${Math.max(AXIS_X + width, baseline) + 6}" y="${y + 14}" font-weight="bold">${formatSpeedUp(ratio)}</text>`,
    ];
  });
  const height = bottom + 30;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img" font-family="system-ui, sans-serif" font-size="13" fill="${INK}">`,
    "<title>Speed of keywise as a multiple of native Map and Set</title>",
    `<rect width="${WIDTH}" height="${height}" rx="6" fill="#ffffff"/>`,
    `<text x="20" y="28" font-size="16" font-weight="bold">Speed as a multiple of native Map and Set</text>`,
    `<text x="20" y="47" fill="#59636e">Longer is faster. The native side joins several fields in a template string.</text>`,
    ...shapes.flat(),
    `<path d="M${baseline} ${TOP - 6}V${bottom}" stroke="${INK}" stroke-dasharray="3 3"/>`,
    `<text x="${baseline}" y="${bottom + 16}" text-anchor="middle">native, 1x</text>`,
    "</svg>\n",
  ].join("\n");
}
