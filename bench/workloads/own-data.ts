// The comparison on a JSON Lines file of the user's.

import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";
import { countByFields, hashText, type KeyForms, libraries, otherNativeMaps, templateMap } from "../counting.js";
import { type Group, workload } from "../workload.js";

type Row = Record<string, unknown>;

/** So that the warm-up reads only the start of a large file. */
const ROWS_AT_FULL_SCALE = 2_000_000;

async function readRows(path: string, fields: string[], scale: number): Promise<Row[]> {
  const rows: Row[] = [];
  let lineNumber = 0;
  for await (const line of createInterface({ input: createReadStream(path), crlfDelay: Number.POSITIVE_INFINITY })) {
    lineNumber++;
    if (line.trim() !== "") rows.push(parseRow(line.trim(), fields, `${path}:${lineNumber}`));
    if (scale < 1 && rows.length >= ROWS_AT_FULL_SCALE * scale) break;
  }
  if (rows.length === 0) throw new Error(`${path} holds no records`);
  return rows;
}

function parseRow(line: string, fields: string[], place: string): Row {
  let row: Row;
  try {
    row = Object(JSON.parse(line));
  } catch (error) {
    throw new Error(`${place} is not JSON; --data takes JSON Lines in UTF-8 (${(error as Error).message})`);
  }
  const missing = fields.find((name) => !Object.hasOwn(row, name));
  if (missing === undefined) return row;
  throw new Error(`${place} has no field ${JSON.stringify(missing)} (fields: ${JSON.stringify(Object.keys(row))})`);
}

/** A loop over the names would slow the rivals, so their keys are generated. The names stay data. */
function formsFor(fields: string[]): KeyForms<Row> {
  const each = (text: (i: number) => string, separator: string): string =>
    fields.map((_, i) => text(i)).join(separator);
  const generate = <Made>(body: string): Made =>
    new Function("names", `const [${each((i) => `name${i}`, ",")}] = names; return ${body};`)(fields);
  const template = generate<(row: Row) => string>(`(row) => \`${each((i) => `\${row[name${i}]}`, "|")}\``);
  return {
    fields,
    template,
    list: generate(`(row) => [${each((i) => `row[name${i}]`, ",")}]`),
    hash: (row) => hashText(1, template(row)),
    same: generate(`(a, b) => ${each((i) => `a[name${i}] === b[name${i}]`, " && ")}`),
  };
}

export function ownData(path: string, fields: string[]): Group {
  const forms = formsFor(fields);
  const own = workload({
    id: "own-data",
    title: `${path} by ${fields.join(", ")}`,
    data: (scale) => readRows(path, fields, scale),
    contenders: [templateMap(forms), countByFields(forms), ...otherNativeMaps(forms), ...libraries(forms)],
  });
  return { id: "own-data", workloads: [own] };
}
