// The flags that several commands share, and what they say.

import { BLANK_KEYS } from "../bulk/blank-keys.js";
import { formatOfName } from "../input/pass.js";
import { DATES, FORMATS, type Settings, settingsFrom } from "../input/settings.js";
import { quote, suggestion } from "../input/wording.js";
import { type Arguments, type Flag, type FlagGroup, UsageError } from "./arguments.js";

export const KEY_FLAGS: FlagGroup = {
  title: "The key",
  flags: [
    {
      name: "by",
      value: "a,b",
      help: "column names, numbers from 1 or dotted JSON paths\n(default: the whole line or record); for a time's period,\nyear:, month:, week:, day:, hour: or minute: before one",
    },
    { name: "ignore-case", short: "i", help: "compare text without regard to case" },
    { name: "trim", help: "compare text without the white space around it" },
    { name: "normalize", value: "FORM", help: "compare text in the Unicode form nfc or nfkc" },
    { name: "numbers-as-text", help: "compare JSON numbers as they are spelled, digit by digit" },
    {
      name: "blank-keys",
      value: "WHAT",
      help: "if a field of --by is empty or null: together, apart\n(the record has no key) or error",
    },
  ],
};

export const OTHER_FILE_FLAGS: FlagGroup = {
  title: "Other files",
  flags: [
    { name: "in", value: "FILE", help: "take only records whose key is in FILE; may repeat" },
    { name: "not-in", value: "FILE", help: "take only records whose key is not in FILE; may repeat" },
    { name: "other-by", value: "a,b", help: "the key's columns in those files (default: as --by)" },
    { name: "other-format", value: "F", help: "their format" },
    { name: "other-no-header", help: "their first CSV row is data" },
  ],
};

export const LISTING_FLAG: Flag = {
  name: "output",
  value: "FORM",
  help: "table, csv or jsonl (default: a table on a terminal,\nand otherwise csv)",
};

/** Every command has these. */
export const COMMON_FLAGS: readonly FlagGroup[] = [
  {
    title: "The input",
    flags: [
      {
        name: "format",
        value: "FORMAT",
        help: "lines, csv, jsonl or json (default: by the extension,\nelse lines, or with --by, by the content)",
      },
      {
        name: "delimiter",
        value: "C",
        help: 'between CSV fields; "tab" for a tab, "spaces" for runs of\nspaces and tabs (default: detected)',
      },
      { name: "no-header", help: "the first CSV row is data" },
      { name: "quoting", value: "WHICH", help: "csv, none if a quote is just text, or backslash" },
      { name: "skip-lines", value: "N", help: "ignore the first N lines of each input" },
      { name: "skip-broken", value: "N", help: "in JSON Lines, skip up to N lines that are not JSON" },
      { name: "encoding", value: "NAME", help: "such as utf-16le, windows-1250 or shift_jis" },
      { name: "match", value: "REGEX", help: "read lines, with the pattern's groups as their columns" },
    ],
  },
  {
    title: "Numbers and times",
    flags: [
      { name: "decimal", value: "MARK", help: "the decimal mark of cells, . or ," },
      { name: "dates", value: "HOW", help: "dmy or mdy for 02/03/2024; unix or unix-ms for numbers" },
      { name: "time-zone", value: "ZONE", help: "such as Europe/Oslo (default: UTC)" },
    ],
  },
  {
    title: "The output",
    flags: [
      { name: "output-file", short: "o", value: "FILE", help: "replace FILE, and only on success; it may be an input" },
      { name: "bom", help: "start CSV with a byte-order mark, which Excel needs" },
      { name: "verbatim", help: "no apostrophe before a cell that a spreadsheet would run" },
      { name: "quiet", short: "q", help: "no notes, progress or summary; errors still show" },
    ],
  },
  {
    title: "Large files",
    flags: [
      {
        name: "memory",
        value: "SIZE",
        help: "such as 512M or 4G; beyond it, keys go to disk\n(default: half of the machine's)",
      },
      { name: "temp-dir", value: "DIR", help: "where they go (default: the system's)" },
      { name: "threads", value: "N", help: "the most to use (default: one for each core)" },
    ],
  },
  {
    title: "About keywise",
    flags: [
      { name: "help", short: "h", help: "print this" },
      { name: "version", short: "v", help: "print the version" },
    ],
  },
];

/** The files beside the main input, and how they are read. */
export interface OtherFiles {
  readonly required: readonly string[];
  readonly excluded: readonly string[];
  readonly by: Settings["fields"] | undefined;
  /** What applies to them even if the main input has no use for it. */
  readonly settings: Pick<Settings, "noHeader" | "quoting" | "format">;
}

