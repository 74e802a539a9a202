import { BLANK_KEYS, type BlankKeys } from "../bulk/blank-keys.js";
import type { Keep } from "../bulk/unique.js";
import type { Counter } from "../collections/counter.js";
import type { FrozenSet } from "../collections/frozenset.js";
import type { HashMap } from "../collections/hash-map.js";
import type { HashSet } from "../collections/hash-set.js";
import { describeValue } from "../keys/describe.js";
import { checkBoolean, checkFunction } from "../keys/options.js";
import { patternOf } from "./pattern.js";
import { listAdvice } from "./wording.js";

export type Format = "lines" | "csv" | "jsonl" | "json";
type Column = string | number;
// biome-ignore lint/suspicious/noExplicitAny: a file's keys have no type to hold the collection's to
type AnyKey = any;
type Keys = HashSet<AnyKey> | FrozenSet<AnyKey> | HashMap<AnyKey, AnyKey> | Counter<AnyKey>;

/** The options that `countStream` and `uniqueStream` share. */
export interface StreamOptions {
  /**
   * Compare by a column or a list of them: names, numbers from 1, or dotted JSON paths. One gives its value as
   * the key, and a list an object. By default the key is the whole line or record. With "year:", "month:", "week:",
   * "day:", "hour:" or "minute:" before it, a column of times gives the label of that period.
   */
  by?: Column | readonly Column[] | undefined;
  /** By default "lines"; given `delimiter` or `noHeader`, "csv"; given `by`, by the content; given `quoting`, "csv". */
  format?: Format | undefined;
  /** Read lines, with the groups of this pattern as their columns. A line that it does not match lacks its key. */
  match?: RegExp | string | undefined;
  /** The IANA zone of time buckets, and of times that have no offset; "UTC" by default. */
  timeZone?: string | undefined;
  /** How to read 02/03/2024; or, in time buckets, a number as a time. */
  dates?: "dmy" | "mdy" | "unix" | "unix-ms" | undefined;
  /** The decimal mark of cells and of JSON strings. The other of the two, or a space, may then group digits. */
  decimal?: "." | "," | undefined;
  /** Compare text without regard to case, in all of Unicode. */
  ignoreCase?: boolean | undefined;
  /** Compare text without the white space around it. */
  trim?: boolean | undefined;
  /** Compare text in this Unicode form. */
  normalize?: "nfc" | "nfkc" | undefined;
  /** Take a JSON number in a key as the string of its source text, so that it loses no digits. */
  numbersAsText?: boolean | undefined;
  /**
   * What to do with a record if a field of `by` is empty or null: take it as any other ("together", the default), as
   * one that lacks its key ("apart"), or as an "error".
   */
  blankKeys?: BlankKeys | undefined;
  /** Ignore this many lines at the start of the input. */
  skipLines?: number | undefined;
  /** In JSON Lines, skip up to this many lines that are not JSON. */
  skipBroken?: number | undefined;
  /**
   * With "backslash", one makes the next quote, delimiter, line end or backslash plain text.
   * With "none", a quote in CSV is text, and each line is one row. By default as "csv", except that a quoted cell
   * which seems to hold whole rows is an error between tabs, and otherwise gets a note.
   */
  quoting?: "csv" | "none" | "backslash" | undefined;
  /** The character between CSV cells, "tab", or "spaces" for runs of them. By default it is detected. */
  delimiter?: string | undefined;
  /** The first CSV row is data. A key of several columns is then an array. */
  noHeader?: boolean | undefined;
  /** A name that `TextDecoder` knows, such as "shift_jis". A byte-order mark overrules it. */
  encoding?: string | undefined;
  /** Take only the records whose key is in this collection. Its keys are folded as the records' are. */
  in?: Keys | undefined;
  /** Take only the records whose key is not in this collection. */
  notIn?: Keys | undefined;
  /** Is told of each guess, and of whatever was skipped. */
  onNote?: ((note: string) => void) | undefined;
}

/** The options of `countStream`. */
export interface CountStreamOptions extends StreamOptions {
  /** Keep only this many of the most common keys. */
  top?: number | undefined;
  /** Keep only the keys that occur at least this often. */
  min?: number | undefined;
}

/** The options of `uniqueStream`. */
export interface UniqueStreamOptions extends StreamOptions {
  /** Which of several equal records stays: "first" by default, or the one with the greatest or least value in a column. */
  keep?: Keep | { max: Column } | { min: Column } | undefined;
  /** Give the dropped records instead of the kept ones. */
  duplicates?: boolean | undefined;
  /** Start CSV output with a byte-order mark, which Excel needs. */
  bom?: boolean | undefined;
  /** Also drop the records whose key is in this set, and add to it the key of each record as it is given. */
  seen?: HashSet<AnyKey> | undefined;
}

