// The orders in which groups come out. Ties are always in the order first seen.

import { rank } from "../collections/ranking.js";
import type { Chunk } from "../input/chunk.js";
import { type Cell, cellAt, cellsOf, compareCells } from "../input/values/cells.js";
import { compareDecimals, isPlainNumber, parseDecimal } from "../input/values/decimal.js";
import type { Store } from "../store/store.js";
import type { Ranking } from "./runs.js";

export interface Order<Rank = unknown> extends Ranking<Rank> {
  /** A quicker way for the groups in memory, which gives their entries. Those past `limit` need not be there. */
  sort?(groups: Store, limit: number): Uint32Array;
}

/** The most that `sort` takes for each group. */
export const SORT_BYTES = 12;

export function firstSeen(groups: Store, limit: number = Infinity): Uint32Array {
  const cursor = groups.cursor();
  const entries = new Uint32Array(Math.min(groups.size, limit));
  for (let group = 0; group < entries.length; group++) entries[group] = cursor.next();
  return entries;
}

export const FIRST_SEEN: Order<number> = { sort: firstSeen, rankOf: () => 0, compare: () => 0 };

export const MOST_COMMON: Order<number> = {
  sort: rank,
  rankOf: ({ keys }, row) => keys.amounts[row] as number,
  compare: (a, b) => b - a,
};

/** Descending, and those with no value last. */
export function byResult(column: number): Order<Cell> {
  return { rankOf: (chunk, row) => cellAt(cellsOf(chunk, column), row), compare: (a, b) => compareCells(b, a) };
}

/** A field of a key. Its number is NaN unless it is a plain one. */
type Field = readonly [number: number, text: string];

/** Ascending, field by field: numbers by their values, and then text by code point. */
export function byKey(fieldsOf: (chunk: Chunk, row: number) => readonly string[]): Order<readonly Field[]> {
  return {
    rankOf: (chunk, row) =>
      fieldsOf(chunk, row).map((text) =>
        isPlainNumber(text) ? [Number(text), text] : [Number.NaN, inCodePointOrder(text)],
      ),
    compare(a, b) {
      for (let i = 0; i < a.length && i < b.length; i++) {
        const order = compareFields(a[i] as Field, b[i] as Field);
        if (order !== 0) return order;
      }
      return a.length - b.length;
    },
  };
}

const HIGH_UNIT = /[\ud800-\uffff]/;

/** JavaScript compares code units, in which a surrogate pair comes before U+E000 to U+FFFF. */
function inCodePointOrder(text: string): string {
  if (!HIGH_UNIT.test(text)) return text;
  return text.replace(/[\ud800-\uffff]/g, (unit) =>
    String.fromCharCode(unit.charCodeAt(0) + (unit < "\ue000" ? 0x2000 : -0x800)),
  );
}

function compareFields(a: Field, b: Field): number {
  if (a[1] === b[1]) return 0;
  if (Number.isNaN(a[0]) !== Number.isNaN(b[0])) return Number.isNaN(a[0]) ? 1 : -1;
  if (Number.isNaN(a[0])) return a[1] < b[1] ? -1 : 1;
  if (a[0] !== b[0]) return a[0] < b[0] ? -1 : 1;
  const [x, y] = [parseDecimal(a[1]), parseDecimal(b[1])];
  // Numbers of over 400 digits are told apart only as far as a double does.
  return x && y ? compareDecimals(x, y) : Number(x === undefined) - Number(y === undefined);
}
