// CSV rows as strings, for the few that JavaScript has to look at.

import { QUOTE } from "../../../assembly/scan/ascii.js";
import type { Scanner } from "../../engine/scanner.js";
import { readWtf8 } from "../../keys/text.js";

/** Those that are detected, in order of preference. */
export const DELIMITERS: readonly string[] = [",", "\t", ";", "|"];

/** What a file is like is judged by this many of its first rows. */
export const SAMPLE_ROWS = 20;

/** A bare cell that its writer may have meant as a quoted one. */
export const SPACED_QUOTE: RegExp = /^[ \t]+"/;

export interface Row {
  readonly start: number;
  /** After its line end. */
  readonly end: number;
  /** Unquoted. */
  readonly cells: readonly string[];
}

/** Returns `undefined` if the row is broken or not yet whole. The scanner's status then says which. */
export function rowAt(scanner: Scanner, start: number, delimiter: string): Row | undefined {
  const end = scanner.splitRow(start, delimiter);
  if (end === 0) return undefined;
  return { start, end, cells: Array.from({ length: scanner.cellCount }, (_, i) => cellText(scanner, i, delimiter)) };
}

function cellText(scanner: Scanner, index: number, delimiter: string): string {
  const cell = scanner.cell(index);
  const isQuoted = scanner.isQuoted(index);
  const text = isQuoted ? readWtf8(cell, 1, cell.lastIndexOf(QUOTE)) : readWtf8(cell, 0, cell.length);
  if (!scanner.hasEscapes) return isQuoted ? text.replaceAll('""', '"') : text;
  return text.replace(isQuoted ? /""|\\./gs : /\\./gs, (pair) =>
    isEscapable(pair[1], delimiter) ? pair.slice(1) : pair,
  );
}

/** Whether a backslash before this character is an escape, where any is. */
export function isEscapable(character: string | undefined, delimiter: string): boolean {
  return `"\\\r\n${delimiter === "spaces" ? " \t" : delimiter}`.includes(character ?? "\n");
}

export function spellCell(cell: string, delimiter: string): string {
  return cell.includes(delimiter) || /["\r\n]/.test(cell) ? quoteCell(cell) : cell;
}

export function quoteCell(cell: string): string {
  return `"${cell.replaceAll('"', '""')}"`;
}

/** The number of cells up to the last that holds something. */
export function extentOf(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => cell.trim() !== "") + 1;
}
