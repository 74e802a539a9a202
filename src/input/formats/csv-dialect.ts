// Working out a CSV file's delimiter, and which row is its header, from its first rows.

import { EXHAUSTED } from "../../../assembly/scan/abi.js";
import { QUOTE } from "../../../assembly/scan/ascii.js";
import type { Notes } from "../notes.js";
import { bucketOf, isDelimiter, positionOf } from "../settings.js";
import type { Text } from "../text/text.js";
import { amount, quote } from "../wording.js";
import { looseName } from "./csv-columns.js";
import { DELIMITERS, extentOf, type Row, rowAt, SAMPLE_ROWS } from "./csv-rows.js";
import { commentsAt, findHeader, hasNames } from "./csv-title.js";

/** Under a wrong delimiter a quote may never close, so the wait for rows has to end somewhere. */
const SAMPLE_BYTES = 1024 * 1024;
/** Excel's `sep=;`, which a spreadsheet may since have quoted or padded. */
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t| ]*(?:\r\n|\r|\n|$)/i;
const SEPARATOR_LINE_BYTES = 256;
/** A first column is seldom named with this many words. */
const MIN_WORDS = 5;

export interface Dialect {
  readonly delimiter: string;
  /** Of the header, or with `noHeader` of the data. */
  readonly start: number;
  /** The first rows from there that are not blank: at least two, if the input has them. */
  readonly rows: readonly Row[];
  /** Whether each row starts with a name that the header has no column for. */
  readonly hasRowNames?: boolean;
}

/** The first rows that are not blank, under one delimiter. */
interface Sample {
  readonly delimiter: string;
  readonly rows: readonly Row[];
  /** Whether more text would add nothing. */
  readonly isComplete: boolean;
}

/** The delimiter that `line` names, if it is a `sep=` line. */
export function declaredDelimiter(line: string): string | undefined {
  const declared = SEPARATOR_LINE.exec(line)?.[1];
  return isDelimiter(declared) ? declared : undefined;
}

/** Returns `undefined` while it needs more text. The answer does not depend on how the text was cut. */
export function detectDialect(text: Text, notes: Notes): Dialect | undefined {
  const { scanner, settings } = text;
  const front = scanner.bytes.subarray(scanner.start, Math.min(scanner.end, scanner.start + SEPARATOR_LINE_BYTES));
  const [line = "", declared] = SEPARATOR_LINE.exec(String.fromCharCode(...front)) ?? [];
  const top = scanner.start + (isDelimiter(declared) ? line.length : 0);
  const known = settings.delimiter ?? (isDelimiter(declared) ? declared : undefined);
  if (top === scanner.end && !scanner.isLast) return undefined;

  const names = [
    ...settings.fields.map((field) => columnMeantBy(`${field}`, text)),
    ...(settings.measures ?? []).map(({ column }) => column),
  ]
    .filter((name) => positionOf(name) === undefined)
    .map(looseName);
  const comments = commentsAt(text, top, settings.noHeader ? [] : names);
  const dialect = comments && dialectFrom(text, notes, comments.end, known, names);
  if (dialect === undefined) return undefined;
  const [comment] = comments?.lines ?? [];
  if (comment !== undefined) noteTitle(text, notes, dialect.start, comments?.lines.length ?? 0, comment);
  if (known === undefined) noteWords(text, notes, dialect, names);
  noteComment(text, notes, dialect, names);
  return dialect;
}

