// One file beside the main input, as keys in the main input's form.

import type { Batch } from "../../engine/batch.js";
import type { CsvReader } from "../../input/formats/csv.js";
import { rowAt, SAMPLE_ROWS } from "../../input/formats/csv-rows.js";
import type { Reader } from "../../input/formats/reader.js";
import { InputError } from "../../input/input.js";
import { keyIn } from "../../input/key-batch.js";
import { formatOfName, Pass } from "../../input/pass.js";
import { describeKeys, isJsonRecord, otherKeys, schemaOfTexts, widthOf } from "../../input/schema.js";
import type { Settings } from "../../input/settings.js";
import type { Header, KeySchema } from "../../snapshot/header.js";
import type { FileInput } from "../files/file-input.js";
import type { OtherFiles } from "../flags.js";
import { SnapshotKeys } from "../snapshots/keys.js";
import { isSnapshot } from "../snapshots/recognise.js";
import {
  listWatcher,
  noteLostFirstLine,
  noteLostSpellings,
  noteOtherNames,
  noteUnlikeLabels,
  rawLineWatcher,
  recordWatcher,
  type Watcher,
} from "./doubts.js";
import { chooseNames, hasNames, sameNames } from "./names.js";
import { NearMisses } from "./near-misses.js";
import { Reshaper } from "./reshape.js";

export interface OtherFile {
  readonly input: FileInput;
  /** Whether numbers, booleans and null match their text. */
  readonly asText: boolean;
  /** Gives a note for a record of the main input that this file has no way to match. */
  readonly watchMain?: Watcher | undefined;
  /** Absent for a snapshot, which has its own flags for comparing. */
  readonly nearMisses?: NearMisses | undefined;
  read(take: (keys: Batch) => void): Promise<void>;
}

const CHOOSE = "; choose columns with --by and --other-by";

export async function openOtherFile(
  input: FileInput,
  main: KeySchema,
  others: OtherFiles,
  settings: Settings,
): Promise<OtherFile> {
  if (!(await isSnapshot(input))) return openText(input, main, others, settings);
  const header = await SnapshotKeys.headerOf(input.peek());
  const { source } = header;
  let chosen: readonly string[] | undefined = others.by?.map(String);
  if (source !== undefined) {
    // The flag may be meant for another file, so names that the snapshot lacks are no error.
    if (chosen !== undefined && source.fields.length > 0)
      chosen = chooseNames(source.fields, chosen, source.wholeRecord);
    checkCanMatch(input.name, chosen ? { ...source, fields: chosen, wholeRecord: false } : source, main, "");
    if (chosen === undefined) noteOtherNames(input.name, source, main, settings, others.by !== undefined);
    noteLostSpellings(input.name, source, main, settings);
  }
  return snapshotFile(input, new SnapshotKeys(), header, main, chosen);
}

export function snapshotFile(
  input: FileInput,
  snapshot: SnapshotKeys,
  { by, hash, source }: Header,
  main: KeySchema,
  chosen?: readonly string[],
): OtherFile {
  if (by === true || hash)
    throw new InputError(`${input.name} compares its keys by a function, which only a program has`);
  // A program's numbers are numbers, as JSON's are.
  const other = source ?? { format: "json", numbersAsText: false };
  const asText = hasNumbers(main) !== hasNumbers(other) || (main.format === "json") !== (other.format === "json");
  const named = Array.isArray(by) ? (sameNames(by, main.fields) ?? by) : undefined;
  const reshaper = new Reshaper(source, main, asText, chosen ?? named);
  return {
    input,
    asText,
    watchMain: source && mainWatcher(input.name, source, main),
    async read(take) {
      for await (const keys of snapshot.read(input)) take(reshaper.reshaped(keys));
      checkSomeFit(input.name, reshaper, main, source === undefined ? "; --other-by can name an object's fields" : "");
    },
  };
}

/** Whether a key's number is not the same as its text. */
function hasNumbers({ format, numbersAsText }: Pick<KeySchema, "format" | "numbersAsText">): boolean {
  return format === "json" && !numbersAsText;
}

