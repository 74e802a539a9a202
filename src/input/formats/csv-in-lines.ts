// Noticing that text which is read as lines is CSV with a row of several lines, which `unique` would tear apart.

import { LF } from "../../../assembly/scan/ascii.js";
import type { Text } from "../text/text.js";
import { declaredDelimiter } from "./csv-dialect.js";
import { DELIMITERS } from "./csv-rows.js";

/** The first lines show how wide a row is, whatever title stands above the header. */
const SAMPLE_LINES = 40;
/** A width counts if the first line has it, or this many of the sample do. */
const MIN_ALIKE = 3;
/** Text that has had this many lines with an odd quote, and no such row among them, is taken not to be CSV. */
const MAX_MISSES = 100;
/** A cell that is still open after this many lines counts as a miss. */
const MAX_ROW_LINES = 1000;
/** R's write.table puts a space between quoted names, unless it is told otherwise. */
const SPACED_NAMES = /^"[^"]*"(?: "[^"]*")*\s*$/;

/** A row of several lines: where its last line starts, and the place of its first. */
interface Found {
  readonly address: number;
  readonly place: string;
}

/** What one line adds to a row. */
interface Part {
  /** Without those that a space follows, as in prose. */
  readonly delimiters: number;
  /** Whether it ends inside a quoted cell. */
  readonly isOpen: boolean;
}

export class CsvInLines {
  readonly #readings: readonly Reading[];

  /** Returns `undefined` if the first line is JSON. */
  static after(text: Text, firstLine: string): CsvInLines | undefined {
    if (firstLine.startsWith("{")) return undefined;
    const declared = declaredDelimiter(firstLine);
    if (declared !== undefined) return new CsvInLines(text, [declared]);
    return new CsvInLines(text, SPACED_NAMES.test(firstLine) ? [...DELIMITERS, " "] : DELIMITERS);
  }

  private constructor(text: Text, delimiters: readonly string[]) {
    this.#readings = delimiters.map((delimiter) => new Reading(text, delimiter));
  }

  /** Whether the first lines have been judged, and no row is open. */
  get isSettled(): boolean {
    return this.#readings.every((reading) => reading.isSettled);
  }

  /** Absent once it has stopped looking. */
  get misses(): number | undefined {
    const looking = this.#readings.filter((reading) => reading.isLooking);
    return looking.length === 0 ? undefined : this.#readings.reduce((sum, { misses }) => sum + misses, 0);
  }

  /** Takes the next whole lines, and returns the first row of several lines that ends among them. */
  find(from: number, to: number): Found | undefined {
    let first: Found | undefined;
    for (const reading of this.#readings) first = reading.find(from, first?.address ?? to) ?? first;
    return first;
  }
}

/** The lines as CSV with one delimiter. */
class Reading {
  readonly #text: Text;
  readonly #decoder: InstanceType<typeof TextDecoder> = new TextDecoder();
  readonly #delimiter: string;
  /** For each line of the sample, how many delimiters it has. */
  readonly #sample: number[] = [];
  /** The numbers of delimiters that a row may have, once the sample is complete. */
  #widths: ReadonlySet<number> | undefined = undefined;
  #open: { readonly place: string; delimiters: number; lines: number } | undefined = undefined;
  misses: number = 0;

  constructor(text: Text, delimiter: string) {
    this.#text = text;
    this.#delimiter = delimiter;
  }

  find(from: number, to: number): Found | undefined {
    const { scanner } = this.#text;
    const { bytes } = scanner;
    for (let start = from, end = from; start < to && this.isLooking; start = end + 1) {
      if (this.#open === undefined && this.#widths !== undefined) {
        end = scanner.firstOpenLineEnd(start, to);
        if (end === to) break;
        start += bytes.subarray(start, end).lastIndexOf(LF) + 1;
      } else {
        const length = bytes.subarray(start, to).indexOf(LF);
        end = length < 0 ? to : start + length;
      }
      const place = this.#addLine(start, end);
      if (place !== undefined) return { address: start, place };
    }
    return undefined;
  }

  get isSettled(): boolean {
    return !this.isLooking || (this.#widths !== undefined && this.#open === undefined);
  }

  get isLooking(): boolean {
    return this.#widths?.size !== 0 && this.misses < MAX_MISSES;
  }

  #addLine(start: number, end: number): string | undefined {
    // A line need not be UTF-8.
    const line = this.#decoder.decode(this.#text.scanner.bytes.subarray(start, end));
    const part = partOf(this.#open === undefined ? line : `"${line}`, this.#delimiter);
    if (part?.isOpen) this.#open ??= { place: this.#text.place(start), delimiters: 0, lines: 0 };
    const row = this.#open;
    if (row !== undefined && part !== undefined) {
      row.delimiters += part.delimiters;
      if (part.isOpen && ++row.lines < MAX_ROW_LINES) return undefined;
      const fits = this.#widths?.has(row.delimiters) ?? row.delimiters > 0;
      if (!part.isOpen && fits) return row.place;
    }
    this.#open = undefined;
    if (this.#widths !== undefined) this.misses++;
    else this.#addToSample(part?.delimiters ?? 0);
    return undefined;
  }

  #addToSample(delimiters: number): void {
    const sample = this.#sample;
    if (sample.push(delimiters) < SAMPLE_LINES) return;
    const isCommon = (count: number): boolean => sample.filter((other) => other === count).length >= MIN_ALIKE;
    this.#widths = new Set(sample.filter((count, i) => count > 0 && (i === 0 || isCommon(count))));
  }
}

/** Returns `undefined` if text follows a closing quote. */
function partOf(line: string, delimiter: string): Part | undefined {
  for (let at = 0, delimiters = 0; ; ) {
    const isQuoted = line[at] === '"';
    while (line[at] === '"') {
      at = line.indexOf('"', at + 1) + 1;
      if (at === 0) return { delimiters, isOpen: true };
    }
    const next = line.indexOf(delimiter, at);
    if (isQuoted && line.slice(at, next < 0 ? undefined : next).trim() !== "") return undefined;
    if (next < 0) return { delimiters, isOpen: false };
    at = next + 1;
    if (line[at] !== " ") delimiters++;
  }
}
