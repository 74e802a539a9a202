// The fields that `diff` compares: which they are in each format, and how two records differ in them.

import { TEXT_END } from "../../assembly/key-format.js";
import { Batch } from "../engine/batch.js";
import { holdsKey, type KeyBytes } from "../engine/key-bytes.js";
import type { Chunk } from "../input/chunk.js";
import type { CsvReader } from "../input/formats/csv.js";
import { type Header, looseName } from "../input/formats/csv-columns.js";
import type { JsonReader } from "../input/formats/json.js";
import { JsonNumber, parseLosslessly, sourceOf } from "../input/formats/json-values.js";
import type { Reader } from "../input/formats/reader.js";
import { InputError } from "../input/input.js";
import { keyIn, pushValue } from "../input/key-batch.js";
import { positionOf, type Settings } from "../input/settings.js";
import { normalForm } from "../input/values/decimal.js";
import { list, quote, suggestion } from "../input/wording.js";
import { readWtf8 } from "../keys/text.js";

/** The values are strings, or in JSON what `parseLosslessly` gives. An absent one is `undefined`. */
export type FieldChange = readonly [name: string, before: unknown, after: unknown];

export interface RecordFields {
  /** For reading both inputs. The first column of values is the compared text. */
  readonly settings: Settings;
  /** The column of values that holds whole records, unless the key does or they are not wanted. */
  readonly wholeColumn: number | undefined;
  /** The notes on columns that only one input has. */
  readonly notes: readonly string[];
  readonly rekey?: ((chunk: Chunk) => Chunk) | undefined;
  /** Whether compared texts that differ always hold a change. */
  readonly isLiteral?: boolean;
  changesBetween(before: KeyBytes, after: KeyBytes): FieldChange[];
  /** A whole record of one input, as JSON. */
  jsonOf(file: number, whole: KeyBytes): string;
}

export interface FieldChoice {
  readonly settings: Settings;
  readonly ignored: readonly string[];
  readonly wantsWhole: boolean;
}

/** A reader is absent for an input with no records. */
export function fieldsOf(before: Reader | undefined, after: Reader | undefined, choice: FieldChoice): RecordFields {
  const reader = before ?? after;
  if (reader?.family === "JSON") return jsonFields(reader as JsonReader, choice);
  if (reader?.header?.names.length) return namedColumns(before ?? reader, after ?? reader, choice);
  if (reader?.family === "CSV") return numberedColumns(reader as CsvReader, choice);
  if (reader !== undefined && choice.ignored.length > 0)
    throw new InputError(`${reader.text.name} is read as lines, which have no columns to ignore`);
  // Under a pattern, the key is not all of a line.
  const wholeColumn = choice.wantsWhole && choice.settings.match ? 0 : undefined;
  const settings = { ...choice.settings, values: wholeColumn === undefined ? [] : [[]] };
  return { settings, wholeColumn, notes: [], changesBetween: () => [], jsonOf: lineAsJson };
}

function lineAsJson(_file: number, line: KeyBytes): string {
  return JSON.stringify(cellsIn(line)[0]);
}

/** A row of cells in which the ignored ones are empty, or absent if they came last. */
function withoutCells(row: unknown[], leftOut: ReadonlySet<number | undefined>): unknown[] {
  const cells = row.map((cell, i) => (leftOut.has(i) ? "" : cell));
  while (leftOut.has(cells.length - 1)) cells.pop();
  return cells;
}

function cellAt({ bytes, view, end: last }: KeyBytes, start: number): KeyBytes {
  let end = start;
  while (end < last && bytes[end] !== TEXT_END) end++;
  return { bytes, view, start, end };
}

function textOf({ bytes, start, end }: KeyBytes): string {
  return readWtf8(bytes, start, end);
}

function cellsIn(text: KeyBytes): string[] {
  const cells: string[] = [];
  for (let cell = cellAt(text, text.start); cell.start <= text.end; cell = cellAt(text, cell.end + 1))
    cells.push(textOf(cell));
  return cells;
}

/** The indexes of the key's columns. A time bucket's column is not among them, since it may differ within the period. */
function keyIndexes(reader: Reader, { fields }: Settings): Set<number> {
  const key = reader.header?.chooseKey(fields) ?? (reader as CsvReader).key;
  return new Set(fields.length === 0 ? [] : key.flatMap(({ index, bucket }) => (bucket ? [] : index)));
}

