// Noticing that a file has no header, so that its first record would be lost. Names in `by` leave no such doubt.

import type { Notes } from "../notes.js";
import { positionOf } from "../settings.js";
import type { Text } from "../text/text.js";
import { type Row, rowAt, SAMPLE_ROWS } from "./csv-rows.js";

const YEAR = "year";
const KINDS: readonly (readonly [RegExp, string])[] = [
  [/^(?:19|20)\d\d$/, YEAR],
  [/^[+-]?[\d.,]*\d$/, "number"],
  [/^[^@\s]+@[^@\s]+\.[^@\s]+$/, "address"],
  [/^[a-z]+:\/\//, "link"],
  [/^[\da-f-]{16,}$/i, "hash"],
  [/^(?:true|false)$/i, "boolean"],
];

/** What cells of one column have in common, such as "9-9-9" for dates. It is empty for words, which may be names. */
function kindOf(cell: string): string {
  const text = cell.trim();
  return KINDS.find(([pattern]) => pattern.test(text))?.[1] ?? (/\d/.test(text) ? text.replace(/\d+/g, "9") : "");
}

export class DataAsHeader {
  readonly #text: Text;
  readonly #notes: Notes;
  readonly #delimiter: string;
  readonly #header: readonly string[];
  readonly #place: string;
  readonly #rows: (readonly string[])[] = [];

  static for(text: Text, notes: Notes, delimiter: string, header: Row): DataAsHeader | undefined {
    const isInDoubt =
      notes.wants("dataAsHeader") && text.settings.fields.every((field) => positionOf(field) !== undefined);
    return isInDoubt ? new DataAsHeader(text, notes, delimiter, header) : undefined;
  }

  private constructor(text: Text, notes: Notes, delimiter: string, { start, cells }: Row) {
    this.#text = text;
    this.#notes = notes;
    this.#delimiter = delimiter;
    this.#header = cells;
    this.#place = text.place(start);
  }

  /** Looks at the rows of the last scan, until it has seen enough. */
  add(count: number): void {
    const { scanner } = this.#text;
    for (let i = 0; i < count && this.#rows.length < SAMPLE_ROWS; i++) {
      this.#rows.push((rowAt(scanner, scanner.starts[i] as number, this.#delimiter) as Row).cells);
    }
  }

  finish(): void {
    if (!this.#looksLikeData()) return;
    const advice = `if it is, give ${this.#text.settings.spell("noHeader")}`;
    this.#notes.addOnce(
      "dataAsHeader",
      0,
      `${this.#place}: this is read as the header, but looks like data; ${advice}`,
    );
  }

  /** Some cell is like those below it, and none is unlike them. */
  #looksLikeData(): boolean {
    const names = this.#header.filter((cell) => cell !== "");
    // Some programs name columns by their numbers.
    if (names.length > 1 && names.every((name, i) => Number(name) === Number(names[0]) + i)) return false;
    const signs = this.#header.map((cell, column) => {
      const below = this.#rows.map((cells) => cells[column] ?? "").filter((value) => value !== "");
      const kind = kindOf(cell);
      const isMostly = (test: (value: string) => boolean): boolean => 2 * below.filter(test).length > below.length;
      if (cell === "") return "none";
      if (this.#rows.length === 0) return kind === "number" || kind === "address" ? "data" : "none";
      if (below.includes(cell) || (kind !== "" && isMostly((value) => kindOf(value) === kind))) return "data";
      const mayName = kind === "" || kind === YEAR || /^\p{L}/u.test(kind);
      return mayName && kind !== "number" && isMostly((value) => /^\P{L}+$|@/u.test(value)) ? "name" : "none";
    });
    return signs.includes("data") && !signs.includes("name");
  }
}
