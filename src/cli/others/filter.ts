// The keys of the other files, and the test of the main input's against them.

import type { Batch } from "../../engine/batch.js";
import type { Source } from "../../snapshot/header.js";
import { Blanks } from "../../stream/blank-keys.js";
import { Folder } from "../../stream/fold.js";
import type { Reader } from "../../stream/formats/reader.js";
import { InputError } from "../../stream/input.js";
import type { Filter } from "../../stream/intake.js";
import type { Settings } from "../../stream/options.js";
import { Pass } from "../../stream/pass.js";
import type { CountInputs } from "../count-inputs.js";
import { type Run, totalSize } from "../run.js";
import { Membership } from "../spill/membership.js";
import { LARGE_OTHER_BYTES } from "../thresholds.js";
import type { Watcher } from "./doubts.js";
import { type OtherFile, openOtherFile } from "./other-file.js";
import { SourceTexts } from "./source-texts.js";

/** Reading the main input once more pays if the other files are this many times its size. */
const LARGE_OTHER_RATIO = 4;

/** The files that compare with the main input in one way. A JSON input may have two: by value, and by text. */
interface Stage {
  readonly required: OtherFile[];
  readonly excluded: OtherFile[];
  readonly texts: SourceTexts | undefined;
  readonly membership: Membership;
}

/** `main` is absent if the main input is empty. `counted` are its files, if snapshots may be among them. */
export async function openOthers(
  run: Run,
  main: Source | undefined,
  seen: ((main: Source) => OtherFile) | undefined,
  counted: CountInputs | undefined,
): Promise<FileFilter> {
  const { job } = run;
  const inputs = [job.inFiles, job.notInFiles].map((paths) => paths.map((path) => run.open(path)));
  const filter = new FileFilter(run, counted);
  if (main === undefined) return filter;
  const [required, excluded]: [OtherFile[], OtherFile[]] = [[], []];
  for (const input of inputs[0] ?? []) required.push(await openOtherFile(input, main, job, filter.settings));
  for (const input of inputs[1] ?? []) excluded.push(await openOtherFile(input, main, job, filter.settings));
  await filter.load(main, required, seen === undefined ? excluded : [...excluded, seen(main)]);
  return filter;
}

export class FileFilter implements Filter {
  readonly passesKeyless: boolean;
  readonly settings: Settings;
  hasBlankKey: boolean = false;
  readonly #run: Run;
  readonly #counted: CountInputs | undefined;
  readonly #folder: Folder | undefined;
  #stages: readonly Stage[] = [];
  #watchers: readonly Watcher[] = [];
  /** What stopped an early reading of the main input. The real one will meet it too, after its notes. */
  #failure: unknown = undefined;

  constructor(run: Run, counted: CountInputs | undefined) {
    this.passesKeyless = run.job.inFiles.length === 0;
    this.settings = counted?.settings ?? run.job.settings;
    this.#run = run;
    this.#counted = counted;
    this.#folder = Folder.for({ ...this.settings, onNote: undefined });
  }

  async load(main: Source, required: readonly OtherFile[], excluded: readonly OtherFile[]): Promise<void> {
    const { inputs, workspace, job } = this.#run;
    const files = [...required, ...excluded];
    this.#watchers = files.flatMap(({ watchMain }) => watchMain ?? []);
    // Other formats have nothing but text, so for them the two ways are one.
    const wayOf = ({ asText }: OtherFile): boolean => asText && main.format === "json";
    const ways = [...new Set(files.map(wayOf))];
    const share = (job.command === "filter" ? 1 : 1 / 2) / ways.length;
    this.#stages = ways.map((asText) => ({
      required: required.filter((file) => wayOf(file) === asText),
      excluded: excluded.filter((file) => wayOf(file) === asText),
      texts: asText ? new SourceTexts(main, this.settings) : undefined,
      membership: new Membership(workspace, workspace.allot(share)),
    }));

    // Every key that is tested is in the main input, so to require that changes no answer, and keeps the table small.
    const otherBytes = totalSize(files.map(({ input }) => input)) ?? 0;
    const mainBytes = inputs.every(({ isSeekable }) => isSeekable) ? (totalSize(inputs) as number) : Infinity;
    if (otherBytes >= Math.max(LARGE_OTHER_BYTES, LARGE_OTHER_RATIO * mainBytes)) {
      for (const { membership } of this.#stages) membership.beginFile("required");
      await this.#readMain(this.#stages, (membership, keys) => membership.add(keys));
    }
    const blanks = Blanks.for(this.settings);
    for (const stage of this.#stages) {
      for (const role of ["required", "excluded"] as const) {
        for (const file of stage[role]) {
          stage.membership.beginFile(role);
          await file.read((keys) => {
            this.hasBlankKey ||= blanks !== undefined && blanks.firstEmpty(keys, 0) >= 0;
            stage.membership.add(this.#folder?.fold(keys) ?? keys);
          });
        }
      }
    }
    const spilled = this.#stages.filter(({ membership }) => membership.hasSpilled);
    if (spilled.length > 0) await this.#readMain(spilled, (membership, keys) => membership.ask(keys));
    for (const { membership } of spilled) membership.answer();
  }

  restart(): void {
    for (const { membership } of this.#stages) membership.restart();
  }

  test(keys: Batch, passes: Uint8Array, reader: Reader | undefined): void {
    if (reader !== undefined) for (const watch of this.#watchers) watch(reader);
    for (const stage of this.#stages) stage.membership.test(this.#compared(stage, keys, reader), passes);
    for (const stage of this.#stages) {
      watchMisses(stage, stage.required, keys, reader, (position) => passes[position] === 0);
      watchMisses(stage, stage.excluded, keys, reader, (position) => passes[position] === 1);
    }
  }

  /** Follows the real reading. Had that gone further than an early one, keys would have been dropped in silence. */
  finish(): void {
    if (this.#failure !== undefined) throw this.#failure;
    const files = this.#stages.flatMap(({ required, excluded }) => [...required, ...excluded]);
    for (const { nearMisses } of files) if (nearMisses?.note()) break;
  }

  #compared({ texts }: Stage, keys: Batch, reader: Reader | undefined): Batch {
    const spelled = texts?.of(keys, reader) ?? keys;
    return this.#folder?.fold(spelled, reader) ?? spelled;
  }

  async #readMain(stages: readonly Stage[], take: (membership: Membership, keys: Batch) => void): Promise<void> {
    const takeCounts = (keys: Batch, reader?: Reader): void => {
      for (const stage of stages) take(stage.membership, this.#compared(stage, keys, reader));
    };
    const consumer = { takeCounts, take: (reader: Reader) => takeCounts(reader.keys, reader) };
    const settings = { ...this.settings, onNote: undefined };
    this.#run.expectRereading();
    try {
      const pass = new Pass(settings);
      await (this.#counted?.read(pass, consumer, settings) ?? pass.run(this.#run.inputs, consumer));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.#failure = error;
    }
  }
}

function watchMisses(
  { texts }: Stage,
  files: readonly OtherFile[],
  keys: Batch,
  reader: Reader | undefined,
  mayHaveMissed: (position: number) => boolean,
): void {
  for (const { nearMisses } of files) {
    nearMisses?.addMain(() => texts?.of(keys, reader) ?? keys, reader, mayHaveMissed);
  }
}
