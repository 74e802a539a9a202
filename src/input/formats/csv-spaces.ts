// Noticing a file whose writer put spaces around the values, as in `1, Rome`. They are part of the key.

import type { Text } from "../text/text.js";
import { quote } from "../wording.js";
import { type Row, rowAt, SAMPLE_ROWS, SPACED_QUOTE } from "./csv-rows.js";

/** One value with a space is that value's own matter. It is the file's habit if all have one, or the name has too. */
export class SpacedValues {
  readonly #text: Text;
  readonly #delimiter: string;
  readonly #columns: readonly number[];
  /** The header's cells, by the index of their columns. */
  readonly #names: readonly string[];
  /** For each column, the note on its first value with spaces. */
  readonly #notes: Map<number, string> = new Map();
  readonly #withBareValue: Set<number> = new Set();
  #rows: number = 0;

  /** With no `columns`, it looks at all. */
  constructor(text: Text, delimiter: string, columns: readonly number[], names: readonly string[]) {
    this.#text = text;
    this.#delimiter = delimiter;
    this.#columns = columns;
    this.#names = names;
  }

  /** Looks at the rows of the last scan, until it has seen enough. */
  add(count: number): void {
    const { scanner } = this.#text;
    for (let i = 0; i < count && this.#rows < SAMPLE_ROWS; i++, this.#rows++) {
      const { start, cells } = rowAt(scanner, scanner.starts[i] as number, this.#delimiter) as Row;
      for (const column of this.#columns.length > 0 ? this.#columns : cells.keys()) {
        this.#addValue(start, column, cells[column] ?? "");
      }
    }
  }

  get note(): string | undefined {
    for (const [column, note] of this.#notes) {
      if (!this.#withBareValue.has(column) || isSpaced(this.#names[column] ?? "")) return note;
    }
    return undefined;
  }

  #addValue(address: number, column: number, value: string): void {
    const { scanner, settings } = this.#text;
    // A quote after a space has a note of its own.
    if (value.trim() === "" || (settings.quoting !== "none" && SPACED_QUOTE.test(value))) return;
    if (!isSpaced(value) || scanner.isQuoted(column)) this.#withBareValue.add(column);
    else if (!this.#notes.has(column)) {
      const problem = `the space around values such as ${quote(value)} is part of the key`;
      this.#notes.set(column, `${this.#text.place(address)}: ${problem}; ${settings.spell("trim")} would ignore it`);
    }
  }
}

function isSpaced(cell: string): boolean {
  return cell !== cell.trim();
}