function csvFlagsOf(args: Arguments): Pick<Settings, "noHeader" | "quoting"> {
  return { noHeader: args.has("no-header"), quoting: args.oneOf("quoting", ["backslash", "csv", "none"]) };
}

function isStandardInput(path: string): boolean {
  return path === "-" || path === "/dev/stdin" || path === "/dev/fd/0";
}

/** Returns `undefined` if there are none. */
export function otherFilesOf(args: Arguments): OtherFiles | undefined {
  const [required, excluded] = [args.all("in"), args.all("not-in")];
  const paths = [...required, ...excluded];
  const [by, otherBy] = [args.names("by"), args.names("other-by")];
  const format = args.oneOf("other-format", FORMATS);
  const forOthers = ["other-by", "other-format", "other-no-header"].find((name) => args.has(name));
  args.refuse([
    [forOthers && paths.length === 0, `--${forOthers} is for the files of --in and --not-in`],
    [otherBy && format === "lines", "lines have no columns for --other-by to choose"],
    [by && otherBy && by.length !== otherBy.length, "--other-by must name as many columns as --by"],
    [
      paths.filter(isStandardInput).length > (args.paths.some(isStandardInput) ? 0 : 1),
      "standard input can be only one of the files",
    ],
  ]);
  if (paths.length === 0) return undefined;
  const settings = { ...csvFlagsOf(args), format, noHeader: args.has("other-no-header") ?? args.has("no-header") };
  return { required, excluded, by: otherBy && checked({ by: otherBy }, () => "--other-by").fields, settings };
}

export function settingsOf(args: Arguments, onNote: Settings["onNote"]): Settings {
  const hasOthers = (args.has("in") ?? args.has("not-in")) === true;
  const format = args.oneOf("format", FORMATS);
  const mayBeCsv = !args.has("match") && args.paths.some((path) => (format ?? formatOfName(path) ?? "csv") === "csv");
  const delimiter = args.text("delimiter");
  const options = {
    by: args.names("by"),
    ignoreCase: args.has("ignore-case"),
    trim: args.has("trim"),
    normalize: args.oneOf("normalize", ["nfc", "nfkc"], args.text("normalize")?.toLowerCase()),
    numbersAsText: args.has("numbers-as-text"),
    blankKeys: args.oneOf("blank-keys", BLANK_KEYS),
    skipLines: args.wholeNumber("skip-lines"),
    skipBroken: args.wholeNumber("skip-broken"),
    ...((mayBeCsv || !hasOthers) && csvFlagsOf(args)),
    format,
    delimiter: delimiter === "\\t" ? "\t" : delimiter,
    encoding: args.text("encoding"),
    match: args.text("match"),
    decimal: args.text("decimal") as Settings["decimal"],
    dates: args.oneOf("dates", DATES),
    timeZone: args.text("time-zone"),
    bom: args.has("bom"),
    onNote: args.has("quiet") ? undefined : onNote,
  };
  return { ...checked(options, flagFor), sharesEncoding: hasOthers };
}

function checked(options: Parameters<typeof settingsFrom>[0], spell: (option: string) => string): Settings {
  try {
    return settingsFrom(options, { spell, choice: (option, value) => `${spell(option)} ${value}` });
  } catch (error) {
    throw error instanceof TypeError ? new UsageError(error.message) : error;
  }
}

function flagFor(option: string): string {
  return `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

/** A shell makes `new.txt --not-in old1.txt old2.txt` of `new.txt --not-in old*.txt`. */
export function strayPathNote({ tokens }: Arguments): string | undefined {
  let words = 0;
  for (const [i, token] of tokens.entries()) {
    const next = tokens[i + 1];
    if (token.kind === "positional") words++;
    const takesFile = token.kind === "option" && ["in", "not-in", "seen"].includes(token.name) && !token.inlineValue;
    if (!takesFile || words < 2 || next?.kind !== "positional") continue;
    return `${next.value} is read as input, since ${token.rawName} takes one file; to give it more, repeat ${token.rawName}`;
  }
  return undefined;
}

/** Reads `function:column`, as in `sum:total`. */
export function functionOf<Name extends string>(
  args: Arguments,
  flag: string,
  text: string,
  names: readonly Name[],
): { name: Name; column: string } {
  const [, name = text, column = ""] = /^([^:]*):(.*)$/s.exec(text) ?? [];
  args.refuse([
    [
      !names.includes(name as Name),
      `--${flag} has no function ${quote(name)}${suggestion(name, names)} (functions: ${names.join(", ")})`,
    ],
    [column.trim() === "", `--${flag} needs a column, as in ${name}:total`],
    [
      args.text("format") === "lines" && !args.has("match"),
      `lines have no columns for --${flag}; --match can give them some`,
    ],
  ]);
  return { name: name as Name, column: column.trim() };
}
