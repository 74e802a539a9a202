// The keys of the other files, and the test of the main input's against them.

import { Blanks } from "../../input/blank-keys.js";
import { Chunk } from "../../input/chunk.js";
import type { Reader } from "../../input/formats/reader.js";
import { InputError } from "../../input/input.js";
import type { RowFilter } from "../../query/filter.js";
import type { Membership } from "../../query/membership.js";
import type { Runtime } from "../../query/runtime.js";
import type { Source } from "../../query/source.js";
import type { KeyList } from "../../query/task.js";
import type { KeySchema } from "../../snapshot/header.js";
import { totalSize } from "../files/file-input.js";
import type { Files } from "../files/files.js";
import type { MainInputs } from "../files/main-inputs.js";
import type { OtherFiles } from "../flags.js";
import { LARGE_OTHER_BYTES } from "../runtime/thresholds.js";
import { KeyTest } from "./key-test.js";
import { type OtherFile, openOtherFile } from "./other-file.js";

/** Reading the main input once more pays if the other files are this many times its size. */
const LARGE_OTHER_RATIO = 4;

/** Gives the file of `--seen`, for main inputs of this schema. */
export type OpenSeen = (main: KeySchema) => OtherFile;

interface Context {
  readonly files: Files;
  readonly inputs: MainInputs;
  readonly source: Source;
  readonly workspace: Runtime;
  /** Of the memory. */
  readonly share: number;
}

interface Stage extends Record<"required" | "excluded", readonly OtherFile[]> {
  readonly keys: KeyTest;
}

export async function loadOthers(
  context: Context,
  others: OtherFiles | undefined,
  seen: OpenSeen | undefined,
): Promise<RowFilter> {
  const { files, inputs, source } = context;
  const main = await inputs.schema();
  const [required, excluded] = [others?.required ?? [], others?.excluded ?? []].map((paths) =>
    paths.map((path) => files.openOther(path)),
  );
  const filter = new FileFilter(context, required?.length === 0);
  if (main === undefined) return filter;
  const opened: [OtherFile[], OtherFile[]] = [[], []];
  for (const [role, group] of [required, excluded].entries()) {
    for (const input of group ?? [])
      opened[role]?.push(await openOtherFile(input, main, others as OtherFiles, source.settings));
  }
  if (seen !== undefined) opened[1].push(seen(main));
  await filter.load(main, ...opened);
  return filter;
}

class FileFilter implements RowFilter {
  readonly passesKeyless: boolean;
  hasBlankKey: boolean = false;
  readonly #context: Context;
  #files: readonly OtherFile[] = [];
  #stages: readonly Stage[] = [];
  #keyLists: readonly (KeyList | undefined)[] | undefined = undefined;
  /** What stopped an early reading of the main input. The real one will meet it too, after its notes. */
  #failure: unknown = undefined;

  constructor(context: Context, passesKeyless: boolean) {
    this.#context = context;
    this.passesKeyless = passesKeyless;
  }

  async load(main: KeySchema, required: readonly OtherFile[], excluded: readonly OtherFile[]): Promise<void> {
    const { inputs, source, workspace, share } = this.#context;
    this.#files = [...required, ...excluded];
    // Other formats have nothing but text, so for them the two ways are one.
    const wayOf = ({ asText }: OtherFile): boolean => asText && main.format === "json";
    const ways = [...new Set(this.#files.map(wayOf))];
    this.#stages = ways.map((asText) => ({
      required: required.filter((file) => wayOf(file) === asText),
      excluded: excluded.filter((file) => wayOf(file) === asText),
      keys: new KeyTest(workspace, source.settings, asText ? main : undefined, share / ways.length),
    }));

    // Every key that is tested is in the main input, so to require that changes no answer, and keeps the table small.
    const otherBytes = totalSize(this.#files.map(({ input }) => input)) ?? 0;
    const mainBytes = inputs.files.every(({ isSeekable }) => isSeekable) ? (inputs.bytes as number) : Infinity;
    if (otherBytes >= Math.max(LARGE_OTHER_BYTES, LARGE_OTHER_RATIO * mainBytes)) {
      for (const { keys } of this.#stages) keys.membership.beginFile("required");
      await this.#readMain(this.#stages, (membership, chunk) => membership.add(chunk));
    }
    const blanks = Blanks.for(source.settings);
    for (const stage of this.#stages) {
      const { membership } = stage.keys;
      for (const role of ["required", "excluded"] as const) {
        for (const file of stage[role]) {
          const chunk = new Chunk();
          membership.beginFile(role);
          await file.read((keys) => {
            this.hasBlankKey ||= blanks !== undefined && blanks.firstEmpty(keys, 0) >= 0;
            membership.add(chunk.with({ keys }));
          });
        }
      }
    }
    const spilled = this.#stages.filter(({ keys }) => keys.membership.hasSpilled);
    if (spilled.length > 0) await this.#readMain(spilled, (membership, chunk) => membership.ask(chunk));
    for (const { keys } of spilled) keys.membership.answer();
  }

  test(chunk: Chunk, passes: Uint8Array, reader: Reader | undefined): void {
    for (const { watchMain } of this.#files) if (reader !== undefined) watchMain?.(reader);
    for (const { keys } of this.#stages) keys.test(chunk, passes, reader);
    for (const { keys, required, excluded } of this.#stages) {
      const spelled = (): Chunk["keys"] => keys.spelled(chunk, reader).keys;
      for (const { nearMisses } of required) nearMisses?.addMain(spelled, reader, (row) => passes[row] === 0);
      for (const { nearMisses } of excluded) nearMisses?.addMain(spelled, reader, (row) => passes[row] === 1);
    }
  }

  keyLists(): readonly KeyList[] | undefined {
    if (this.#files.some(({ watchMain, nearMisses }) => watchMain || nearMisses?.needsEveryRow)) return undefined;
    this.#keyLists ??= this.#stages.map(({ keys }) => keys.toKeyList());
    return this.#keyLists.includes(undefined) ? undefined : (this.#keyLists as KeyList[]);
  }

  /** Had the real reading gone further than an early one, keys would have been dropped in silence. */
  finish(): void {
    if (this.#failure !== undefined) throw this.#failure;
    const files = this.#stages.flatMap(({ required, excluded }) => [...required, ...excluded]);
    for (const { nearMisses } of files) if (nearMisses?.note()) break;
  }

  async #readMain(stages: readonly Stage[], take: (membership: Membership, chunk: Chunk) => void): Promise<void> {
    const { source } = this.#context;
    const consumer = {
      take(chunk: Chunk, reader: Reader | undefined): void {
        for (const { keys } of stages) take(keys.membership, keys.spelled(chunk, reader));
      },
    };
    source.expectRereading();
    try {
      const { steps, end } = source.read(consumer, false);
      for await (const _ of steps);
      end();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.#failure = error;
    }
  }
}
