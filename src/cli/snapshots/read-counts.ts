// Snapshots among the inputs of `count`.

import { Batch } from "../../engine/batch.js";
import { Blanks } from "../../input/blank-keys.js";
import { InputError } from "../../input/input.js";
import { checkSameKind, describeKeys, otherKeys } from "../../input/schema.js";
import type { Settings } from "../../input/settings.js";
import type { KeySchema } from "../../snapshot/header.js";
import type { FileInput } from "../files/file-input.js";
import { noteOtherNames } from "../others/doubts.js";
import { Reshaper } from "../others/reshape.js";
import { SnapshotKeys } from "./keys.js";

/** Absent for a count of empty inputs, which goes with any other. */
export async function schemaOfCounts(input: FileInput): Promise<KeySchema | undefined> {
  const { kind, source } = await SnapshotKeys.headerOf(input.peek());
  if (kind === "counter") return source;
  throw new InputError(
    `${input.name} is a snapshot of a ${kind}, which has no counts; --in and --not-in take its keys`,
  );
}

/** For a count of nothing but snapshots. A flag that was given stays, and so is refused if they lack it. */
export async function settingsOfSnapshots(
  inputs: readonly FileInput[],
  given: Settings,
): Promise<[Settings, KeySchema | undefined]> {
  for (const input of inputs) {
    const source = await schemaOfCounts(input);
    if (source === undefined) continue;
    const { fields, wholeRecord, noHeader, ignoreCase, trim, normalize, numbersAsText } = source;
    if (given.fields.length > 0 && given.fields.join() !== fields.join()) {
      const problem = `the keys of ${input.name} are ${describeKeys(source)}`;
      if (given.fields.length !== fields.length) throw new InputError(`${problem}, and --by cannot choose others`);
      given.onNote?.(`${problem}, whatever --by calls them`);
    }
    const settings: Settings = {
      ...given,
      fields: wholeRecord ? [] : fields,
      noHeader,
      ignoreCase: given.ignoreCase ?? ignoreCase,
      trim: given.trim ?? trim,
      normalize: given.normalize ?? normalize ?? undefined,
      numbersAsText: given.numbersAsText ?? numbersAsText,
    };
    return [settings, source];
  }
  return [given, undefined];
}

/** The snapshot's keys in the form of `own`, with their counts as amounts. */
export async function* countsIn(
  input: FileInput,
  own: KeySchema | undefined,
  settings: Settings,
): AsyncGenerator<Batch> {
  const saved = await schemaOfCounts(input);
  let reshaper: Reshaper | undefined;
  if (saved !== undefined && own !== undefined) {
    checkSameKind(input.name, saved, own, settings);
    if (saved.format !== own.format) throw otherKeys(input.name, saved, own);
    noteOtherNames(input.name, saved, own, settings, false);
    reshaper = new Reshaper(saved, own, false);
  }
  for await (const keys of new SnapshotKeys().read(input)) {
    if (keys.count === 0) continue;
    if (reshaper === undefined) {
      throw new InputError(
        `${input.name} was saved by a program, and does not say what its keys are; count cannot add it`,
      );
    }
    const reshaped = reshaper.convert(keys);
    const areCounts = keys.amounts.subarray(0, keys.count).every((count) => Number.isSafeInteger(count) && count > 0);
    if (reshaped.count < keys.count || !areCounts) {
      throw new InputError(`${input.name}: the snapshot is damaged: an entry is not one that count writes`);
    }
    yield withoutBlanks(input.name, reshaped, settings);
  }
}

function withoutBlanks(name: string, keys: Batch, settings: Settings): Batch {
  const blanks = (settings.blankKeys ?? "together") === "together" ? undefined : Blanks.for(settings);
  if (blanks === undefined) return keys;
  const filled = new Batch();
  for (let i = 0; i < keys.count; i++) {
    filled.amounts[filled.count] = keys.amounts[i] as number;
    if (blanks.count(keys, i) === 0) filled.push(keys.keyAt(i));
    else if (settings.blankKeys === "error")
      throw new InputError(`${name} has a blank key, which --blank-keys error forbids`);
  }
  return filled;
}