function namedColumns(before: Reader, after: Reader, { settings, ignored, wantsWhole }: FieldChoice): RecordFields {
  const headers = [before.header, after.header] as [Header, Header];
  const [{ names }, { names: newNames }] = headers;
  const leftOut = new Set(ignored.flatMap((name) => namesMeantBy(name, headers)));
  const isCompared = (name: string): boolean => !leftOut.has(name);
  // As everywhere, a name matches in spite of its case if no other has it exactly.
  const unmatched = new Map(
    newNames.flatMap((name, index) => (headers[0].indexOf(name) === undefined ? [[looseName(name), index]] : [])),
  );
  const counterparts = names.map((name) => {
    const index = headers[1].indexOf(name) ?? unmatched.get(looseName(name));
    if (index !== headers[1].indexOf(name)) unmatched.delete(looseName(name));
    return index;
  });
  const matched = new Set(counterparts);
  const lone = [
    names.filter((_, index) => counterparts[index] === undefined),
    newNames.filter((_, index) => !matched.has(index)),
  ];
  const notes = [before, after].flatMap(({ text }, file) => {
    const own = (lone[file] as string[]).filter(isCompared);
    const columns =
      own.length === 1 ? `the column ${quote(own[0] as string)}, which is` : `the columns ${list(own)}, which are`;
    return own.length === 0 ? [] : `only ${text.name} has ${columns} not compared; --ignore would accept that`;
  });

  const isLines = before.family === "lines";
  const inKey = keyIndexes(before, settings);
  const compared = [...names.keys()].filter(
    (index) => counterparts[index] !== undefined && !inKey.has(index) && isCompared(names[index] as string),
  );
  const isWholeKey = settings.fields.length === 0;
  if (isWholeKey && compared.length === 0)
    throw new InputError(`${before.text.name} and ${after.text.name} have no column to compare`);
  const valuesOf = [compared, compared.map((index) => counterparts[index] as number)].map((indexes, file) => {
    const all = isLines ? [] : [...(headers[file] as Header).names.keys()];
    return [...(isWholeKey ? [] : [indexes]), ...(wantsWhole ? [all] : [])];
  });
  const takesAll = compared.length === names.length && names.length === newNames.length;
  const fields = isWholeKey && !takesAll ? compared.map((index) => index + 1) : settings.fields;
  return {
    settings: { ...settings, fields, valuesOf, comparesAll: true, ...(isWholeKey && { blankKeys: undefined }) },
    wholeColumn: wantsWhole ? Number(!isWholeKey) : undefined,
    notes,
    isLiteral: true,
    changesBetween(oldText, newText) {
      const changes: FieldChange[] = [];
      for (let i = 0, a = oldText.start, b = newText.start; i < compared.length; i++) {
        const [before, after] = [cellAt(oldText, a), cellAt(newText, b)];
        if (before.end - a !== after.end - b || !holdsKey(before.view, a, after))
          changes.push([names[compared[i] as number] as string, textOf(before), textOf(after)]);
        a = before.end + 1;
        b = after.end + 1;
      }
      return changes;
    },
    jsonOf: (file, whole) =>
      isLines
        ? lineAsJson(file, whole)
        : objectOf(cellsIn(whole).map((cell, i) => [headers[file]?.names[i] as string, cell])),
  };
}

/** Its exact name in either file, or else those that differ from it only by case. */
function namesMeantBy(given: string, headers: readonly Header[]): string[] {
  const all = [...new Set(headers.flatMap(({ names }) => names))];
  const isAlike = (own: string): boolean => looseName(own) === looseName(given);
  const wanted = all.some(isAlike) ? given : headers[0]?.names[positionOf(given) ?? -1];
  if (wanted !== undefined) {
    // A file that has both "t" and "T" shows that they are two columns.
    const others = headers.flatMap(({ names }) => (names.includes(wanted) ? names : []));
    return all.filter((own) => own === wanted || (looseName(own) === looseName(wanted) && !others.includes(own)));
  }
  throw new InputError(
    `neither file has a column ${quote(given)} to ignore${suggestion(given, all)} (columns: ${list(all)})`,
  );
}

