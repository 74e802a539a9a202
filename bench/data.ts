// Seeded inputs. Records and strings come out of JSON.parse, as a program's do.

export const ITEMS = 2_000_000;
/** Parsing in pieces keeps the text out of the peak memory. */
const PARSED_AT_ONCE = 10_000;

export interface Sale {
  city: string;
  product: string;
  year: number;
}

export const SALE_FIELDS = ["city", "product", "year"] as const;

/** `count` whole numbers drawn uniformly from below `range`. */
export function draw(count: number, range: number, seed: number = 1): Int32Array {
  const drawn = new Int32Array(count);
  for (let i = 0; i < drawn.length; i++)
    drawn[i] = Math.floor(((scramble(scramble(seed) + i) >>> 0) / 2 ** 32) * range);
  return drawn;
}

/** A bijection on 32 bits, so that distinct ids stay distinct but lose their order. */
export function scramble(id: number): number {
  let bits = Math.imul(id ^ (id >>> 16), 0x21f0aaad);
  bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
  return bits ^ (bits >>> 15);
}

/** Parses the JSON text of each id. */
export function parsed<Item>(ids: Int32Array, textOf: (id: number) => string): Item[] {
  const items: Item[] = [];
  for (let from = 0; from < ids.length; from += PARSED_AT_ONCE) {
    items.push(...JSON.parse(`[${Array.from(ids.subarray(from, from + PARSED_AT_ONCE), textOf).join()}]`));
  }
  return items;
}

export function sales(ids: Int32Array): Sale[] {
  return parsed(ids, (id) => {
    const product = Math.floor(id / 1000) % 100;
    return `{"city":"city-${id % 1000}","product":"product-${product}","year":${2000 + Math.floor(id / 100_000)}}`;
  });
}

/** About 24 characters each. */
export function addresses(ids: Int32Array): string[] {
  return parsed(ids, (id) => `"user.${(scramble(id) >>> 0).toString(36)}@example.com"`);
}

export interface Pairs {
  xs: Int32Array;
  ys: Int32Array;
}

/** Points of a square grid with `range` points. */
export function pairs(ids: Int32Array, range: number): Pairs {
  const side = Math.ceil(Math.sqrt(range));
  return { xs: ids.map((id) => id % side), ys: ids.map((id) => id / side) };
}

/** A class with its own equality, which keywise and Immutable.js both call. */
export class Point {
  readonly x: number;
  readonly y: number;

  constructor(x: number, y: number) {
    this.x = x;
    this.y = y;
  }

  equals(other: unknown): boolean {
    return other instanceof Point && this.x === other.x && this.y === other.y;
  }

  hashCode(): number {
    return (Math.imul(this.x, 0x9e3779b1) + this.y) | 0;
  }
}
