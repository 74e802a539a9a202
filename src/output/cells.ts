// Keys as text: as JSON, and as the cells of a row.

import { KeyFields } from "../input/key-fields.js";
import { layoutOfSchema } from "../input/schema.js";
import type { KeySchema } from "../snapshot/header.js";
import { escapeBytes } from "./display.js";
import type { Groups } from "./groups.js";

/** JSON.stringify refuses a bigint, and turns a number too large for a double into null. */
export function toJson(value: unknown): string {
  if (typeof value === "bigint") return String(value);
  if (typeof value === "number") return numberToJson(value);
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (Array.isArray(value) || value instanceof Uint8Array) return `[${Array.from<unknown, string>(value, toJson)}]`;
  return `{${Object.entries(value).map(([name, field]) => `${JSON.stringify(name)}:${toJson(field)}`)}}`;
}

function numberToJson(value: number): string {
  if (!Number.isFinite(value)) return value > 0 ? "1e999" : "-1e999";
  // Spelled out in digits, it would be read back as an exact integer.
  return Math.abs(value) > 2 ** 53 ? value.toExponential() : String(value);
}

function toCell(value: unknown): string {
  if (typeof value === "string") return value;
  return value instanceof Uint8Array ? escapeBytes(value) : toJson(value);
}

/** How the groups' keys spread over columns. */
export interface Columns {
  readonly names: readonly string[];
  /** Gives one cell for each name. */
  cellsOf(key: unknown): string[];
}

export function columnsOf(groups: Groups): Columns {
  return keyColumns(groups.schema, () => widestRow(groups));
}

/** `widest` is asked only for whole rows without a header. */
export function keyColumns(schema: KeySchema, widest: () => number): Columns {
  const { format, fields } = schema;
  const names = layoutOfSchema(schema)?.names;
  if (names !== undefined) {
    return { names, cellsOf: (key) => names.map((name) => toCell((key as Record<string, unknown>)[name])) };
  }
  if (format === "json") return { names: ["record"], cellsOf: (key) => [toJson(key)] };
  if (format === "lines") return { names: ["line"], cellsOf: (key) => [toCell(key)] };

  const width = fields.length > 0 ? fields.length : widest();
  const numbers = fields.length > 0 ? fields.map(String) : Array.from({ length: width }, (_, i) => String(i + 1));
  return { names: numbers, cellsOf: (key) => numbers.map((_, i) => (key as string[])[i] ?? "") };
}

/** Of CSV without a header, whose keys are arrays of strings. */
function widestRow(groups: Groups): number {
  const fields = new KeyFields();
  let width = 0;
  for (const { keys: batch } of groups.chunks) {
    for (let position = 0; position < batch.count; position++) {
      fields.split(batch, position);
      width = Math.max(width, fields.count);
    }
  }
  return width;
}
