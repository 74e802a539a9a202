// JSON records as JavaScript values, for the keys that the scanner defers.

import { positionOf } from "../settings.js";
import { exactNumber, isLossy, mayHoldLossyNumber } from "./json-numbers.js";

/** 2^53 has 16 digits. */
const MAY_HOLD_BIG_INTEGER = /(?:^|[\s:,[-])\d{16}/;
/** The listing of a record's fields goes no deeper. */
const LISTED_DEPTH = 3;

/** Like JSON.parse, for text known to be valid, except that an integer beyond 2^53 becomes a bigint. */
export function parseExactly(json: string): unknown {
  return MAY_HOLD_BIG_INTEGER.test(json) ? parseWith(json, exactNumber) : JSON.parse(json);
}

/** The same, where each number becomes what `readNumber` makes of its source text. */
export function parseWith(json: string, readNumber: (token: string) => unknown): unknown {
  return new Parser(json, readNumber).value();
}

class Parser {
  readonly #json: string;
  readonly #readNumber: (token: string) => unknown;
  /** The text is valid, so commas and colons say nothing, and are skipped like space. */
  readonly #token: RegExp = /[\s,:]*([[\]{}"]|[^\s,\]}]+)/y;

  constructor(json: string, readNumber: (token: string) => unknown) {
    this.#json = json;
    this.#readNumber = readNumber;
  }

  value(token: string = this.#next()): unknown {
    if (token === '"') return this.#string();
    if (token === "[") return this.#until("]", (first) => this.value(first));
    if (token === "{") return Object.fromEntries(this.#until("}", () => [this.#string(), this.value()]));
    return token === "true" || token === "false" || token === "null" ? JSON.parse(token) : this.#readNumber(token);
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

/** A number with all its digits. */
export class JsonNumber {
  readonly #source: string;

  constructor(source: string) {
    this.#source = source;
  }

  toString(): string {
    return this.#source;
  }
}

/** Like JSON.parse, for text known to be valid, except that each number is a JsonNumber. */
export function parseLosslessly(json: string): unknown {
  return parseWith(json, (token) => new JsonNumber(token));
}

/** The opposite. */
export function sourceOf(value: unknown): string {
  if (value instanceof JsonNumber) return `${value}`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(sourceOf)}]`;
  return `{${Object.entries(value).map(([name, field]) => `${JSON.stringify(name)}:${sourceOf(field)}`)}}`;
}

/** The JSON of the value at a dotted path, or nothing. */
export function sourceAt(json: string, path: string): string {
  const value = fieldOf(parseLosslessly(json), path);
  return value === undefined ? "" : sourceOf(value);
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

/** The first value, at any depth, that is not an array or an object and passes the test. */
export function findLeaf(value: unknown, test: (leaf: unknown) => boolean): unknown {
  if (typeof value !== "object" || value === null) return test(value) ? value : undefined;
  for (const child of Object.values(value)) {
    const found = findLeaf(child, test);
    if (found !== undefined) return found;
  }
  return undefined;
}

/** The first number in a part of the JSON that a double cannot tell from its neighbours. */
export function lossyNumberIn(json: string, partOf = (whole: unknown): unknown => whole): string | undefined {
  if (!mayHoldLossyNumber(json)) return undefined;
  // No JSON value is a symbol, so one can carry a number's text.
  const marked = parseWith(json, (token) => (isLossy(token) ? Symbol(token) : 0));
  return (findLeaf(partOf(marked), (leaf) => typeof leaf === "symbol") as symbol | undefined)?.description;
}

/** The dotted paths of a record's fields. */
export function pathsIn(record: unknown, depth: number = LISTED_DEPTH): string[] {
  if (depth === 0 || typeof record !== "object" || record === null || Array.isArray(record)) return [];
  return Object.entries(record).flatMap(([name, value]) => [
    name,
    ...pathsIn(value, depth - 1).map((path) => `${name}.${path}`),
  ]);
}
