// Quotes that may have been meant as text, such as inch marks. Two of them can make one cell of many rows.

import type { Notes } from "../notes.js";
import type { Settings } from "../settings.js";
import type { Text } from "../text/text.js";
import type { Dialect } from "./csv-dialect.js";
import type { Row } from "./csv-rows.js";

const SEARCHED_BYTES = 64 * 1024;
const OPENS_LINES = "a quote here opens a cell of several lines";

/** Checks the header, and has the scans check the rest, unless the user has said what quotes mean. */
export function watchForStrayQuotes(text: Text, notes: Notes, { delimiter, rows, hasRowNames }: Dialect): void {
  const { scanner, settings } = text;
  const [first, second] = rows;
  if (settings.quoting !== undefined || first === undefined) return;
  // A first row of several lines is itself in doubt, so the next is a better measure.
  const model = hasRowNames || (spansLines(first) && second !== undefined && !spansLines(second)) ? second : first;
  const { cells } = model as Row;
  const width = cells.length;
  if (width < 2) return;
  // Writers of tab-separated files seldom quote, and those of other files nearly always do.
  const isError = delimiter === "\t";
  if (!isError && !notes.wants("strayQuote")) return;
  scanner.watchQuotes(width, cells.at(-1) === "" ? width - 1 : width, isError);
  if (settings.noHeader) return;
  scanner.splitRow(first.start, delimiter);
  const [certain, suspect] = scanner.findStrayQuote(delimiter);
  if (isError && certain !== 0) throw text.error(certain, strayQuoteError(settings));
  if (suspect !== 0) noteStrayQuote(text, notes, suspect);
}

export function noteStrayQuote(text: Text, notes: Notes, cell: number): void {
  if (!notes.wants("strayQuote")) return;
  const problem = `${OPENS_LINES}, most or all of which look like whole rows; it is read as one cell`;
  notes.addOnce("strayQuote", cell, `${text.place(cell)}: ${problem}; ${choices(text.settings)}`);
}

export function noteSpacedQuote(text: Text, notes: Notes, address: number): void {
  const { quoting, choice } = text.settings;
  if (quoting === "none" || !notes.wants("spacedQuote")) return;
  const problem = "a quote after a space is read as text, and does not quote its field";
  const advice = `remove the space, or choose ${choice("quoting", "none")} if quotes are text`;
  notes.addOnce("spacedQuote", address, `${text.place(address)}: ${problem}; ${advice}`);
}

export function strayQuoteError(settings: Settings): string {
  return `${OPENS_LINES}, each of which looks like a whole row; ${choices(settings)}`;
}

/** To follow an error that such a quote would explain. */
export function quotingAdvice({ choice, quoting }: Settings): string {
  return quoting === undefined ? `; if quotes are text, choose ${choice("quoting", "none")}` : "";
}

/** Advice for a row or a cell that was misread, if `escaped` finds a backslash there that explains it. */
export function backslashAdvice(text: Text, start: number, end: number, escaped: RegExp): string | undefined {
  const { choice, quoting = "csv" } = text.settings;
  const front = new TextDecoder().decode(text.scanner.bytes.subarray(start, Math.min(end, start + SEARCHED_BYTES)));
  if (quoting !== "csv" || !escaped.test(front)) return undefined;
  return `; if a backslash escapes what follows it, choose ${choice("quoting", "backslash")}`;
}

function choices({ choice }: Settings): string {
  return `choose ${choice("quoting", "none")} if quotes are text, or ${choice("quoting", "csv")} if it is one cell`;
}

function spansLines({ cells }: Row): boolean {
  return cells.some((cell) => /[\r\n]/.test(cell));
}