async function openText(
  input: FileInput,
  main: KeySchema,
  others: OtherFiles,
  mainSettings: Settings,
): Promise<OtherFile> {
  const asTable: Settings = {
    ...mainSettings,
    ...others.settings,
    fields: others.by ?? mainSettings.fields,
    delimiter: undefined,
    skipLines: undefined,
    skipBroken: undefined,
    values: undefined,
    measures: undefined,
    match: undefined,
    needsLines: false,
    fallback: "content",
    // The main input's flags for these do not apply here.
    spell: (option) => OWN_WAYS[option] ?? mainSettings.spell(option),
    choice: (option, value) => `${OWN_WAYS[option] ?? mainSettings.spell(option)} ${value}`,
  };
  const format = asTable.format ?? formatOfName(input.name);
  const mayBeList = format === undefined && others.by === undefined && widthOf(main) === 1;
  const isList = format === "lines" || (mayBeList && !(await isTable(input, main, asTable)));
  const fallback = main.format === "lines" ? "lines" : "list";
  const settings: Settings = isList ? { ...asTable, fields: [], fallback } : asTable;
  const own = await schemaOfTexts([input.peek()], settings);
  if (own === undefined) {
    if (others.excluded.includes(input.path)) settings.onNote?.(`${input.name} is empty, so it excludes nothing`);
    return { input, asText: false, read: async () => {} };
  }
  const isByName = own.wholeRecord && main.wholeRecord && own.fields.length > 1 && main.fields.length > 1;
  if (isByName && sameNames(own.fields, main.fields) === undefined) throw otherKeys(input.name, own, main, CHOOSE);
  checkCanMatch(input.name, own, main, CHOOSE);
  const mayLoseLine = main.format === "lines" && own.wholeRecord && hasNames(own);
  if (mayLoseLine) noteLostFirstLine(input.name, own, settings);

  const asText = (own.format === "json") !== (main.format === "json");
  const reshaper = new Reshaper(own, main, asText);
  const nearMisses = mainSettings.onNote && new NearMisses(input.name, mainSettings);
  return {
    input,
    asText,
    nearMisses,
    watchMain: mainWatcher(input.name, own, main),
    async read(take) {
      const watchList = isList && main.format !== "lines" && format === undefined ? listWatcher(main) : undefined;
      let isFirst = true;
      const pass = new Pass(asText ? { ...settings, numbersAsText: true } : settings, {
        take(chunk, reader) {
          watchList?.(reader as Reader);
          const keys = reshaper.reshaped(chunk.keys);
          if (isFirst && keys.count > 0) noteUnlikeLabels(input.name, keyIn(keys, 0), main, mainSettings);
          isFirst &&= keys.count === 0;
          nearMisses?.addOther(keys, reader as Reader);
          take(keys);
        },
      });
      if (mayLoseLine) pass.notes.given.add("dataAsHeader");
      await pass.run([input]);
      pass.noteKeyless("skipped");
      checkSomeFit(input.name, reshaper, main, CHOOSE);
    },
  };
}

const OWN_WAYS: Partial<Record<keyof Settings, string>> = {
  by: "--other-by",
  format: "--other-format",
  noHeader: "--other-no-header",
  delimiter: "a first line such as sep=;",
};

/** Whether its first line names the key, and its first rows all have the same two or more fields. */
async function isTable(input: FileInput, main: KeySchema, settings: Settings): Promise<boolean> {
  if (main.wholeRecord || !hasNames(main) || settings.noHeader) return false;
  const widths: number[] = [];
  const take = (_: unknown, reader: Reader | undefined): void => {
    const { scanner, delimiter, count } = reader as CsvReader;
    for (const start of scanner.starts.slice(0, count))
      widths.push(rowAt(scanner, start, delimiter)?.cells.length ?? 0);
  };
  const pass = new Pass({ ...settings, format: "csv", blankKeys: undefined, onNote: undefined }, { take });
  try {
    for await (const _ of pass.read([input.peek()])) if (widths.length >= SAMPLE_ROWS) break;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (widths.length < SAMPLE_ROWS) return false;
  }
  const { header, layout } = (pass.first ?? {}) as Partial<CsvReader>;
  const width = header?.names.length ?? 0;
  const namesKey = layout !== undefined && sameNames(layout.names, main.fields) !== undefined;
  return namesKey && width > 1 && widths.length > 0 && widths.slice(0, SAMPLE_ROWS).every((each) => each === width);
}

function mainWatcher(name: string, other: KeySchema, main: KeySchema): Watcher | undefined {
  if (main.format === "lines" && other.format !== "lines") return rawLineWatcher(name);
  return isJsonRecord(main) && hasNames(other) ? recordWatcher(name, other) : undefined;
}

function checkCanMatch(name: string, other: KeySchema, main: KeySchema, advice: string): void {
  const [otherWidth, mainWidth] = [widthOf(other), widthOf(main)];
  const isNamedWhole = (source: KeySchema): boolean => isJsonRecord(source) || (source.wholeRecord && hasNames(source));
  const canMatch =
    isJsonRecord(other) || isJsonRecord(main)
      ? isNamedWhole(other) && isNamedWhole(main)
      : (otherWidth ?? mainWidth) === (mainWidth ?? otherWidth);
  if (!canMatch) throw otherKeys(name, other, main, advice);
}

function checkSomeFit(name: string, { hasOnlyMisfits }: Reshaper, main: KeySchema, advice: string): void {
  if (!hasOnlyMisfits) return;
  throw new InputError(`no key of ${name} could match this run's, which are ${describeKeys(main)}${advice}`);
}
