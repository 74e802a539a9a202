// The main inputs of a command: texts, and for `count` snapshots of earlier counts too, in any order.

import { Chunk } from "../../input/chunk.js";
import type { Input } from "../../input/input.js";
import type { Pass } from "../../input/pass.js";
import { schemaOf, schemaOfTexts } from "../../input/schema.js";
import type { Settings } from "../../input/settings.js";
import type { InputSet } from "../../query/source.js";
import type { Delegation } from "../../query/task.js";
import type { KeySchema } from "../../snapshot/header.js";
import { UsageError } from "../arguments.js";
import { onThreads } from "../runtime/threads/threads.js";
import type { Workspace } from "../runtime/workspace.js";
import { isSnapshot } from "../snapshots/recognise.js";
import { type FileInput, type ReadingProgress, totalSize } from "./file-input.js";
import type { Files } from "./files.js";
import { END_OF_INPUT_KEYS, isTerminal } from "./system.js";

/** Most runs meet no snapshot, and need not load the code for one. */
const importCounts = (): Promise<typeof import("../snapshots/read-counts.js")> => import("../snapshots/read-counts.js");

export class MainInputs implements InputSet {
  /** The flags', unless every input is a snapshot. */
  settings: Settings;
  readonly files: readonly FileInput[];
  readonly names: readonly string[];
  readonly bytes: number | undefined;
  readonly #workspace: Workspace;
  /** The one that the output is to replace. */
  readonly #replaced: FileInput | undefined;
  #acceptsSnapshots: boolean = false;
  /** How many inputs have been read. A pipe among them cannot be looked at again. */
  #done: number = 0;
  #schema: KeySchema | undefined = undefined;

  constructor(paths: readonly string[], files: Files, settings: Settings, workspace: Workspace) {
    const isTyped = paths.length === 0 && isTerminal(files.stdio.stdin);
    if (isTyped) settings.onNote?.(`reading standard input; end it with ${END_OF_INPUT_KEYS}, or name a file`);
    let readings = 0;
    const progress: ReadingProgress = {
      opened: (input) => {
        if (input === this.files[0]) workspace.progress.begin(readings++ === 0 ? "" : "reading again", this.bytes);
      },
      advance: (bytes) => (isTyped ? undefined : workspace.progress.advance(bytes)),
    };
    this.settings = settings;
    this.#workspace = workspace;
    this.files = (paths.length === 0 ? ["-"] : paths).map((path) => files.open(path, progress));
    this.names = this.files.map(({ name }) => name);
    this.bytes = totalSize(this.files);
    this.#replaced = this.files.find((input) => files.isReplaced(input));
    if (settings.skipBroken !== undefined) this.refuseReplacing("--skip-broken would lose lines of");
  }

  /** For a run whose output cannot stand in for its input. `harm` is followed by the input's name. */
  refuseReplacing(harm: string): void {
    if (this.#replaced) throw new UsageError(`${harm} ${this.#replaced.name}; write to another file`);
  }

  /** It looks no further than it must, since one writer may be filling several pipes in turn. */
  async acceptSnapshots(): Promise<void> {
    this.#acceptsSnapshots = true;
    for (const input of this.files) if (!(await this.#isSnapshot(input))) return;
    [this.settings, this.#schema] = await (await importCounts()).settingsOfSnapshots(this.files, this.settings);
  }

  /** What the keys are like: as in the first text that is not empty, or else as in the first snapshot. */
  async schema(): Promise<KeySchema | undefined> {
    let saved: KeySchema | undefined;
    for (const input of this.files.slice(this.#done)) {
      if (this.#schema !== undefined) break;
      if (await this.#isSnapshot(input)) saved ??= await (await importCounts()).schemaOfCounts(input);
      else this.#schema = await schemaOfTexts([input.peek()], this.settings);
    }
    this.#schema ??= saved;
    return this.#schema;
  }

  async *open(pass: Pass, delegation: Delegation | undefined): AsyncGenerator<Input> {
    for (const [position, input] of this.files.entries()) {
      if (await this.#isSnapshot(input)) {
        const { countsIn } = await importCounts();
        for await (const keys of countsIn(input, await this.schema(), pass.settings))
          pass.give(new Chunk(keys), keys.count);
      } else {
        yield delegation === undefined ? input : onThreads(input, pass, delegation, this.#workspace);
        this.#schema ??= pass.first && schemaOf(pass.first);
      }
      this.#done = Math.max(this.#done, position + 1);
    }
  }

  /** Midway, a second reading halves the disk that is needed, and saves time, unless it has to inflate. */
  expectRereading(isAtStart: boolean): boolean {
    if (!isAtStart && !this.files.every((input) => input.isSteady() && !/\.gz$/i.test(input.name))) return false;
    for (const input of this.files) input.expectRereading((name) => this.#workspace.openFile(name));
    return true;
  }

  async #isSnapshot(input: FileInput): Promise<boolean> {
    if (!this.#acceptsSnapshots || !(await isSnapshot(input))) return false;
    if (this.settings.measures === undefined) return true;
    throw new UsageError(`${input.name} is a snapshot, which holds only counts, so it cannot go with --stats`);
  }
}
