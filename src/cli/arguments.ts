import { parseArgs } from "node:util";
import { BLANK_KEYS } from "../bulk/blank-keys.js";
import { FORMATS, type Settings, settingsFrom } from "../stream/options.js";
import { formatOfName } from "../stream/pass.js";
import { quote, suggestion } from "../stream/wording.js";
import { MIN_MEMORY_BYTES } from "./thresholds.js";

const FLAGS = {
  by: { type: "string", multiple: true },
  "ignore-case": { type: "boolean", short: "i" },
  trim: { type: "boolean" },
  normalize: { type: "string" },
  "numbers-as-text": { type: "boolean" },
  "blank-keys": { type: "string" },
  "skip-lines": { type: "string" },
  "skip-broken": { type: "string" },
  quoting: { type: "string" },
  format: { type: "string" },
  delimiter: { type: "string" },
  "no-header": { type: "boolean" },
  encoding: { type: "string" },
  top: { type: "string" },
  min: { type: "string" },
  output: { type: "string" },
  keep: { type: "string" },
  duplicates: { type: "boolean" },
  bom: { type: "boolean" },
  in: { type: "string", multiple: true },
  "not-in": { type: "string", multiple: true },
  "other-by": { type: "string", multiple: true },
  "other-format": { type: "string" },
  "other-no-header": { type: "boolean" },
  verbatim: { type: "boolean" },
  seen: { type: "string" },
  "output-file": { type: "string", short: "o" },
  memory: { type: "string" },
  "temp-dir": { type: "string" },
  threads: { type: "string" },
  quiet: { type: "boolean", short: "q" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
} as const;

type Flag = keyof typeof FLAGS;
type Flags = ReturnType<typeof parseArgs<{ options: typeof FLAGS }>>["values"];
type Command = "count" | "unique" | "filter";
export type OutputForm = "table" | "csv" | "jsonl" | "snapshot";

const COMMANDS: readonly Command[] = ["count", "unique", "filter"];
const OWNERS: Partial<Record<Flag, Command>> = {
  top: "count",
  min: "count",
  output: "count",
  keep: "unique",
  duplicates: "unique",
  seen: "unique",
};

const PATH_FLAGS: readonly string[] = ["in", "not-in", "seen", "output-file", "temp-dir"];

export interface Job {
  readonly command: Command;
  readonly paths: readonly string[];
  readonly settings: Settings;
  readonly output: OutputForm | undefined;
  readonly outputFile: string | undefined;
  readonly isQuiet: boolean;
  readonly inFiles: readonly string[];
  readonly notInFiles: readonly string[];
  readonly otherBy: Settings["fields"] | undefined;
  /** What applies to the other files even if the main input has no use for it. */
  readonly shared: Pick<Settings, "noHeader" | "quoting" | "format">;
  /** An input that a glob may have meant for this flag. */
  readonly strayPath: readonly [flag: string, path: string] | undefined;
  readonly isVerbatim: boolean;
  readonly seen: string | undefined;
  /** In bytes. */
  readonly memory: number | undefined;
  readonly tempDir: string | undefined;
  readonly threads: number | undefined;
}

export function hasOtherFiles({ inFiles, notInFiles, seen }: Job): boolean {
  return inFiles.length + notInFiles.length > 0 || seen !== undefined;
}

export class UsageError extends Error {}

export function parseArguments(args: string[], onNote: (note: string) => void): Job | "help" | "version" {
  // Strict parsing would word the errors for a programmer.
  const { values, positionals, tokens } = parseArgs({ args, options: FLAGS, strict: false, tokens: true });
  const [word, ...paths] = positionals;
  if (values.help || word === "help") return "help";
  if (values.version) return "version";
  const command = COMMANDS.find((name) => name === word);
  for (const token of tokens) if (token.kind === "option") checkFlag(token, command);
  if (word === undefined) throw new UsageError("name a command: count, unique or filter");
  if (command === undefined) {
    throw new UsageError(
      `there is no command ${quote(word)}${suggestion(word, COMMANDS)} (commands: ${COMMANDS.join(", ")})`,
    );
  }

  const flags = values as Flags;
  checkCombination(
    command,
    flags,
    paths,
    tokens.filter((token) => token.kind === "option" && token.name === "seen").length,
  );
  const { in: inFiles = [], "not-in": notInFiles = [] } = flags;
  const hasOthers = inFiles.length + notInFiles.length > 0;
  const format = oneOf("format", flags.format, FORMATS);
  const shared = {
    noHeader: flags["no-header"],
    quoting: oneOf("quoting", flags.quoting, ["backslash", "csv", "none"]),
  };
  const mayBeCsv = (paths.length === 0 ? ["-"] : paths).some(
    (path) => (format ?? formatOfName(path) ?? "csv") === "csv",
  );
  const options = {
    by: flags.by?.flatMap((list) => splitNames("by", list)),
    ignoreCase: flags["ignore-case"],
    trim: flags.trim,
    normalize: oneOf("normalize", flags.normalize?.toLowerCase(), ["nfc", "nfkc"]),
    numbersAsText: flags["numbers-as-text"],
    blankKeys: oneOf("blank-keys", flags["blank-keys"], BLANK_KEYS),
    skipLines: wholeNumber("skip-lines", flags["skip-lines"]),
    skipBroken: wholeNumber("skip-broken", flags["skip-broken"]),
    ...((mayBeCsv || !hasOthers) && shared),
    format,
    delimiter: flags.delimiter === "\\t" ? "\t" : flags.delimiter,
    encoding: flags.encoding,
    top: wholeNumber("top", flags.top),
    min: wholeNumber("min", flags.min),
    keep: oneOf("keep", flags.keep, ["first", "last", "none"]),
    duplicates: flags.duplicates,
    bom: flags.bom,
    onNote: flags.quiet ? undefined : onNote,
  };
  const otherBy = flags["other-by"]?.flatMap((list) => splitNames("other-by", list));
  return {
    command,
    paths,
    settings: { ...checkedSettings(options, flagFor), sharesEncoding: hasOthers },
    output: oneOf("output", flags.output, ["table", "csv", "jsonl", "snapshot"]),
    outputFile: flags["output-file"],
    isQuiet: flags.quiet ?? false,
    inFiles,
    notInFiles,
    otherBy: otherBy && checkedSettings({ by: otherBy }, () => "--other-by").fields,
    shared: {
      ...shared,
      noHeader: flags["other-no-header"] ?? shared.noHeader,
      format: oneOf("other-format", flags["other-format"], FORMATS),
    },
    strayPath: strayPathAmong(tokens),
    isVerbatim: flags.verbatim ?? false,
    seen: flags.seen,
    memory: flags.memory === undefined ? undefined : memorySize(flags.memory),
    tempDir: flags["temp-dir"],
    threads: wholeNumber("threads", flags.threads, 1),
  };
}

function checkedSettings(options: Parameters<typeof settingsFrom>[0], spell: (option: string) => string): Settings {
  try {
    return settingsFrom(options, { spell, choice: (option, value) => `${spell(option)} ${value}` });
  } catch (error) {
    throw error instanceof TypeError ? new UsageError(error.message) : error;
  }
}

function checkCombination(command: Command, flags: Flags, paths: readonly string[], seenFiles: number): void {
  const others = [...(flags.in ?? []), ...(flags["not-in"] ?? [])];
  const [by, otherBy] = (["by", "other-by"] as const).map((flag) =>
    flags[flag]?.flatMap((list) => splitNames(flag, list)),
  );
  const forOthers = (["other-by", "other-format", "other-no-header"] as const).find((flag) => flags[flag]);
  const readersOfStdin = others.filter((path) => path === "-").length;
  const refusals: [isWrong: unknown, problem: string][] = [
    [command === "filter" && others.length === 0, "filter needs --in or --not-in"],
    [forOthers && others.length === 0, `--${forOthers} is for the files of --in and --not-in`],
    [otherBy && flags["other-format"] === "lines", "lines have no columns for --other-by to choose"],
    [by && otherBy && by.length !== otherBy.length, "--other-by must name as many columns as --by"],
    [seenFiles > 1, "--seen takes one file; give the others with --not-in"],
    [flags.seen !== undefined && flags.duplicates, "--seen cannot go with --duplicates"],
    [flags.seen === "-", "--seen needs a file, which it replaces"],
    [
      flags.output === "snapshot" && (flags.top ?? flags.min) !== undefined,
      "a snapshot holds every key, so --output snapshot cannot go with --top or --min",
    ],
    [
      readersOfStdin > (paths.length === 0 || paths.includes("-") ? 0 : 1),
      "standard input can be only one of the files",
    ],
  ];
  const [, problem] = refusals.find(([isWrong]) => isWrong) ?? [];
  if (problem !== undefined) throw new UsageError(problem);
}

/** A shell makes `new.txt --not-in old1.txt old2.txt` of `new.txt --not-in old*.txt`. */
function strayPathAmong(tokens: NonNullable<ReturnType<typeof parseArgs>["tokens"]>): Job["strayPath"] {
  let words = 0;
  for (const [i, token] of tokens.entries()) {
    const next = tokens[i + 1];
    if (token.kind === "positional") words++;
    const takesFile = token.kind === "option" && ["in", "not-in", "seen"].includes(token.name) && !token.inlineValue;
    if (takesFile && words > 1 && next?.kind === "positional") return [token.rawName, next.value];
  }
  return undefined;
}

function flagFor(option: string): string {
  return `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

interface FlagToken {
  readonly name: string;
  readonly rawName: string;
  readonly value: string | undefined;
  readonly inlineValue: boolean | undefined;
}

function checkFlag({ name, rawName, value, inlineValue }: FlagToken, command: Command | undefined): void {
  if (!Object.hasOwn(FLAGS, name)) {
    const hint = rawName.startsWith("--") ? suggestion(name, Object.keys(FLAGS), "--") : "";
    throw new UsageError(`there is no option ${rawName}${hint}`);
  }
  const owner = OWNERS[name as Flag];
  if (owner !== undefined && command !== undefined && owner !== command) {
    throw new UsageError(`${rawName} is an option of ${owner}, not of ${command}`);
  }
  if (FLAGS[name as Flag].type === "boolean") {
    if (value !== undefined) throw new UsageError(`${rawName} takes no value`);
  } else if (
    value === undefined ||
    (!inlineValue && value.startsWith("--")) ||
    (value === "" && PATH_FLAGS.includes(name))
  ) {
    throw new UsageError(`${rawName} needs a value`);
  }
}

/** Splits at commas, except at one that follows a backslash. */
function splitNames(flag: Flag, list: string): string[] {
  const names = list.split(/(?<!\\),/).map((name) => name.replaceAll("\\,", ",").trim());
  if (names.includes("")) throw new UsageError(`--${flag} has an empty name in ${quote(list)}`);
  return names;
}

function oneOf<const Choice>(flag: Flag, value: string | undefined, choices: readonly Choice[]): Choice | undefined {
  if (value === undefined || choices.includes(value as Choice)) return value as Choice | undefined;
  throw new UsageError(
    `--${flag} must be ${choices.slice(0, -1).join(", ")} or ${choices.at(-1)}, not ${quote(value)}`,
  );
}

function wholeNumber(flag: Flag, value: string | undefined, least: number = 0): number | undefined {
  if (value === undefined) return undefined;
  if (/^\d+$/.test(value) && Number(value) >= least) return Number(value);
  throw new UsageError(`--${flag} must be a whole number, ${least} or more, not ${quote(value)}`);
}

function memorySize(value: string): number {
  const [, number, unit = ""] = /^(\d+(?:\.\d+)?)([KMGT])(?:i?B)?$/i.exec(value) ?? [];
  const bytes = Number(number) * 1024 ** (1 + "KMGT".indexOf(unit.toUpperCase()));
  if (bytes >= MIN_MEMORY_BYTES) return bytes;
  throw new UsageError(`--memory must be a size from 64M up, such as 512M or 4G, not ${quote(value)}`);
}
