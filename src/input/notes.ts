import type { Settings } from "./settings.js";
import type { Text } from "./text/text.js";
import type { ColumnReader } from "./values/cells.js";
import { amount, quote } from "./wording.js";

/** What a run may have to say once, however many inputs and records give it reason. */
export type Cause =
  | "strayQuote"
  | "spacedQuote"
  | "longRow"
  | "repeatedHeader"
  | "innerBom"
  | "midLineBom"
  | "utf16Bom"
  | "spaces"
  | "paddedRow"
  | "dataAsHeader"
  | "lossyNumber"
  | "decimalPoint"
  | "csvAsLines"
  | "jsonAsLines";

/** The notes that readers give while they scan. They come out in the order of the text, however it was cut. */
export class Notes {
  readonly given: Set<Cause> = new Set();
  /** The place of the first record that lacked its key. */
  firstKeyless: string | undefined = undefined;
  /** The lines of JSON Lines that have been skipped as broken, and the place of the first. */
  brokenLines: number = 0;
  firstBroken: string | undefined = undefined;
  /** The columns that are read as values, with what has become known of each. */
  readonly columns: Map<string, ColumnReader> = new Map();
  readonly #onNote: Settings["onNote"];
  readonly #announced: Set<string> = new Set();
  #waiting: [address: number, note: string][] = [];

  constructor({ onNote }: Settings) {
    this.#onNote = onNote;
  }

  column(id: string, open: () => ColumnReader): ColumnReader {
    if (!this.columns.has(id)) this.columns.set(id, open());
    return this.columns.get(id) as ColumnReader;
  }

  /** False if nobody listens or the note has been given, so that looking for its cause would be wasted. */
  wants(cause: Cause): boolean {
    return this.#onNote !== undefined && !this.given.has(cause);
  }

  /** `address` is where in the current batch the cause became certain. */
  addOnce(cause: Cause, address: number, note: string): void {
    if (!this.wants(cause)) return;
    this.given.add(cause);
    this.#waiting.push([address, note]);
  }

  /** Says at once how an input is read, unless the same has been said of an earlier one. */
  announce(text: Text, address: number, note: string): void {
    if (this.#announced.has(note)) return;
    this.#announced.add(note);
    text.note(address, note);
  }

  /** Says how many cells of each column had no value. To `distinct`, "NA" is one, so its count may be lower. */
  noteGaps(): void {
    const columns = [...this.columns.values()].filter(({ gaps }) => gaps > 0);
    const notes = columns.map(({ name, gaps }) => {
      const isLower = columns.some((other) => other.name === name && other.gaps > gaps);
      return `${quote(name)} has no value${isLower ? " for distinct" : ""} in ${amount(gaps, "record")}`;
    });
    for (const note of new Set(notes)) this.#onNote?.(note);
  }

  /** Follows each batch. Nothing is said of what lies `beyond` an error. */
  flush(beyond: number = Infinity): void {
    if (this.#waiting.length === 0) return;
    const waiting = this.#waiting.sort(([a], [b]) => a - b);
    this.#waiting = [];
    for (const [address, note] of waiting) if (address <= beyond) this.#onNote?.(note);
  }
}
