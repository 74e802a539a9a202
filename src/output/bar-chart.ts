// Groups as a table of keys, counts, results, shares and bars.

import { LONG, NO_VALUE, SPELLED, TIME } from "../../assembly/rewrite/abi.js";
import { type Cell, cellAt, cellsOf, nearestDouble, spelledText } from "../input/values/cells.js";
import { grouped } from "../input/wording.js";
import { columnsOf } from "./cells.js";
import { escapeControls, type Screen } from "./display.js";
import type { Groups } from "./groups.js";
import { GAP, inPieces, NumberColumn, TextColumns } from "./table.js";

const SHARE_COLUMNS = "100.0%".length;
const BAR_COLUMNS = 20;
const NARROWEST_BAR = 8;
const EIGHTHS = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

/** Its text, and how much of that follows the whole part. */
type Figure = readonly [text: string, decimals: number];

interface Row {
  readonly cells: string[];
  readonly count: number;
  readonly figures: Figure[];
  /** What its bar shows. */
  readonly size: number;
}

/** The bars show the result at the index `charted`, unless that is a time, and otherwise the count. */
export function barChartOf(
  groups: Groups,
  records: number,
  charted: number | undefined,
  screen: Screen,
): Iterable<string> {
  return inPieces(linesOf(groups, records, charted, screen));
}

function* linesOf(groups: Groups, records: number, charted: number | undefined, screen: Screen): Generator<string> {
  const { names, cellsOf: cellsOfKey } = columnsOf(groups);
  const keys = new TextColumns(names, screen);
  const numbers = ["count", ...groups.results].map((name) => new NumberColumn(name));
  let highest = -1;
  for (const { cells, figures, size } of rowsOf(groups, cellsOfKey, charted)) {
    highest = Math.max(highest, Math.abs(size));
    keys.measure(cells);
    for (const [i, figure] of figures.entries()) numbers[i]?.measure(...figure);
  }
  if (highest < 0) return;

  const room = numbers.reduce(
    (rest, { width }) => rest - width - GAP.length,
    screen.columns - SHARE_COLUMNS - GAP.length,
  );
  keys.narrowTo(room - NARROWEST_BAR);
  const barWidth = Math.max(0, Math.min(BAR_COLUMNS, room - keys.width));
  // The share is of the count, so it stands beside that.
  const line = (cells: readonly string[], [count, ...results]: string[], share: string): string =>
    [...keys.layOut(cells), count, share.padStart(SHARE_COLUMNS), ...results].join(GAP);

  const { paint } = screen;
  yield paint(
    "bold",
    line(
      names,
      numbers.map((column) => column.layOut(column.name)),
      "share",
    ),
  );
  for (const { cells, count, figures, size } of rowsOf(groups, cellsOfKey, charted)) {
    const laidOut = figures.map((figure, i) => numbers[i]?.layOut(...figure) as string);
    const text = line(cells, laidOut, `${((100 * count) / records).toFixed(1)}%`);
    yield barWidth === 0 || size === 0 ? text : text + GAP + paint("cyan", bar((barWidth * size) / highest));
  }
}

function* rowsOf(groups: Groups, cellsOfKey: (key: unknown) => string[], charted: number | undefined): Generator<Row> {
  for (const chunk of groups.chunks) {
    for (let row = 0; row < chunk.count; row++) {
      const count = chunk.keys.amounts[row] as number;
      const results = groups.results.map((_, column) => cellAt(cellsOf(chunk, column), row));
      const { amount, code } = results[charted ?? -1] ?? { amount: 0, code: TIME };
      const number = Math.max(-Number.MAX_VALUE, Math.min(nearestDouble(amount, code), Number.MAX_VALUE)) / BAR_COLUMNS;
      const size = code <= TIME ? count : code === NO_VALUE ? 0 : number;
      const figures: Figure[] = [[grouped(count), 0], ...results.map(figureOf)];
      yield { cells: cellsOfKey(groups.keyIn(chunk.keys, row)), count, figures, size };
    }
  }
}

function figureOf(cell: Cell): Figure {
  const text = escapeControls(spelledText(cell).trim());
  const hasDecimals = cell.code >= LONG ? /\./.test(text) : cell.code > 0 && cell.code % SPELLED !== 0;
  return [text, hasDecimals ? (/[.,][^.,]*$/.exec(text)?.[0].length ?? 0) : 0];
}

/** A negative number has a lighter one. */
function bar(length: number): string {
  const eighths = Math.max(1, Math.round(8 * Math.abs(length)));
  return length < 0 ? "░".repeat(Math.ceil(eighths / 8)) : "█".repeat(eighths >> 3) + EIGHTHS[eighths & 7];
}
