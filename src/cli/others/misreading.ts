// Signs that another file is misread: a key that failed to match is its header, or is a field of one of its lines.

import { DELIMITERS } from "../../input/formats/csv-rows.js";
import type { Reader } from "../../input/formats/reader.js";
import { positionOf } from "../../input/settings.js";
import { quote } from "../../input/wording.js";

const SPACES = /[ \t]+/;

/** The text of a key of one field. */
function onlyText(key: unknown): string | undefined {
  const [text, ...more] = typeof key === "object" && key !== null ? Object.values(key) : [key];
  return typeof text === "string" && more.length === 0 ? text : undefined;
}

/** It is given the first keys of both sides. */
export class Misreading {
  #reader: Reader | undefined = undefined;
  readonly #values: string[] = [];
  readonly #mainTexts: string[] = [];
  readonly #missed: Set<string> = new Set();

  addOther(key: unknown, reader: Reader): void {
    this.#reader = reader;
    this.#values.push(onlyText(key) ?? "");
  }

  addMain(key: unknown, mayHaveMissed: boolean): void {
    const text = onlyText(key);
    if (!text) return;
    this.#mainTexts.push(text);
    if (mayHaveMissed) this.#missed.add(text);
  }

  get note(): string | undefined {
    const reader = this.#reader;
    if (reader === undefined || reader.family === "JSON" || reader.notes.given.has("dataAsHeader")) return undefined;
    return this.#headerNote(reader) ?? this.#fieldNote(reader);
  }

  #headerNote({ header, text: { name, settings } }: Reader): string | undefined {
    const cell = header?.names[positionOf(settings.fields[0] ?? "") ?? -1];
    if (cell === undefined || !this.#missed.has(cell) || this.#values.includes(cell)) return undefined;
    return `${quote(cell)} is read as the header of ${name}, but is a key of the input; if it is data, give ${settings.spell("noHeader")}`;
  }

  #fieldNote({ header, text: { name, settings } }: Reader): string | undefined {
    if (settings.format === "lines" || (header?.names.length ?? 1) > 1) return undefined;
    const values = this.#values.filter((value) => value !== "");
    for (const delimiter of [...DELIMITERS, SPACES]) {
      const hasFields = (text: string): boolean => text.trim().split(delimiter).length > 1;
      if (!values.every(hasFields) || this.#mainTexts.some(hasFields)) continue;
      const line = values.find((value) => value.split(delimiter).some((field) => this.#missed.has(field)));
      if (line === undefined) continue;
      const advice = delimiter === SPACES ? "cut out the key's column first" : "give --other-by";
      return `${name} is read as whole values, such as ${quote(line)}, and a key matches only a part of that; if it has columns, ${advice}`;
    }
    return undefined;
  }
}
