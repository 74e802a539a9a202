// Notes for files that can be compared, but perhaps not in the way that was meant.

import { looseName } from "../../input/formats/csv-columns.js";
import type { Reader } from "../../input/formats/reader.js";
import { keyIn } from "../../input/key-batch.js";
import { isText } from "../../input/key-fields.js";
import { bucketOf, type Settings, type Unit } from "../../input/settings.js";
import { list, quote } from "../../input/wording.js";
import type { KeySchema } from "../../snapshot/header.js";
import { hasNames, sameNames } from "./names.js";

/** Looks at each batch of one file. */
export type Watcher = (reader: Reader) => void;

/**
 * A snapshot's fields match by position, which is seldom meant if they have the same names in another order. Where
 * the user has not chosen the snapshot's fields for this run, `anyOther` has other names count too.
 */
export function noteOtherNames(
  name: string,
  saved: KeySchema,
  own: KeySchema,
  settings: Settings,
  anyOther: boolean,
): void {
  if (!hasNames(saved) || !hasNames(own)) return;
  const areWhole = saved.wholeRecord && own.wholeRecord;
  const ordered = sameNames(saved.fields, own.fields);
  const isDoubtful =
    ordered === undefined
      ? anyOther || (areWhole && own.fields.length > 1)
      : !areWhole && ordered.some((field, i) => field !== saved.fields[i]);
  if (!isDoubtful) return;
  const fields = `${name} has ${list(saved.fields)} where this run has ${list(own.fields)}`;
  settings.onNote?.(`fields match by position, and ${fields}; check --by`);
}

/** A snapshot that was made with flags for comparing has only the first spelling of each key. */
export function noteLostSpellings(name: string, saved: KeySchema, own: KeySchema, { onNote }: Settings): void {
  const lacking = [
    saved.ignoreCase && !own.ignoreCase && "-i",
    saved.trim && !own.trim && "--trim",
    saved.normalize && !own.normalize && `--normalize ${saved.normalize}`,
  ].filter(Boolean);
  if (lacking.length === 0) return;
  onNote?.(`${name} has only one spelling of each key; to match the others too, give ${lacking.join(" ")}`);
}

/** For a list that may be a file of another kind, or that has an empty line. */
export function listWatcher(main: KeySchema): Watcher {
  let isFirst = true;
  let hasNotedBlank = false;
  return ({ keys, scanner, text, notes }) => {
    if (keys.count === 0) return;
    const doubt = isFirst ? doubtOfList(String(keyIn(keys, 0)), main) : undefined;
    isFirst = false;
    if (doubt !== undefined) {
      text.note(scanner.starts[0] as number, `this is read as a list ${doubt}`);
      notes.given.add("dataAsHeader");
    }
    for (let i = 0; i < keys.count && !hasNotedBlank; i++) {
      hasNotedBlank = keys.startOf(i) === keys.ends[i];
      if (hasNotedBlank)
        text.note(scanner.starts[i] as number, "this empty line is a value, and matches an empty field");
    }
  };
}

function doubtOfList(line: string, { fields: [column = ""], noHeader }: KeySchema): string | undefined {
  const advice = `give --other-by ${noHeader ? column : quote(column)}`;
  if (/^\s*(\{\s*"|\[\s*(\{|$))/.test(line)) return `of lines; if it is JSON, ${advice}`;
  const cells = line.split(/[,;\t|]/);
  if (noHeader) return cells.length > 1 ? `of whole lines; if it has columns, ${advice}` : undefined;
  const isHeader = cells.some((cell) => cell !== "" && looseName(cell.replaceAll('"', "")) === looseName(column));
  return isHeader ? `with no header, so ${quote(line)} is a value; if it is a header, ${advice}` : undefined;
}

/** Lines have no header, so a file of one column that is compared with them may well have none. */
export function noteLostFirstLine(name: string, { fields: [column = ""] }: KeySchema, { onNote }: Settings): void {
  const advice = `if it is a value, give --no-header, and if not, --other-by ${quote(column)}`;
  onNote?.(`the first line of ${name} is read as its header; ${advice}`);
}

/** For lines, which are read as bytes, against a file whose text is decoded. */
export function rawLineWatcher(name: string): Watcher {
  let hasNoted = false;
  return ({ keys, scanner, text }) => {
    for (let i = 0; i < keys.count && !hasNoted; i++) {
      hasNoted = !isText(keys.view, keys.startOf(i), keys.ends[i] as number);
      if (!hasNoted) continue;
      const advice = `name its encoding with ${text.settings.spell("encoding")}`;
      text.note(scanner.starts[i] as number, `this is not UTF-8, so it matches nothing in ${name}; ${advice}`);
    }
  };
}

/** For whole JSON records against whole rows, which only the records with just those properties can match. */
export function recordWatcher(name: string, { fields }: KeySchema): Watcher {
  let isFirst = true;
  return ({ keys, scanner, text }) => {
    if (!isFirst) return;
    isFirst = false;
    const own = Object.keys(Object(keyIn(keys, 0)));
    if (own.length === fields.length && own.every((field) => fields.includes(field))) return;
    const problem = `this record can match no row of ${name}, whose columns are ${list(fields)}`;
    text.note(scanner.starts[0] as number, `${problem}; choose fields with --by and --other-by`);
  };
}

const LABELS: Record<Unit, RegExp> = {
  year: /^\d+$/,
  month: /^\d+-\d\d$/,
  week: /^\d+-W\d\d$/,
  day: /^\d+-\d\d-\d\d$/,
  hour: /^\d+-\d\d-\d\dT\d\d$/,
  minute: /^\d+-\d\d-\d\dT\d\d:\d\d$/,
};

/** For another file that has whole times where the main input has time buckets. `key` is in the main input's form. */
export function noteUnlikeLabels(name: string, key: unknown, main: KeySchema, { fields, onNote }: Settings): void {
  for (const [i, field] of fields.entries()) {
    const unit = main.fields[i] === field ? undefined : bucketOf(field)?.unit;
    const value = `${Object(key)[main.noHeader ? i : (main.fields[i] as string)]}`;
    if (unit === undefined || value === "" || LABELS[unit].test(value)) continue;
    onNote?.(
      `${name} has ${quote(value)}, which is no ${unit}'s label; for a column of times, give --other-by ${unit}:COLUMN`,
    );
  }
}
