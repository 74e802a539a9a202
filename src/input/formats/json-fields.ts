import { type Layout, layoutOf } from "../../keys/shapes.js";
import { InputError } from "../input.js";
import type { Settings } from "../settings.js";
import { list, listAdvice, quote, suggestion } from "../wording.js";
import { fieldOf, pathsIn } from "./json-values.js";

/** The fields of a JSON key, and which of them the records of all inputs have had. */
export class JsonFields {
  /** Has no names if the key is the whole record. */
  readonly layout: Layout;
  readonly seen: Set<string> = new Set();
  /** The first record that lacked a field. */
  example: { readonly place: string; readonly record: unknown } | undefined = undefined;
  readonly #isBare: boolean;

  constructor({ fields, isBare }: Settings) {
    this.layout = layoutOf(fields.map(String));
    this.#isBare = isBare;
  }

  /** Returns `undefined` if the record lacks a field. */
  keyOf(record: unknown): unknown {
    const { sorted } = this.layout;
    if (sorted.length === 0) return record;
    const values = sorted.map((path) => {
      const value = fieldOf(record, path);
      if (value !== undefined) this.seen.add(path);
      return value;
    });
    if (values.includes(undefined)) return undefined;
    return this.#isBare ? values[0] : this.layout.build(values);
  }

  /** A field that no record has is a mistake, and not just sparse data. */
  checkAllSeen(): void {
    const missing = this.layout.names.find((path) => !this.seen.has(path));
    if (missing === undefined || this.example === undefined) return;
    const { place, record } = this.example;
    const paths = pathsIn(record);
    const known = paths.length === 0 ? "" : ` (fields here: ${list(paths)})`;
    const problem = `neither this record nor any other has a field ${quote(missing)}`;
    const hint = listAdvice(missing, (path) => fieldOf(record, path) !== undefined) ?? suggestion(missing, paths);
    throw new InputError(`${place}: ${problem}${hint}${known}`);
  }
}
