// Finding columns in a header.

import type { Layout } from "../../keys/shapes.js";
import { foldCase } from "../fold.js";
import { InputError } from "../input.js";
import { type Bucket, bucketOf, positionOf } from "../settings.js";
import type { Text } from "../text/text.js";
import { list, listAdvice, quote, suggestion } from "../wording.js";

/** What names have in common when they differ only in case, in composition or by the space around them. */
export function looseName(name: string): string {
  return foldCase(name.trim()).normalize();
}

/** The names, with a number after each that an earlier one has taken: a, b, a_2. */
export function distinctNames(names: readonly string[]): string[] {
  const taken = new Set(names);
  const repeats = new Map<string, number>();
  return names.map((name) => {
    let number = (repeats.get(name) ?? 0) + 1;
    while (number > 1 && taken.has(`${name}_${number}`)) number++;
    repeats.set(name, number);
    const distinct = number === 1 ? name : `${name}_${number}`;
    taken.add(distinct);
    return distinct;
  });
}

/** A field of the key. */
export interface KeyColumn {
  readonly name: string;
  readonly index: number;
  readonly bucket?: Bucket | undefined;
}

/** Gives each bucket a name such as day_date, which no other field has. */
export function nameBuckets(columns: readonly KeyColumn[]): KeyColumn[] {
  const plain = columns.filter(({ bucket }) => bucket === undefined).map(({ name }) => name);
  const wanted = columns.flatMap(({ bucket }) => (bucket ? [`${bucket.unit}_${bucket.column}`] : []));
  const names = distinctNames([...plain, ...wanted]).slice(plain.length);
  return columns.map((column) => (column.bucket ? { ...column, name: names.shift() as string } : column));
}

/** In the order of a key's bytes. */
export function inOrderOf({ sorted }: Layout, columns: readonly KeyColumn[]): KeyColumn[] {
  const byName = new Map(columns.map((column) => [column.name, column]));
  return sorted.map((name) => byName.get(name) as KeyColumn);
}

export class Header {
  /** Trimmed and distinct. */
  readonly names: readonly string[];
  readonly #cells: readonly string[];
  readonly #indexes: ReadonlyMap<string, number>;
  readonly #text: Text;
  readonly #place: string;

  constructor(text: Text, place: string, cells: readonly string[]) {
    this.#cells = cells;
    this.names = distinctNames(cells.map((cell) => cell.trim()));
    this.#indexes = new Map(this.names.map((name, index) => [name, index]));
    this.#text = text;
    this.#place = place;
  }

  /** The index of a column that the user chose, and the name that keys give it. A name wins over a number. */
  choose(field: string | number): [index: number, name: string] {
    const matches = typeof field === "string" ? this.#matches(field) : [];
    if (matches.length > 1) {
      const numbers = matches.map((index) => index + 1).join(" and ");
      throw this.error(`columns ${numbers} are each named ${quote(`${field}`)}; choose one by its number`);
    }
    if (matches[0] !== undefined) return [matches[0], `${field}`];
    const index = positionOf(field) ?? this.names.length;
    const name = this.names[index];
    if (name !== undefined) return [index, name];
    const isColumn = (part: string): boolean =>
      this.#matches(part).length > 0 || (positionOf(part) ?? Infinity) < this.names.length;
    const hint = listAdvice(`${field}`, isColumn) ?? suggestion(`${field}`, this.names);
    throw this.error(`there is no column ${quote(`${field}`)}${hint} (columns: ${list(this.names)})`);
  }

  /** The columns of a key. With no `fields`, it has them all. */
  chooseKey(fields: readonly (string | number)[]): KeyColumn[] {
    if (fields.length === 0) return this.names.map((name, index) => ({ name, index }));
    const [names, indexes] = [new Set<string>(), new Set<number>()];
    const columns = fields.map((field): KeyColumn => {
      const bucket = bucketOf(field) && this.#matches(`${field}`).length === 0 ? bucketOf(field) : undefined;
      const [index, name] = this.choose(bucket?.column ?? field);
      if (bucket !== undefined) return { name, index, bucket: { ...bucket, column: name } };
      if (names.has(name) || indexes.has(index)) throw this.error(`column ${quote(name)} is chosen twice`);
      names.add(name);
      indexes.add(index);
      return { name, index };
    });
    return nameBuckets(columns);
  }

  /** Of one of `names`. */
  indexOf(name: string): number | undefined {
    return this.#indexes.get(name);
  }

  /** Where the column is that `first` has at `index`. */
  counterpart(first: Header, index: number): number {
    const name = first.names[index] as string;
    return this.indexOf(name) ?? this.choose(name)[0];
  }

  /** For each column of `first`, its index here. Throws unless the two have the same columns. */
  orderOf(first: Header): number[] {
    const exact = this.names.every((name) => first.#indexes.has(name));
    const comparable = ({ names }: Header): readonly string[] => (exact ? names : distinctNames(names.map(looseName)));
    const indexOf = new Map(comparable(this).map((name, index) => [name, index]));
    const order = comparable(first).map((name) => indexOf.get(name) ?? -1);
    if (order.length === this.names.length && !order.includes(-1)) return order;
    throw this.error(
      `the columns (${list(this.names)}) differ from those of ${first.#text.name} (${list(first.names)})`,
    );
  }

  error(problem: string): InputError {
    return new InputError(`${this.#place}: ${problem}`);
  }

  /** The columns that fit best: an exact match beats a loose one. */
  #matches(name: string): number[] {
    for (const simplify of [String, (text: string) => text.trim(), looseName]) {
      const wanted = simplify(name);
      const matches = this.#cells.flatMap((cell, index) => (simplify(cell) === wanted ? [index] : []));
      if (matches.length > 0) return matches;
    }
    // As in "id_2", for the second of two columns that are named "id".
    return this.names.flatMap((own, index) => (looseName(own) === looseName(name) ? [index] : []));
  }
}