/**
 * A column, named as in `by`: in CSV its text, and in JSON its source text, or nothing if it is absent. A list of
 * indexes gives those cells with TEXT_END between them. An empty one gives all the cells, or all of a line or a JSON record.
 */
export type ValueColumn = string | readonly number[];

/** What a column's cells must be. An ordered column has numbers or times, but not both. */
export type CellType = "number" | "time" | "ordered";

/** A column that is read beside the key: as numbers or times, or as values that compare as keys do. */
export interface Measure {
  readonly column: string;
  readonly type: CellType | "key";
}

interface PlannedMeasure extends Measure {
  /** The same for measures that read one column in one way. */
  readonly id: string;
  /** The position of the first such measure. */
  readonly twin: number;
  /** Its position among `values`. */
  readonly source: number;
}

export type Unit = "year" | "month" | "week" | "day" | "hour" | "minute";

export interface Bucket {
  readonly unit: Unit;
  readonly column: string;
}

/** What a field of `by` means, unless there is a column of that very name. */
export function bucketOf(field: Column): Bucket | undefined {
  const [, unit, column] = /^(year|month|week|day|hour|minute):(.+)$/s.exec(`${field}`) ?? [];
  return column === undefined ? undefined : { unit: unit as Unit, column };
}

/** Options that have been checked. */
export interface Settings extends CountStreamOptions, UniqueStreamOptions {
  /** `by`, as a list that is empty for the whole record. */
  readonly fields: readonly Column[];
  readonly match?: RegExp | undefined;
  /** Whether `by` is one column, and not a list. */
  readonly isBare: boolean;
  /** The columns beside the key that chunks carry. */
  readonly values?: readonly ValueColumn[] | undefined;
  /** Takes the place of `values`, for each input in turn. */
  readonly valuesOf?: readonly (readonly ValueColumn[])[] | undefined;
  /** Whether text beyond the header's columns is an error, since whole records are compared. */
  readonly comparesAll?: boolean | undefined;
  /** Whether an input with no header is an error, unless it is of a format that may have no records. */
  readonly refusesEmpty?: boolean | undefined;
  /** Whether an earlier reading, of more inputs, has shown that the key's fields are there. */
  readonly isChecked?: boolean | undefined;
  /** What a query reads of them. */
  readonly measures?: readonly PlannedMeasure[] | undefined;
  /** Whether chunks carry each record's line. */
  readonly needsLines?: boolean | undefined;
  /** Present for a file beside the main input. With no known extension it is lines, a list, or as its content says. */
  readonly fallback?: "lines" | "list" | "content" | undefined;
  /** Whether `encoding` applies to other files than the main input too. */
  readonly sharesEncoding?: boolean | undefined;
  /** An option's name as this user would write it, for messages. */
  readonly spell: (option: keyof Settings) => string;
  /** The same with a value. */
  readonly choice: (option: keyof Settings, value: string) => string;
}

export type Wording = Pick<Settings, "spell" | "choice">;

const AS_OPTIONS: Wording = {
  spell: (option) => `\`${option}\``,
  choice: (option, value) => `\`${option}: "${value}"\``,
};

export const SHARED_OPTIONS: readonly string[] = [
  "by",
  "format",
  "match",
  "timeZone",
  "dates",
  "decimal",
  "ignoreCase",
  "trim",
  "normalize",
  "numbersAsText",
  "blankKeys",
  "skipLines",
  "skipBroken",
  "quoting",
  "delimiter",
  "noHeader",
  "encoding",
  "in",
  "notIn",
  "onNote",
];

export const FORMATS: readonly Format[] = ["lines", "csv", "jsonl", "json"];
export const DATES: readonly Settings["dates"][] = ["dmy", "mdy", "unix", "unix-ms"];

