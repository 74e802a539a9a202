// Noticing the header of a second file that was joined on, when it has other columns or another delimiter.

import type { Scanner } from "../../engine/scanner.js";
import { looseName } from "./csv-columns.js";
import { DELIMITERS, type Row, rowAt, SAMPLE_ROWS } from "./csv-rows.js";

/** After this many rows that had a column's name and were data, the name is taken to be an ordinary value. */
const MAX_MISSES = 100;
/** What numbers, dates, codes and email addresses have, and names seldom do. */
const SIGN_OF_DATA = /[\d@]/;
/** A figure or an email address. */
const NEVER_A_NAME = /^[^\p{L}\d]*\d\P{L}*$|@/u;
/** What stands in a column of such values for one that is missing. */
const MISSING = /^(?:\P{L}*|#?n\/?a|nan|null|nil|none|unknown|missing)$/u;

export class OtherHeaders {
  readonly #scanner: Scanner;
  readonly #delimiter: string;
  /** As `looseName` gives them. */
  readonly #names: readonly string[];
  readonly #isName: (cell: string) => boolean;
  /** The columns that must hold their own names. */
  readonly #columns: readonly number[];
  /** The first rows of data. */
  readonly #sample: (readonly string[])[] = [];
  #misses: number = 0;

  constructor(scanner: Scanner, delimiter: string, header: readonly string[], keyColumns: readonly number[]) {
    this.#scanner = scanner;
    this.#delimiter = delimiter;
    this.#names = header.map(looseName);
    const names = new Set(this.#names);
    this.#isName = (cell) => names.has(cell);
    // A key of every column could only match the same header.
    this.#columns = keyColumns.length === header.length ? [0] : keyColumns;
  }

  /** Absent once it has stopped looking. */
  get misses(): number | undefined {
    return this.#misses < MAX_MISSES ? this.#misses : undefined;
  }

  /** The address of the first such header among the `count` rows of the last scan. */
  find(count: number): number | undefined {
    const scanner = this.#scanner;
    let sampled = 0;
    const sampleBefore = (address: number): void => {
      for (; sampled < count && this.#sample.length < SAMPLE_ROWS; sampled++) {
        const start = scanner.starts[sampled] as number;
        if (start >= address) return;
        this.#sample.push(this.#cellsAt(start));
      }
    };
    for (let i = 0; this.#misses < MAX_MISSES; i++, this.#misses++) {
      const address = scanner.namedRow(i);
      if (address === 0) break;
      sampleBefore(address);
      if (this.#isHeader(this.#cellsAt(address).map(looseName))) return address;
    }
    sampleBefore(Infinity);
    return undefined;
  }

  #cellsAt(address: number): readonly string[] {
    return (rowAt(this.#scanner, address, this.#delimiter) as Row).cells;
  }

  #isHeader(cells: readonly string[]): boolean {
    const names = this.#names;
    if (cells.length === 1) return this.#hasOtherDelimiter(cells[0] as string);
    if (this.#columns.some((column) => cells[column] !== names[column])) return false;
    // A key may well equal its column's name, as "word" does in a list of words. So the other cells have to agree.
    if (cells.some((cell) => NEVER_A_NAME.test(cell) && !this.#isName(cell))) return false;
    const shared = new Set(cells.filter((cell) => cell !== "" && this.#isName(cell)));
    if (shared.size > 1 && 2 * shared.size >= Math.min(cells.length, names.length)) return true;
    return cells.some((cell, column) => !MISSING.test(cell) && !SIGN_OF_DATA.test(cell) && this.#holdsData(column));
  }

  #hasOtherDelimiter(line: string): boolean {
    return DELIMITERS.some((delimiter) => {
      const [first, ...rest] = line.split(delimiter).map(looseName);
      return delimiter !== this.#delimiter && rest.length > 0 && this.#isName(first as string);
    });
  }

  /** Whether no value that the sample has in this column could be a name. */
  #holdsData(column: number): boolean {
    const values = this.#sample.map((cells) => looseName(cells[column] ?? ""));
    const hasSign = (value: string): boolean => SIGN_OF_DATA.test(value);
    return values.some(hasSign) && values.every((value) => hasSign(value) || MISSING.test(value));
  }
}
