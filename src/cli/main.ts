import { readFileSync } from "node:fs";
import { quote, suggestion } from "../input/wording.js";
import { Arguments, alternatives, type Flag, UsageError } from "./arguments.js";
import type { Command } from "./commands/command.js";
import { COMMANDS } from "./commands/index.js";
import { Interrupted } from "./files/signals.js";
import { type Stdio, SystemFailure, writeAll } from "./files/system.js";
import { COMMON_FLAGS, settingsOf, strayPathNote } from "./flags.js";
import { generalHelp, helpOf } from "./help.js";
import { Run } from "./run.js";
import { seedFromSystem } from "./runtime/seed.js";
import { Status } from "./runtime/status.js";

const DONE = 0;
const BAD_INPUT = 1;
const BAD_USAGE = 2;
const FOUND = 3;

/** Runs a command line, and returns its exit status. */
export async function main(
  words: readonly string[],
  stdio: Stdio = { stdin: 0, stdout: 1, stderr: 2 },
): Promise<number> {
  const status = new Status(stdio.stderr);
  try {
    const args = new Arguments(words, COMMANDS.flatMap(flagsOf));
    const text = helpFor(args) ?? (args.has("version") && `${version()}\n`);
    if (text === undefined) return await perform(commandOf(args), args, stdio, status);
    writeAll("the output", stdio.stdout, Buffer.from(text));
    return DONE;
  } catch (error) {
    status.clearProgress();
    if (error instanceof Interrupted) error.raise();
    // The reader, such as `head`, has all that it wants.
    if (error instanceof SystemFailure && error.isClosedPipe) return DONE;
    const message = error instanceof Error ? error.message : String(error);
    status.say(error instanceof UsageError ? `${message} (see keywise --help)` : message);
    return error instanceof UsageError ? BAD_USAGE : BAD_INPUT;
  }
}

async function perform(command: Command, args: Arguments, stdio: Stdio, status: Status): Promise<number> {
  const work = command.plan(args);
  const settings = settingsOf(args, (note) => status.say(note));
  status.isQuiet = args.has("quiet") ?? false;
  seedFromSystem();
  const strayPath = strayPathNote(args);
  if (strayPath !== undefined) settings.onNote?.(strayPath);
  const run = new Run(args, settings, stdio, status);
  try {
    const outcome = await work(run);
    if (outcome.found === undefined) status.summarize(outcome, run.workspace.diskBytes);
    else settings.onNote?.(outcome.found);
    return outcome.found === undefined ? DONE : FOUND;
  } finally {
    run.close();
  }
}

function flagsOf(command: Command): Flag[] {
  return [...command.flags, ...COMMON_FLAGS].flatMap(({ flags }) => flags);
}

function commandNamed(name: string | undefined): Command | undefined {
  return COMMANDS.find((command) => command.name === name);
}

function helpFor(args: Arguments): string | undefined {
  const [first, second] = args.words;
  if (!args.has("help") && first !== "help") return undefined;
  const command = commandNamed(first === "help" ? second : first);
  return command === undefined ? generalHelp(COMMANDS) : helpOf(command);
}

function commandOf(args: Arguments): Command {
  const [word] = args.words;
  const command = commandNamed(word);
  const names = COMMANDS.map(({ name }) => name);
  args.checkFlags((name) => {
    const owners = COMMANDS.filter((owner) => flagsOf(owner).some((flag) => flag.name === name));
    return command && !owners.includes(command) ? `is an option of ${owners[0]?.name}, not of ${word}` : undefined;
  });
  if (command !== undefined) return command;
  if (word === undefined) throw new UsageError(`name a command: ${alternatives(names)}`);
  throw new UsageError(`there is no command ${quote(word)}${suggestion(word, names)} (commands: ${names.join(", ")})`);
}

function version(): string {
  // This runs from dist/.
  return JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8")).version;
}
