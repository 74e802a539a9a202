// Working out a CSV file's delimiter, and which row is its header, from its first rows.

import { EXHAUSTED } from "../../../assembly/scan/abi.js";
import { isDelimiter, positionOf } from "../options.js";
import type { Text } from "../text/text.js";
import { quote } from "../wording.js";
import { looseName } from "./csv-columns.js";
import { extentOf, type Row, rowAt } from "./csv-rows.js";

/** In order of preference. */
const DELIMITERS = [",", "\t", ";", "|"];
const SAMPLE_ROWS = 20;
/** Under a wrong delimiter a quote may never close, so the wait for rows has to end somewhere. */
const SAMPLE_BYTES = 1024 * 1024;
/** Excel's `sep=;`, which a spreadsheet may since have quoted or padded. */
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t| ]*(?:\r\n|\r|\n|$)/i;
const SEPARATOR_LINE_BYTES = 256;

export interface Dialect {
  readonly delimiter: string;
  /** Of the header, or with `noHeader` of the data. */
  readonly start: number;
}

/** The first rows that are not blank, under one delimiter. */
interface Sample {
  readonly delimiter: string;
  readonly rows: readonly Row[];
  /** Whether more text would add nothing. */
  readonly isComplete: boolean;
}

/** Returns `undefined` while it needs more text. The answer does not depend on how the text was cut. */
export function detectDialect(text: Text): Dialect | undefined {
  const { scanner, settings } = text;
  const front = scanner.bytes.subarray(scanner.start, Math.min(scanner.end, scanner.start + SEPARATOR_LINE_BYTES));
  const [line = "", declared] = SEPARATOR_LINE.exec(String.fromCharCode(...front)) ?? [];
  const start = scanner.start + (isDelimiter(declared) ? line.length : 0);
  const known = settings.delimiter ?? (isDelimiter(declared) ? declared : undefined);
  if (start === scanner.end && !scanner.isLast) return undefined;

  const names = settings.fields.filter((field) => positionOf(field) === undefined).map((name) => looseName(`${name}`));
  const samples = (known === undefined ? DELIMITERS : [known]).map((delimiter) => sample(text, start, delimiter));
  const plain = plainSample(samples, names);
  if (plain !== undefined) {
    return { delimiter: plain.delimiter, start: settings.noHeader ? start : (plain.rows[0] as Row).start };
  }
  const hasEnough = scanner.length > SAMPLE_BYTES && samples.some(({ rows }) => rows.length > 0);
  if (!hasEnough && !samples.every(({ isComplete }) => isComplete)) return undefined;

  const readings = samples.map(({ delimiter, rows }) => {
    const header = settings.noHeader ? 0 : findHeader(rows, names);
    const width = rows[header]?.cells.length ?? 0;
    const isHinted = delimiter === "\t" && width > 1 && /\.(tsv|tab)(\.gz)?$/i.test(text.name);
    return { delimiter, rows, header, width, score: scoreOf(rows.slice(header), names) + (isHinted ? 1 : 0) };
  });
  type Reading = (typeof readings)[number];
  const [best, rival] = readings.sort((a, b) => b.score - a.score || b.width - a.width) as [Reading, Reading?];
  const first = best.rows[0]?.start ?? start;
  if (rival?.score === best.score && rival.width > 1) {
    const choice = `both ${quote(best.delimiter)} and ${quote(rival.delimiter)} could be the delimiter`;
    text.note(first, `${choice}; using the first, unless ${settings.spell("delimiter")} says otherwise`);
  }
  const header = best.rows[best.header]?.start ?? start;
  if (best.header > 0) {
    const title = quote(best.rows[0]?.cells.find((cell) => cell !== "") ?? "");
    text.note(header, `this is read as the header, and what is above it (${title}) is skipped as a title`);
  }
  return { delimiter: best.delimiter, start: settings.noHeader ? start : header };
}

function sample({ scanner }: Text, start: number, delimiter: string): Sample {
  const rows: Row[] = [];
  for (let at = start; rows.length < SAMPLE_ROWS; ) {
    const row = rowAt(scanner, at, delimiter);
    if (row === undefined) {
      if (scanner.status === EXHAUSTED) return { delimiter, rows, isComplete: scanner.isLast };
      // A broken row still speaks for the delimiter that split it so far. Reading will report it.
      rows.push({ start: at, end: at, cells: new Array(scanner.cellCount).fill("?") });
      break;
    }
    if (extentOf(row.cells) > 0) rows.push(row);
    at = row.end;
  }
  return { delimiter, rows, isComplete: true };
}

/** Most files leave no doubt after two rows, and a slow pipe should not have to send more. */
function plainSample(samples: readonly Sample[], names: readonly string[]): Sample | undefined {
  if (samples.some(({ rows, isComplete }) => rows.length === 0 && !isComplete)) return undefined;
  const [only, other] = samples.filter(({ rows }) => (rows[0]?.cells.length ?? 0) > 1);
  const [first, second] = only?.rows ?? [];
  if (other !== undefined || first === undefined || second === undefined) return undefined;
  const isFull = extentOf(first.cells) === first.cells.length && first.cells.length === second.cells.length;
  return isFull && (names.length === 0 || hasNames(first, names)) ? only : undefined;
}

/** The index of the header: the first row, unless a wider row of names has only a title above it. */
function findHeader(rows: readonly Row[], names: readonly string[]): number {
  let widestAbove = 0;
  for (const [index, row] of rows.entries()) {
    const extent = extentOf(row.cells);
    if (extent <= widestAbove) continue;
    if (extent > 1 && hasNames(row, names)) return index;
    const isUnderTitle = index > 0 && 2 * widestAbove <= extent && !hasNames(rows[0] as Row, names);
    if (isUnderTitle && looksLikeHeader(row, rows.slice(index + 1))) return index;
    widestAbove = extent;
  }
  return 0;
}

function hasNames({ cells }: Row, names: readonly string[]): boolean {
  const present = new Set(cells.map(looseName));
  return names.length > 0 && names.every((name) => present.has(name));
}

/** Distinct cells, the first of them no number, above rows that mostly have as many. */
function looksLikeHeader({ cells }: Row, below: readonly Row[]): boolean {
  const filled = cells.filter((cell) => cell.trim() !== "");
  const alike = below.filter((row) => row.cells.length === cells.length);
  return new Set(filled).size === filled.length && /\p{L}/u.test(filled[0] ?? "") && 2 * alike.length > below.length;
}

/** A header with the wanted names counts most, then one of several columns, then rows that are as wide as it. */
function scoreOf(rows: readonly Row[], names: readonly string[]): number {
  const [header] = rows;
  if (header === undefined) return 0;
  const width = header.cells.length;
  const regularity = rows.filter(({ cells }) => cells.length === width).length / rows.length;
  return (hasNames(header, names) ? 4 : 0) + (width > 1 ? 1 : 0) + regularity;
}
