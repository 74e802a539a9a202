import { fstatSync, statSync } from "node:fs";
import { InputError } from "../../input/input.js";
import type { Settings } from "../../input/settings.js";
import { UsageError } from "../arguments.js";
import type { Workspace } from "../runtime/workspace.js";
import { EXACT, FileInput, isSameFile, isSameStream, type ReadingProgress } from "./file-input.js";
import { Output } from "./output.js";
import type { Stdio } from "./system.js";

/** Opens the files of one run, and sees to it that none gets in another's way. */
export class Files {
  readonly stdio: Stdio;
  readonly output: Output;
  readonly #workspace: Workspace;
  readonly #opened: FileInput[] = [];

  constructor(stdio: Stdio, outputPath: string | undefined, settings: Settings, workspace: Workspace) {
    this.stdio = stdio;
    this.#workspace = workspace;
    this.output = new Output(stdio.stdout, settings, workspace.progress, outputPath);
  }

  open(path: string, progress: ReadingProgress): FileInput {
    const input = new FileInput(path, this.stdio.stdin, progress);
    if (isSameFile(input.statsWhenNamed, fstatSync(this.stdio.stdout, EXACT))) {
      throw new InputError(`${input.name} is also the output; write to another file`);
    }
    const { replacement } = this.output;
    if (replacement !== undefined && this.isReplaced(input)) replacement.source ??= input.statsWhenNamed;
    this.#opened.push(input);
    return input;
  }

  /** A file beside the main inputs, with a phase of its own. */
  openOther(path: string): FileInput {
    const { progress } = this.#workspace;
    const input = this.open(path, {
      opened: ({ name, size }) => progress.begin(name, size),
      advance: (bytes) => progress.advance(bytes),
    });
    const twin = this.#opened.find((other) => other !== input && isSameStream(input, other));
    if (twin === undefined) return input;
    throw new UsageError(`${twin.name} can be only one of the files, and ${input.name} is the same pipe`);
  }

  /** Whether the output is to take this input's place. */
  isReplaced({ statsWhenNamed }: FileInput): boolean {
    const { replacement } = this.output;
    const target = replacement && statSync(replacement.target, { ...EXACT, throwIfNoEntry: false });
    return target !== undefined && isSameFile(statsWhenNamed, target);
  }
}
