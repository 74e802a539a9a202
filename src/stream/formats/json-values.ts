// JSON records as JavaScript values, for the keys that the scanner defers.

import { positionOf } from "../options.js";

/** 2^53 has 16 digits. */
const MAY_HOLD_BIG_INTEGER = /(?:^|[\s:,[-])\d{16}/;
const BIG_INTEGER = /^(-?\d{16,})(?:\.0+)?$/;
const LARGEST_EXACT = 2n ** 53n;
/** The listing of a record's fields goes no deeper. */
const LISTED_DEPTH = 3;

/** Like JSON.parse, for text known to be valid, except that an integer beyond 2^53 becomes a bigint. */
export function parseExactly(json: string): unknown {
  return MAY_HOLD_BIG_INTEGER.test(json) ? new ExactParser(json).value() : JSON.parse(json);
}

class ExactParser {
  readonly #json: string;
  /** The text is valid, so commas and colons say nothing, and are skipped like space. */
  readonly #token: RegExp = /[\s,:]*([[\]{}"]|[^\s,\]}]+)/y;

  constructor(json: string) {
    this.#json = json;
  }

  value(token: string = this.#next()): unknown {
    if (token === '"') return this.#string();
    if (token === "[") return this.#until("]", (first) => this.value(first));
    if (token === "{") return Object.fromEntries(this.#until("}", () => [this.#string(), this.value()]));
    const digits = BIG_INTEGER.exec(token)?.[1];
    const integer = digits === undefined ? 0n : BigInt(digits);
    return integer > LARGEST_EXACT || integer < -LARGEST_EXACT ? integer : JSON.parse(token);
  }

  #next(): string {
    return this.#token.exec(this.#json)?.[1] as string;
  }

  #until<Item>(closer: string, read: (first: string) => Item): Item[] {
    const items: Item[] = [];
    for (let token = this.#next(); token !== closer; token = this.#next()) items.push(read(token));
    return items;
  }

  /** Follows its opening quote. */
  #string(): string {
    const start = this.#token.lastIndex;
    let end = start;
    while (this.#json[end] !== '"') end += this.#json[end] === "\\" ? 2 : 1;
    this.#token.lastIndex = end + 1;
    return JSON.parse(this.#json.slice(start - 1, end + 1));
  }
}

/** The value at a dotted path, or `undefined`. A record that is an array has columns, which count from 1. */
export function fieldOf(record: unknown, path: string): unknown {
  const literal = Array.isArray(record) ? undefined : childOf(record, path);
  if (literal !== undefined) return literal;
  const [first, ...rest] = path.split(".") as [string, ...string[]];
  return rest.reduce(childOf, Array.isArray(record) ? record[positionOf(first) ?? -1] : childOf(record, first));
}

function childOf(parent: unknown, name: string): unknown {
  const isField = typeof parent === "object" && Object.prototype.propertyIsEnumerable.call(parent ?? {}, name);
  return isField ? (parent as Record<string, unknown>)[name] : undefined;
}

/** The dotted paths of a record's fields. */
export function pathsIn(record: unknown, depth: number = LISTED_DEPTH): string[] {
  if (depth === 0 || typeof record !== "object" || record === null || Array.isArray(record)) return [];
  return Object.entries(record).flatMap(([name, value]) => [
    name,
    ...pathsIn(value, depth - 1).map((path) => `${name}.${path}`),
  ]);
}
