import type { Flag, FlagGroup } from "./arguments.js";
import type { Command } from "./commands/command.js";
import { COMMON_FLAGS } from "./flags.js";

const HELP_COLUMN = 22;
const INPUTS = "Files may be gzip. With no file, or with -, standard input is read.";
const STATUSES = "Exit status: 0 done, 1 bad input, 2 bad usage, 3 check or diff found something.";

export function generalHelp(commands: readonly Command[]): string {
  const width = Math.max(...commands.map(({ name }) => name.length));
  return paragraphs(
    "Count, sum, deduplicate, check and compare lines, CSV, JSON Lines and JSON arrays.",
    section(
      "Commands",
      commands.map(({ name, summary }) => `${name.padEnd(width)}  ${summary}`),
    ),
    section(
      "Examples",
      commands.map(({ examples }) => `keywise ${examples[0]}`),
    ),
    `${INPUTS}\nFor a command's options, run: keywise ${commands[0]?.name} --help`,
    STATUSES,
  );
}

export function helpOf({ name, operands, summary, flags, examples, refuses }: Command): string {
  return paragraphs(
    `keywise ${name} ${operands} [options]\n  ${summary}`,
    operands.startsWith("[") ? INPUTS : "Files may be gzip. One may be -, for standard input.",
    ...[...flags, ...COMMON_FLAGS].map(({ title, flags }: FlagGroup) =>
      section(title, flags.filter((flag) => !refuses?.includes(flag.name)).flatMap(linesOf)),
    ),
    section(
      "Examples",
      examples.map((example) => `keywise ${example}`),
    ),
    STATUSES,
  );
}

function linesOf({ name, short, value, help }: Flag): string[] {
  const usage = `${short ? `-${short}, ` : ""}--${name}${value ? ` ${value}` : ""}`;
  const lines = help.split("\n");
  if (usage.length > HELP_COLUMN - 4) lines.unshift("");
  return lines.map((line, i) => ((i === 0 ? usage : "").padEnd(HELP_COLUMN - 2) + line).trimEnd());
}

function section(title: string, lines: readonly string[]): string {
  return [title, ...lines].join("\n  ");
}

function paragraphs(...texts: string[]): string {
  return `${texts.join("\n\n")}\n`;
}
