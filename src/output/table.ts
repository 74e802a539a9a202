import { grouped } from "../input/wording.js";
import type { Columns } from "./cells.js";
import { escapeControls, fit, type Screen, widthOf } from "./display.js";
import type { Groups } from "./groups.js";

const PIECE_LENGTH = 64 * 1024;
const GAP = "  ";
const SHARE_COLUMNS = "100.0%".length;
const BAR_COLUMNS = 20;
const NARROWEST_BAR = 8;
const NARROWEST_COLUMN = 4;
const EIGHTHS = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
/** No terminal is this wide, so a longer cell need not be measured. */
const MAX_CELL_LENGTH = 2000;

/** Keys, counts, shares and bars. On a terminal, long keys are cut so that no row wraps. */
export function* tableOf(groups: Groups, records: number, columns: Columns, output: Screen): Generator<string> {
  const screen = output.columns;
  const show = (cell: string): string => escapeControls(screen === Infinity ? cell : cell.slice(0, MAX_CELL_LENGTH));
  const names = columns.names.map(show);
  const widths = names.map(widthOf);
  let highest = 0;
  for (const [key, count] of groups.entries()) {
    highest = Math.max(highest, count);
    for (const [i, cell] of columns.cellsOf(key).entries()) widths[i] = Math.max(widths[i] ?? 0, widthOf(show(cell)));
  }
  if (highest === 0) return;

  const countWidth = Math.max("count".length, grouped(highest).length);
  const room = screen - countWidth - SHARE_COLUMNS - GAP.length * (widths.length + 2);
  const fitted = narrowed(widths, room - NARROWEST_BAR);
  const barWidth = Math.max(0, Math.min(BAR_COLUMNS, room - sum(fitted)));
  const row = (cells: string[], count: string, share: string): string =>
    [
      ...cells.map((cell, i) => fit(cell, fitted[i] as number)),
      count.padStart(countWidth),
      share.padStart(SHARE_COLUMNS),
    ].join(GAP);

  const { paint } = output;
  let text = `${paint("bold", row(names, "count", "share"))}\n`;
  for (const [key, count] of groups.entries()) {
    const figures = row(columns.cellsOf(key).map(show), grouped(count), `${((100 * count) / records).toFixed(1)}%`);
    text += `${figures}${barWidth === 0 ? "" : GAP + paint("cyan", bar((barWidth * count) / highest))}\n`;
    if (text.length < PIECE_LENGTH) continue;
    yield text;
    text = "";
  }
  yield text;
}

function sum(widths: readonly number[]): number {
  return widths.reduce((total, width) => total + width, 0);
}

/** Takes from the widest columns until all fit. */
function narrowed(widths: readonly number[], room: number): readonly number[] {
  if (sum(widths) <= room) return widths;
  const capped = (cap: number): number[] => widths.map((width) => Math.min(width, cap));
  let cap = NARROWEST_COLUMN;
  while (sum(capped(cap + 1)) <= room) cap++;
  return capped(cap);
}

function bar(length: number): string {
  const eighths = Math.max(1, Math.round(8 * length));
  return "█".repeat(eighths >> 3) + EIGHTHS[eighths & 7];
}