/** Throws a TypeError for a bad value, or for options that contradict each other. */
export function settingsFrom(
  options: CountStreamOptions & UniqueStreamOptions = {},
  { spell, choice }: Wording = AS_OPTIONS,
): Settings {
  const { by, format, quoting, normalize, blankKeys, skipBroken, encoding, match, timeZone, dates, decimal, onNote } =
    options;
  const delimiter = options.delimiter === "tab" ? "\t" : options.delimiter;
  const refuse = (option: keyof typeof options, wanted: string): never => {
    throw new TypeError(`${spell(option)} must be ${wanted}, not ${describeValue(options[option])}`);
  };
  for (const flag of ["ignoreCase", "trim", "numbersAsText", "noHeader", "duplicates", "bom"] as const)
    checkBoolean(spell(flag), options[flag]);
  for (const limit of ["top", "min", "skipLines", "skipBroken"] as const) {
    const value = options[limit];
    if (value !== undefined && !(Number.isInteger(value) && value >= 0)) refuse(limit, "a whole number, 0 or more");
  }
  if (onNote !== undefined) checkFunction(spell("onNote"), onNote);
  if (format !== undefined && !FORMATS.includes(format)) refuse("format", "lines, csv, jsonl or json");
  if (quoting !== undefined && !["csv", "none", "backslash"].includes(quoting))
    refuse("quoting", "backslash, csv or none");
  if (blankKeys !== undefined && !BLANK_KEYS.includes(blankKeys)) refuse("blankKeys", "together, apart or error");
  if (normalize !== undefined && normalize !== "nfc" && normalize !== "nfkc") refuse("normalize", "nfc or nfkc");
  if (delimiter !== undefined && delimiter !== "spaces" && !isDelimiter(delimiter)) {
    refuse("delimiter", "one ASCII character other than a quote or a line end");
  }
  if (dates !== undefined && !DATES.includes(dates)) refuse("dates", "dmy, mdy, unix or unix-ms");
  if (decimal !== undefined && decimal !== "." && decimal !== ",") refuse("decimal", "a point or a comma");
  if (timeZone !== undefined && !isTimeZone(timeZone)) refuse("timeZone", "an IANA name such as Europe/Oslo");
  if (match !== undefined && typeof match !== "string" && typeof match?.source !== "string")
    refuse("match", "a pattern");

  const fields: readonly Column[] = by === undefined ? [] : Array.isArray(by) ? [...by] : [by as Column];
  if (by !== undefined && (fields.length === 0 || !fields.every(isColumn))) {
    refuse("by", "one or more column names or numbers from 1");
  }
  const repeated = fields.map(String).find((name, i, names) => names.indexOf(name) !== i);
  if (repeated !== undefined) throw new TypeError(`${spell("by")} names ${JSON.stringify(repeated)} twice`);
  if (format === "lines" && by !== undefined && match === undefined)
    throw new TypeError(`lines have no columns for ${spell("by")} to choose`);
  const csvOption = (["noHeader", "delimiter", "quoting"] as const).find((option) => options[option]);
  if (format !== undefined && format !== "csv" && csvOption !== undefined) {
    throw new TypeError(`${spell(csvOption)} is for CSV, not for ${format}`);
  }
  const rival = csvOption ?? (skipBroken !== undefined ? "skipBroken" : (format ?? "lines") !== "lines" && "format");
  if (match !== undefined && rival)
    throw new TypeError(`${spell("match")} reads lines, and cannot go with ${spell(rival)}`);
  if (quoting === "backslash" && delimiter === "\\") refuse("delimiter", "other than the backslash that escapes");
  const otherFormat = csvOption === undefined ? format : "csv";
  if (skipBroken !== undefined && otherFormat !== undefined && otherFormat !== "jsonl") {
    throw new TypeError(`${spell("skipBroken")} is for JSON Lines, not for ${otherFormat}`);
  }
  const name = fields.find((field) => positionOf(bucketOf(field)?.column ?? field) === undefined);
  if (options.noHeader && name !== undefined) {
    const hint = listAdvice(`${name}`, (part) => positionOf(part) !== undefined) ?? "";
    throw new TypeError(`with ${spell("noHeader")}, ${spell("by")} takes column numbers from 1${hint}`);
  }
  return {
    ...options,
    delimiter,
    quoting: quoting ?? (delimiter === "spaces" ? "none" : undefined),
    match: match === undefined ? undefined : patternOf(match, spell("match")),
    encoding:
      encoding === undefined
        ? undefined
        : (standardName(encoding) ?? refuse("encoding", "an encoding that this runtime can decode, such as utf-8")),
    fields,
    isBare: by !== undefined && !Array.isArray(by),
    spell,
    choice,
  };
}

/** The index that a column number stands for. */
export function positionOf(field: Column): number | undefined {
  return /^[1-9]\d{0,8}$/.test(String(field)) ? Number(field) - 1 : undefined;
}

export function isDelimiter(value: unknown): boolean {
  return typeof value === "string" && /^[^"\r\n\0\x80-\uffff]$/.test(value);
}

export function isColumn(value: unknown): boolean {
  return typeof value === "string" || (typeof value === "number" && positionOf(value) !== undefined);
}

function standardName(encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding).encoding;
  } catch {
    return undefined;
  }
}

/** Intl also takes abbreviations that IANA lacks, and reads BST as Bangladesh. These are the ones that IANA has. */
const IANA_ABBREVIATIONS = /^(?:UTC|UCT|GMT|[CEMW]ET|[EHM]ST|PRC|RO[CK])$/i;

function isTimeZone(timeZone: unknown): boolean {
  if (typeof timeZone !== "string") return false;
  if (/^[a-z]{3}$/i.test(timeZone)) return IANA_ABBREVIATIONS.test(timeZone);
  try {
    return Boolean(new Intl.DateTimeFormat("en-US", { timeZone }));
  } catch {
    return false;
  }
}
