// The values that outputs take of items, a block at a time and column by column. Numbers then need no boxes, and each
// output has a tight loop of its own.

import { COMPILE_AFTER_USES } from "../engine/tuning.js";
import { compile, MAX_COMPILED_FIELDS } from "../keys/compile.js";
import { hasField } from "../keys/selection.js";
import { optionalField } from "./blank-keys.js";
import type { Call } from "./outputs.js";
import { COLUMN, READER, Rows } from "./rows.js";

export const BLOCK_ITEMS = 1024;

/** The index of a value's item is `first` plus its offset. */
interface Places {
  first: number;
  readonly offsets: Float64Array;
}

/** One output's values. Where `numbers` has NaN, the value is in `others`. */
export class ValueBlock {
  readonly numbers: Float64Array = new Float64Array(BLOCK_ITEMS);
  readonly others: unknown[] = [];
  /** What waits in `others` in the place of an object, which may have changed by the end of the block. */
  standIn: ((object: object, at: number) => unknown) | undefined = undefined;
  /** For messages: what takes the values, and each one's item. */
  readonly #taker: string;
  readonly #places: Places;
  readonly #source: Call["source"];
  #isFound: boolean;

  constructor(taker: string, source: Call["source"], places: Places) {
    this.#taker = taker;
    this.#source = source;
    this.#places = places;
    this.#isFound = typeof source === "function";
  }

  setOther(at: number, value: unknown, item: unknown): void {
    this.numbers[at] = Number.NaN;
    this.others[at] = this.standIn && Object(value) === value ? this.standIn(value as object, at) : value;
    if (value === undefined) this.lookAt(item);
    else this.#isFound = true;
  }

  /** An item that gives no value may yet show that the field is no misspelling. */
  lookAt(item: unknown): void {
    this.#isFound ||= hasPath(item, this.#source as string);
  }

  /** Follows a block of so many values. */
  endBlock(length: number): void {
    this.#isFound ||= this.numbers.subarray(0, length).some((number) => !Number.isNaN(number));
  }

  /** Follows the last block, if there were items. */
  checkFound(): void {
    if (!this.#isFound)
      throw new TypeError(`${this.#taker} names the field ${JSON.stringify(this.#source)}, which no item has`);
  }

  /** "aggregate: the output "miles" cannot take the item at index 3: ...". */
  explain(at: number, problem: string): string {
    return `${this.#taker} cannot take the item at index ${this.#places.first + (this.#places.offsets[at] as number)}: ${problem}`;
  }
}

function hasPath(item: unknown, path: string): boolean {
  const dot = path.lastIndexOf(".");
  return hasField(item, path) || (dot >= 0 && hasField(optionalField(path.slice(0, dot))(item), path.slice(dot + 1)));
}

/** Reads the items from `from` up to `to`, into the blocks from `at` on. With no array, items are their positions. */
type Gather = (items: ArrayLike<unknown> | undefined, from: number, to: number, at: number) => void;
type Read = (item: unknown) => unknown;

export class Gatherer {
  readonly blocks: readonly ValueBlock[];
  /** For each value in a block, the index of its item, unless `eachBlock` reads them. */
  readonly indexes: Float64Array = new Float64Array(BLOCK_ITEMS).map((_, at) => at);
  readonly #places: Places = { first: 0, offsets: this.indexes };
  /** A string is a plain property. */
  readonly #reads: readonly (Read | string)[];
  readonly #readers: readonly Read[];
  #compiled: Gather | undefined = undefined;
  #uses: number = 0;

  /** With `rows`, it takes their positions. */
  constructor(takers: readonly (readonly [taker: string, source: Call["source"]])[], rows?: unknown) {
    this.blocks = takers.map(([taker, source]) => new ValueBlock(taker, source, this.#places));
    this.#reads = takers.map(([, source]) => {
      const read = typeof source === "string" ? optionalField(source) : (item: unknown) => source(item);
      if (!(rows instanceof Rows))
        return typeof source === "string" && !source.includes(".") && !(source in {}) ? source : read;
      const [column, rowAt] = [typeof source === "string" ? rows[COLUMN](source) : undefined, rows[READER]()];
      const readRow = (row: unknown): unknown =>
        read(row) ?? (typeof source === "string" && hasPath(row, source) ? null : undefined);
      return column
        ? (position) => column[position as number] ?? null
        : (position) => readRow(rowAt(position as number));
    });
    this.#readers = this.#reads.map((read) => (typeof read === "string" ? optionalField(read) : read));
  }

  gather(items: ArrayLike<unknown> | undefined, from: number, to: number, at: number): void {
    if (this.#uses < COMPILE_AFTER_USES && this.#uses + to - from >= COMPILE_AFTER_USES)
      this.#compiled = this.#compile();
    this.#uses += to - from;
    if (this.#compiled === undefined) this.#gatherSlowly(items, from, to, at);
    else this.#compiled(items, from, to, at);
  }

  #gatherSlowly(items: ArrayLike<unknown> | undefined, from: number, to: number, at: number): void {
    for (let index = from; index < to; index++) {
      const item = items === undefined ? index : items[index];
      for (const [i, block] of this.blocks.entries()) {
        const value = this.#readers[i]?.(item);
        if (typeof value === "number" && !Number.isNaN(value)) block.numbers[at + index - from] = value;
        else block.setOther(at + index - from, value, item);
      }
    }
  }

  /** Reads an array, or rows, block by block. `take` gets where each starts, and its length. */
  eachBlock(items: ArrayLike<unknown>, length: number, take: (from: number, length: number) => void): void {
    for (let from = 0; from < length; from += BLOCK_ITEMS) {
      const to = Math.min(from + BLOCK_ITEMS, length);
      this.#places.first = from;
      this.gather(items instanceof Rows ? undefined : items, from, to, 0);
      for (const block of this.blocks) block.endBlock(to - from);
      take(from, to - from);
    }
    if (length > 0) for (const block of this.blocks) block.checkFound();
  }

  /** Each read then sees one name, and becomes a plain load. */
  #compile(): Gather | undefined {
    if (this.blocks.length > MAX_COMPILED_FIELDS) return undefined;
    const each = (line: (i: number) => string): string => this.blocks.map((_, i) => line(i)).join("");
    return compile(
      { blocks: this.blocks, reads: this.#reads },
      `${each((i) => `const block${i} = blocks[${i}], numbers${i} = block${i}.numbers, read${i} = reads[${i}];`)}
      return function gather(items, from, to, at) {
        for (let index = from; index < to; index++, at++) {
          const item = items === undefined ? index : items[index];
          ${each(
            (i) => `const v${i} = ${typeof this.#reads[i] === "string" ? `item?.[read${i}]` : `read${i}(item)`};
              if (typeof v${i} === "number" && v${i} === v${i}) numbers${i}[at] = v${i};
              else block${i}.setOther(at, v${i}, item);`,
          )}
        }
      };`,
    );
  }
}
