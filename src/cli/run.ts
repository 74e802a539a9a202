import { statSync } from "node:fs";
import { type Job, UsageError } from "./arguments.js";
import { EXACT, FileInput, isSameFile, isSameStream, type Progress } from "./files.js";
import type { Output } from "./output.js";
import { Workspace } from "./spill/workspace.js";
import type { Status } from "./status.js";
import { END_OF_INPUT_KEYS, isTerminal, STDIN } from "./system.js";

/** What every part of one run of the command works with. */
export class Run {
  readonly job: Job;
  readonly status: Status;
  readonly output: Output;
  readonly workspace: Workspace;
  /** The main ones. */
  readonly inputs: readonly FileInput[];
  readonly #others: FileInput[] = [];

  constructor(job: Job, status: Status, output: Output) {
    this.job = job;
    this.status = status;
    this.output = output;
    this.workspace = new Workspace(job, status);
    const isTyped = job.paths.length === 0 && isTerminal(STDIN);
    if (isTyped) job.settings.onNote?.(`reading standard input; end it with ${END_OF_INPUT_KEYS}, or name a file`);
    let readings = 0;
    const progress: Progress = {
      opened: (input) => {
        if (input === this.inputs[0]) status.begin(readings++ === 0 ? "" : "reading again", totalSize(this.inputs));
      },
      advance: (bytes) => (isTyped ? undefined : status.advance(bytes)),
    };
    this.inputs = (job.paths.length === 0 ? ["-"] : job.paths).map((path) => new FileInput(path, progress));
    for (const input of this.inputs) {
      if (this.#watchIfOutput(input) && job.settings.skipBroken !== undefined) {
        throw new UsageError(`--skip-broken would lose lines of ${input.name}; write to another file`);
      }
    }
  }

  /** A file beside the main inputs. */
  open(path: string): FileInput {
    const { status } = this;
    const input = new FileInput(path, {
      opened: ({ name, size }) => status.begin(name, size),
      advance: (bytes) => status.advance(bytes),
    });
    const twin = [...this.inputs, ...this.#others].find((other) => isSameStream(input, other));
    if (twin !== undefined)
      throw new UsageError(`${twin.name} can be only one of the files, and ${input.name} is the same pipe`);
    this.#others.push(input);
    this.#watchIfOutput(input);
    return input;
  }

  /** Returns whether the output is to replace this input. */
  #watchIfOutput({ statsWhenNamed }: FileInput): boolean {
    const { replacement } = this.output;
    const target = replacement && statSync(replacement.target, { ...EXACT, throwIfNoEntry: false });
    if (replacement === undefined || target === undefined || !isSameFile(statsWhenNamed, target)) return false;
    replacement.source ??= statsWhenNamed;
    return true;
  }

  expectRereading(inputs: readonly FileInput[] = this.inputs): void {
    for (const input of inputs) input.expectRereading(() => this.workspace.folder);
  }
}

/** Absent if one is a pipe. */
export function totalSize(inputs: readonly FileInput[]): number | undefined {
  const total = inputs.reduce((sum, { size = Number.NaN }) => sum + size, 0);
  return Number.isNaN(total) ? undefined : total;
}
