// What a file's keys are like: their format, their fields, and how they are compared. A snapshot records the same.

import { type Layout, layoutOf } from "../keys/shapes.js";
import type { KeySchema } from "../snapshot/header.js";
import { CsvReader } from "./formats/csv.js";
import type { Family, Reader } from "./formats/reader.js";
import { type Input, InputError } from "./input.js";
import { Pass } from "./pass.js";
import type { Settings } from "./settings.js";
import { amount, list } from "./wording.js";

const FAMILIES: Record<KeySchema["format"], Family> = { lines: "lines", csv: "CSV", json: "JSON" };

export function schemaOf(reader: Reader): KeySchema {
  const {
    family,
    layout,
    text: { settings },
  } = reader;
  const noHeader = family === "CSV" && layout === undefined;
  return {
    // The groups of a pattern are text fields, as cells are.
    format: family === "lines" && layout !== undefined ? "csv" : (family.toLowerCase() as KeySchema["format"]),
    fields: layout?.names ?? (reader instanceof CsvReader ? reader.key.map(({ name }) => name) : []),
    wholeRecord: settings.fields.length === 0,
    noHeader,
    ...flagsOf(settings, family === "JSON"),
  };
}

type Flags = Pick<KeySchema, "ignoreCase" | "trim" | "normalize" | "numbersAsText">;

export function flagsOf(
  { ignoreCase = false, trim = false, normalize, numbersAsText = false }: Settings,
  isJson: boolean,
): Flags {
  return { ignoreCase, trim, normalize: normalize ?? null, numbersAsText: isJson && numbersAsText };
}

/** Reads just far enough to open one. Returns `undefined` if all are empty. */
export async function firstReaderOf(inputs: readonly Input[], settings: Settings): Promise<Reader | undefined> {
  const notes: string[] = [];
  const pass = new Pass({ ...settings, onNote: (note) => notes.push(note) }, { take: () => {} });
  try {
    for await (const _ of pass.read(inputs)) if (pass.first !== undefined) break;
  } catch (error) {
    // An error in a record is for the real reading to report. Before the first, the notes may explain it.
    if (pass.first !== undefined) return pass.first;
    for (const note of notes) settings.onNote?.(note);
    throw error;
  }
  return pass.first;
}

export async function schemaOfTexts(inputs: readonly Input[], settings: Settings): Promise<KeySchema | undefined> {
  const reader = await firstReaderOf(inputs, settings);
  return reader && schemaOf(reader);
}

/** The names in every key and their order, if keys are objects of chosen fields or of CSV columns. */
export function layoutOfSchema(schema: KeySchema | undefined): Layout | undefined {
  return schema === undefined || schema.noHeader || schema.fields.length === 0 ? undefined : layoutOf(schema.fields);
}

/** How many fields each key has. Absent for whole JSON records and whole rows without a header, which differ. */
export function widthOf({ format, fields }: KeySchema): number | undefined {
  return format === "lines" ? 1 : fields.length || undefined;
}

export function isJsonRecord({ format, fields }: KeySchema): boolean {
  return format === "json" && fields.length === 0;
}

export function describeKeys(source: KeySchema): string {
  const { format, fields, wholeRecord } = source;
  if (format === "lines") return "whole lines";
  if (fields.length === 0) return format === "json" ? "whole JSON records" : "whole rows";
  const what = wholeRecord
    ? `whole rows of ${amount(fields.length, "column")}`
    : amount(fields.length, `${FAMILIES[format]} field`);
  return `${what} (${list(fields)})`;
}

function describeFlags({ ignoreCase, trim, normalize, numbersAsText }: Flags): string {
  const flags = [
    ignoreCase && "-i",
    trim && "--trim",
    normalize && `--normalize ${normalize}`,
    numbersAsText && "--numbers-as-text",
  ];
  return flags.filter(Boolean).join(" ") || "no flags for comparing";
}

/** Throws unless the keys in a snapshot can be mixed with those of this run, which a count or `--seen` does. */
export function checkSameKind(name: string, saved: KeySchema, own: KeySchema, settings: Settings): void {
  const isJson = saved.format === "json";
  if (widthOf(saved) !== widthOf(own) || isJson !== (own.format === "json")) throw otherKeys(name, saved, own);
  const [savedFlags, ownFlags] = [describeFlags(saved), describeFlags(flagsOf(settings, isJson))];
  if (savedFlags !== ownFlags) {
    throw new InputError(`${name} was made with ${savedFlags}, but this run has ${ownFlags}; give the same flags`);
  }
}

export function otherKeys(name: string, other: KeySchema, own: KeySchema, advice: string = ""): InputError {
  return new InputError(
    `the keys of ${name} are ${describeKeys(other)}, but this run's are ${describeKeys(own)}${advice}`,
  );
}
