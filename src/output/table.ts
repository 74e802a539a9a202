// Laying out a table. On a terminal, long cells are cut so that no row wraps.

import { escapeControls, fit, type Screen, widthOf } from "./display.js";

export const GAP = "  ";
const NARROWEST_COLUMN = 4;
const PIECE_LENGTH = 64 * 1024;
/** No terminal is this wide, so a longer cell need not be measured. */
const MAX_CELL_LENGTH = 2000;

/** Columns of text. All the rows are measured, then the columns are narrowed, and then each row is laid out. */
export class TextColumns {
  #widths: number[] = [];
  readonly #limit: number;

  constructor(names: readonly string[], screen: Screen) {
    this.#limit = screen.columns === Infinity ? Infinity : MAX_CELL_LENGTH;
    this.measure(names);
  }

  /** With a gap after each column. */
  get width(): number {
    return this.#widths.reduce((total, width) => total + width + GAP.length, 0);
  }

  measure(cells: readonly string[]): void {
    for (const [i, cell] of cells.entries())
      this.#widths[i] = Math.max(this.#widths[i] ?? 0, widthOf(this.#show(cell)));
  }

  /** Takes from the widest columns until all fit. */
  narrowTo(room: number): void {
    const widths = this.#widths;
    for (let cap = widths.reduce((a, b) => Math.max(a, b), 0); this.width > room && cap > NARROWEST_COLUMN; ) {
      cap = Math.max(NARROWEST_COLUMN, Math.min(cap - 1, room));
      this.#widths = widths.map((width) => Math.min(width, cap));
    }
  }

  layOut(cells: readonly string[]): string[] {
    return cells.map((cell, i) => fit(this.#show(cell), this.#widths[i] as number));
  }

  #show(cell: string): string {
    return escapeControls(cell.slice(0, this.#limit));
  }
}

/** A column of numbers, whose decimal marks stand one above another. Other text stands to the right. */
export class NumberColumn {
  readonly name: string;
  #whole: number = 0;
  #fraction: number = 0;

  constructor(name: string) {
    this.name = escapeControls(name);
  }

  get width(): number {
    return Math.max(widthOf(this.name), this.#whole + this.#fraction);
  }

  measure(text: string, decimals: number): void {
    this.#whole = Math.max(this.#whole, widthOf(text) - decimals);
    this.#fraction = Math.max(this.#fraction, decimals);
  }

  /** `decimals` is how much of the text follows its whole part. */
  layOut(text: string, decimals: number = this.#fraction): string {
    const padded = text + " ".repeat(this.#fraction - decimals);
    return " ".repeat(this.width - widthOf(padded)) + padded;
  }
}

/** Joins lines into pieces that are worth writing. */
export function* inPieces(lines: Iterable<string>): Generator<string> {
  let text = "";
  for (const line of lines) {
    text += `${line}\n`;
    if (text.length < PIECE_LENGTH) continue;
    yield text;
    text = "";
  }
  yield text;
}