function dialectFrom(
  text: Text,
  notes: Notes,
  start: number,
  known: string | undefined,
  names: readonly string[],
): Dialect | undefined {
  const { scanner, settings } = text;
  const samples = (known === undefined ? DELIMITERS : [known]).map((delimiter) => sample(text, start, delimiter));
  const plain = plainSample(samples, names);
  if (plain !== undefined) {
    noteDoubts(text, notes, plain.rows, names);
    return {
      delimiter: plain.delimiter,
      start: settings.noHeader ? start : (plain.rows[0] as Row).start,
      rows: plain.rows,
    };
  }
  const hasEnough = scanner.length > SAMPLE_BYTES && samples.some(({ rows }) => rows.length > 0);
  if (!hasEnough && !samples.every(({ isComplete }) => isComplete)) return undefined;
  // An empty sheet. Under any other delimiter, its rows would pass for text.
  const blank = samples.find(({ rows, isComplete }) => rows.length === 0 && isComplete);
  if (blank !== undefined) return { delimiter: blank.delimiter, start, rows: [] };
  // Unless it is told otherwise, R puts a space between quoted fields, which breaks them under any other delimiter.
  const spaced = known === undefined && samples.every(isBroken) ? [sample(text, start, " ")] : [];
  if (!hasEnough && spaced.some(({ isComplete }) => !isComplete)) return undefined;
  const named = settings.noHeader ? undefined : [...samples, ...spaced].find((each) => hasRowNames(text, each));
  if (named !== undefined) {
    const { delimiter, rows } = named;
    const [header, below] = rows as [Row, Row];
    notes.announce(
      text,
      below.start,
      "each row starts with its number, as R writes it; the header names the fields after that",
    );
    return { delimiter, start: header.start, rows, hasRowNames: true };
  }

  const readings = samples.map(({ delimiter, rows }) => {
    const header = settings.noHeader ? 0 : findHeader(rows, names);
    const width = rows[header]?.cells.length ?? 0;
    const isHinted = delimiter === "\t" && width > 1 && /\.(tsv|tab)(\.gz)?$/i.test(text.name);
    return { delimiter, rows, header, width, score: scoreOf(rows.slice(header), names) + (isHinted ? 1 : 0) };
  });
  type Reading = (typeof readings)[number];
  const [best, ...rivals] = readings.sort((a, b) => b.score - a.score || b.width - a.width) as [Reading, ...Reading[]];
  const first = best.rows[0]?.start ?? start;
  // As in "May 3, 2024;77;open", where the rows differ in length under the right delimiter.
  const splitsMore = (rival: Reading): boolean =>
    best.width > 1 && best.score < 3 && !isBroken(rival) && rival.rows.every(({ cells }) => cells.length >= best.width);
  const tied = rivals[0]?.score === best.score && rivals[0].width > 1 ? rivals[0] : undefined;
  const rival = tied ?? rivals.find(splitsMore);
  if (rival !== undefined) {
    if (tied === undefined) notes.given.add("spaces");
    const choice = `both ${quote(best.delimiter)} and ${quote(rival.delimiter)} could be the delimiter`;
    notes.announce(text, first, `${choice}; using the first, unless ${settings.spell("delimiter")} says otherwise`);
  }
  const header = best.rows[best.header]?.start ?? start;
  if (best.header > 0) {
    noteTitle(text, notes, header, best.header, best.rows[0]?.cells.find((cell) => cell !== "") ?? "");
  } else if (best.width === 1 && names.length === 0 && !settings.noHeader) {
    noteOneColumn(text, notes, samples, header);
  } else if (best.width === 1 && hasNames(best.rows[0] as Row, names)) {
    noteWholeHeader(text, notes, samples, header);
  }
  const rows = best.rows.slice(best.header);
  noteDoubts(text, notes, rows, names);
  return { delimiter: best.delimiter, start: settings.noHeader ? start : header, rows };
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

function isBroken({ rows }: Pick<Sample, "rows">): boolean {
  return rows.some(({ start, end }) => start === end);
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

/** R's write.table quotes the header, and starts each row with one more field: its number, quoted, from 1. */
function hasRowNames({ scanner }: Text, { delimiter, rows: [header, ...rows] }: Sample): boolean {
  if (header === undefined || rows.length === 0) return false;
  const isNumbered = ({ start, cells }: Row, index: number): boolean =>
    cells.length === header.cells.length + 1 && cells[0] === String(index + 1) && scanner.bytes[start] === QUOTE;
  if (!rows.every(isNumbered)) return false;
  return rowAt(scanner, header.start, delimiter)?.cells.every((_, i) => scanner.isQuoted(i)) ?? false;
}

function noteTitle(text: Text, notes: Notes, header: number, rows: number, title: string): void {
  const skipped = `${amount(rows, "row")} above it (${quote(title)})`;
  notes.announce(text, header, `this is read as the header, skipping ${skipped} as a title`);
}

/** With no names to settle it, a comment passes for the header. A column may well be named "#", though. */
function noteComment(text: Text, notes: Notes, { rows: [header] }: Dialect, names: readonly string[]): void {
  const { noHeader, fallback, spell } = text.settings;
  if (header === undefined || noHeader || names.length > 0 || !/^#./.test(header.cells[0] ?? "")) return;
  const advice = fallback === undefined ? `pass it with ${spell("skipLines")}` : `give ${spell("by")} names`;
  notes.announce(text, header.start, `this is read as the header, but starts with "#"; if it is a comment, ${advice}`);
  notes.given.add("dataAsHeader");
}

/** A log, or a program's table, has spaces between its fields, and may hold a comma or a semicolon by chance. */
function noteWords(text: Text, notes: Notes, { rows }: Dialect, names: readonly string[]): void {
  const { fields, format, noHeader, fallback, spell, choice } = text.settings;
  const [first] = rows;
  if (first === undefined || fields.length === 0 || fallback !== undefined || hasNames(first, names)) return;
  const wordsOf = ({ cells }: Row): string[] => (cells[0] ?? "").trim().split(/\s+/);
  const isCsv = format === "csv" || /\.[ctp]sv(\.gz)?$/i.test(text.name);
  const least = first.cells.length === 1 && !isCsv ? 2 : MIN_WORDS;
  const isSpaced = rows.slice(0, 2).every((row) => wordsOf(row).length >= least);
  if (names.length > 0 ? !hasNames({ ...first, cells: wordsOf(first) }, names) : !isSpaced) return;
  const asData = noHeader || names.length > 0 ? "" : `, with ${spell("noHeader")} if this line is data`;
  const advice = `if they should, choose ${choice("delimiter", "spaces")}${asData}`;
  notes.announce(text, first.start, `spaces do not part the fields here; ${advice}`);
  notes.given.add("dataAsHeader");
}

/** What a header and the row below it show of a file that may be misread. */
function noteDoubts(text: Text, notes: Notes, [header, below]: readonly Row[], names: readonly string[]): void {
  if (header === undefined || below === undefined) return;
  if (text.settings.noHeader || hasNames(header, names)) return;
  // A column of row labels often has no name.
  const unnamed = header.cells.findIndex((cell, i) => i > 0 && cell.trim() === "" && below.cells[i]?.trim());
  if (unnamed < 0) return;
  const advice = `if it is a title, name the columns with ${text.settings.spell("by")}`;
  notes.announce(
    text,
    header.start,
    `this is read as the header, although column ${unnamed + 1} has no name; ${advice}`,
  );
}

/** A file of one column may instead be a table whose title went unrecognised. */
function noteOneColumn(text: Text, notes: Notes, samples: readonly Sample[], start: number): void {
  const splitting = samples.find(({ rows }) => 2 * rows.filter(({ cells }) => cells.length > 1).length >= rows.length);
  if (splitting === undefined || splitting.rows.length === 0) return;
  const advice = `if this is a title, name the columns with ${text.settings.spell("by")}`;
  notes.announce(
    text,
    start,
    `this is read as the header of one column, whose values hold ${quote(splitting.delimiter)}; ${advice}`,
  );
}

/** A name that is the whole header line may be meant as a list of its columns. */
function noteWholeHeader(text: Text, notes: Notes, samples: readonly Sample[], start: number): void {
  const splitting = samples.find((each) => !isBroken(each) && each.rows.every(({ cells }) => cells.length > 1));
  if (splitting === undefined) return;
  const { spell } = text.settings;
  const reading = `this is read as the header of one column, since ${spell("by")} has it as one name`;
  const advice = `if ${quote(splitting.delimiter)} parts several, give ${spell("by")} a list, or set ${spell("delimiter")}`;
  notes.announce(text, start, `${reading}; ${advice}`);
}

/** A header with the wanted names counts most, then one of several columns, then rows that are as wide as it. */
function scoreOf(rows: readonly Row[], names: readonly string[]): number {
  const [header] = rows;
  if (header === undefined) return 0;
  const width = header.cells.length;
  const regularity = rows.filter(({ cells }) => cells.length === width).length / rows.length;
  return (hasNames(header, names) ? 4 : 0) + (width > 1 ? 1 : 0) + regularity;
}

/** For `day:date` that is "date", unless the text has the whole name. */
function columnMeantBy(field: string, text: Text): string {
  const { start, end } = text.scanner;
  const column = bucketOf(field)?.column;
  return column === undefined || looseName(text.slice(start, end)).includes(looseName(field)) ? field : column;
}
