import { readFileSync } from "node:fs";
import { type Job, parseArguments, UsageError } from "./arguments.js";
import { count } from "./count.js";
import { HELP } from "./help.js";
import { Output } from "./output.js";
import { Run } from "./run.js";
import { seedFromSystem } from "./seed.js";
import { Interrupted } from "./signals.js";
import { Status } from "./status.js";
import { SystemFailure } from "./system.js";
import { writeRecords } from "./unique.js";

const DONE = 0;
const BAD_INPUT = 1;
const BAD_USAGE = 2;

/** Runs the command, and returns its exit status. */
export async function main(args: string[]): Promise<number> {
  const status = new Status();
  try {
    const job = parseArguments(args, (note) => status.say(note));
    if (typeof job === "string") new Output(status).writeBytes(Buffer.from(job === "help" ? HELP : `${version()}\n`));
    else await perform(job, status);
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

async function perform(job: Job, status: Status): Promise<void> {
  status.isQuiet = job.isQuiet;
  seedFromSystem();
  const output = new Output(status, job.outputFile);
  if (/\.gz$/i.test(job.outputFile ?? "")) {
    job.settings.onNote?.(`${job.outputFile} will not be compressed; for that, pipe the output to gzip`);
  }
  if (job.strayPath !== undefined) {
    const [flag, path] = job.strayPath;
    job.settings.onNote?.(`${path} is read as input, since ${flag} takes one file; to give it more, repeat ${flag}`);
  }
  try {
    const run = new Run(job, status, output);
    const figures = job.command === "count" ? await count(run) : await writeRecords(run);
    status.summarize({ ...figures, diskBytes: run.workspace.diskBytes });
  } finally {
    output.replacement?.close();
  }
}

function version(): string {
  // This runs from dist/.
  return JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8")).version;
}