/** Rows without a header may differ in length, so all their cells are kept. A missing cell is an empty one. */
function numberedColumns(reader: CsvReader, { settings, ignored, wantsWhole }: FieldChoice): RecordFields {
  const name = ignored.find((column) => positionOf(column) === undefined);
  if (name !== undefined) throw new InputError(`no header says where ${quote(name)} is; give --ignore column numbers`);
  const leftOut = new Set([...keyIndexes(reader, settings), ...ignored.map(positionOf)]);
  const isWholeKey = settings.fields.length === 0;
  return {
    settings: { ...settings, values: isWholeKey && !wantsWhole ? [] : [[]] },
    wholeColumn: wantsWhole ? 0 : undefined,
    notes: [],
    rekey: isWholeKey && leftOut.size > 0 ? rekeying((row) => withoutCells(row as string[], leftOut)) : undefined,
    changesBetween(oldText, newText) {
      const [a, b] = [cellsIn(oldText), cellsIn(newText)];
      const changed = [...(a.length > b.length ? a : b).keys()].filter(
        (i) => !leftOut.has(i) && (a[i] ?? "") !== (b[i] ?? ""),
      );
      return changed.map((i) => [`${i + 1}`, a[i], b[i]]);
    },
    jsonOf: (_, whole) => JSON.stringify(cellsIn(whole)),
  };
}

function jsonFields({ fields }: JsonReader, { settings, ignored, wantsWhole }: FieldChoice): RecordFields {
  const keyPaths = fields.key.flatMap(({ name, bucket }) => (bucket ? [] : name));
  const isWholeKey = settings.fields.length === 0;
  const parse = (text: KeyBytes): unknown => parseLosslessly(textOf(text));
  const propertiesOf = (text: KeyBytes): Map<string, unknown> => {
    const record = parse(text) as object;
    return new Map(Array.isArray(record) ? record.map((cell, i) => [`${i + 1}`, cell]) : Object.entries(record));
  };
  const withoutIgnored = (record: unknown): unknown => {
    if (Array.isArray(record)) return withoutCells(record, new Set(ignored.map(positionOf)));
    const isObject = typeof record === "object" && record !== null;
    return isObject ? Object.fromEntries(Object.entries(record).filter(([name]) => !ignored.includes(name))) : record;
  };
  return {
    settings: { ...settings, values: isWholeKey && !wantsWhole ? [] : [[]] },
    wholeColumn: wantsWhole ? 0 : undefined,
    notes: [],
    rekey: isWholeKey && ignored.length > 0 ? rekeying(withoutIgnored) : undefined,
    changesBetween(oldText, newText) {
      const [a, b] = [propertiesOf(oldText), propertiesOf(newText)];
      const names = [...new Set([...a.keys(), ...b.keys()])].filter(
        (name) => !ignored.includes(name) && !keyPaths.includes(name),
      );
      const nested = keyPaths.filter((path) => !a.has(path) && !b.has(path));
      const changed = names.filter(
        (name) => canonical(a.get(name), name, nested) !== canonical(b.get(name), name, nested),
      );
      return changed.map((name) => [name, a.get(name), b.get(name)]);
    },
    jsonOf: (_, whole) => sourceOf(parse(whole)),
  };
}

/** The same for equal values. A part of the key is left out, since it may be spelled in two ways. */
function canonical(value: unknown, path: string, keyPaths: readonly string[]): string {
  if (value === undefined || keyPaths.includes(path)) return "";
  if (value instanceof JsonNumber) return normalForm(`${value}`);
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  // A name with a dot is no step of a path.
  const members = Object.entries(value).map(
    ([name, field]) => `${JSON.stringify(name)}:${canonical(field, `${path}.${name.replaceAll(".", "..")}`, keyPaths)}`,
  );
  return Array.isArray(value) ? `[${members}]` : `{${members.sort()}}`;
}

/** JSON with these members, in their order. */
export function objectOf(members: readonly (readonly [name: string, value: unknown])[]): string {
  return `{${members.flatMap(([name, value]) => (value === undefined ? [] : `${JSON.stringify(name)}:${sourceOf(value)}`))}}`;
}

function rekeying(change: (key: unknown) => unknown): (chunk: Chunk) => Chunk {
  const keys = new Batch();
  return (chunk) => {
    keys.clear();
    for (let row = 0; row < chunk.count; row++) pushValue(keys, change(keyIn(chunk.keys, row)));
    return chunk.with({ keys });
  };
}
