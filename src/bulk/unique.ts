// Deduplicating: unique, duplicated and factorize.

import { GrowingArray } from "../collections/growing-array.js";
import type { EqualityOptions } from "../collections/options.js";
import { describeValue } from "../keys/describe.js";
import type { By } from "../keys/selection.js";
import { checkIterable, isIndexable, knownLength } from "../store/bulk-load.js";
import { Extreme } from "./accumulators.js";
import { optionsFrom } from "./arguments.js";
import type { BlankKeys } from "./blank-keys.js";
import { Numbering } from "./numbering.js";
import { type Call, callOf, type ValueSource } from "./outputs.js";
import { Rows } from "./rows.js";
import { Gatherer, type ValueBlock } from "./value-block.js";

/** Which of several equal items stays. With "none", only items that have no equal do. */
export type Keep = "first" | "last" | "none";

interface GroupingOptions<Item> extends EqualityOptions<Item> {
  /** With "apart", an item whose `by` is `undefined`, `null` or "" equals no other; "together" by default. */
  blankKeys?: BlankKeys | undefined;
}

/** The options of `unique` and `duplicated`. */
export interface UniqueOptions<Item> extends GroupingOptions<Item> {
  /** Which of several equal items stays: "first" by default, or the one with the greatest or least value of a field. */
  keep?: Keep | { max: ValueSource<Item> } | { min: ValueSource<Item> } | undefined;
}

/** What `factorize` returns: item `i` equals `uniques[codes[i]]`. */
export interface Factorized<Uniques> {
  codes: Uint32Array;
  uniques: Uniques;
}

type AnyTypedArray = ArrayBufferView & Iterable<number | bigint> & { subarray(): unknown };
type ElementOf<Typed> = Typed extends Iterable<infer Element> ? Element : never;
/** A Buffer gives a plain Uint8Array. */
type SameKind<Typed> = Typed extends Uint8Array ? Uint8Array : Typed;

const EQUALITY_OPTIONS = ["by", "hash", "equals", "instances", "blankKeys"];

export function checkKeep(caller: string, keep: unknown = "first"): Keep | Call<"min" | "max"> {
  const checked = keep === "first" || keep === "last" || keep === "none" ? keep : callOf(keep, ["min", "max"]);
  if (checked !== undefined) return checked;
  throw new TypeError(
    `${caller}: \`keep\` must be "first", "last" or "none", not ${describeValue(keep)}; or else { max: field } or { min: field }`,
  );
}

/** Unless the first of each group is kept, it also has what gives `duplicated`'s flags for the items' groups. */
function start(
  caller: string,
  given: Iterable<unknown>,
  rest: readonly unknown[],
): [Numbering, ((codes: Uint32Array) => Uint8Array)?] {
  const options = optionsFrom(caller, rest, [...EQUALITY_OPTIONS, "keep"]);
  const keep = checkKeep(caller, options.keep);
  checkIterable(caller, given);
  const items = typeof keep === "string" || isIndexable(given) || given instanceof Rows ? given : [...given];
  const numbering = new Numbering(caller, items, options);
  if (keep === "first") return [numbering];
  if (typeof keep === "string") return [numbering, (codes) => dropped(codes, numbering.groups, keep)];
  return [numbering, (codes) => beaten(`${caller}: \`keep\``, items as unknown[], codes, numbering.groups, keep)];
}

/** 1 for each item but the best of its group. In a group with no value, that is the first. */
function beaten(
  taker: string,
  items: unknown[],
  codes: Uint32Array,
  groups: number,
  { name, source }: Call<"min" | "max">,
): Uint8Array {
  const gatherer = new Gatherer([[taker, source]], items);
  const best = new Extreme(gatherer.blocks[0] as ValueBlock, name);
  gatherer.eachBlock(items, codes.length, (from, length) => best.add(codes.subarray(from, from + length), groups));
  const flags = new Uint8Array(codes.length).fill(1);
  for (let position = 0, group = 0; group < groups; position++)
    if (codes[position] === group) flags[best.positionOf(group++) ?? position] = 0;
  return flags;
}

/** A typed array without its repeats, in input order, as a typed array of the same kind. */
export function unique<Typed extends AnyTypedArray>(
  items: Typed,
  options?: By<ElementOf<Typed>> | UniqueOptions<ElementOf<Typed>>,
): SameKind<Typed>;
/**
 * The items without their repeats, in input order.
 *
 * @example
 * unique(users, { by: (user) => user.email.toLowerCase(), keep: "last" });
 */
export function unique<Item>(items: Iterable<Item>, options?: By<NoInfer<Item>> | UniqueOptions<NoInfer<Item>>): Item[];
export function unique(items: Iterable<unknown>, argument?: unknown, ...more: unknown[]): unknown {
  const [numbering, flagsOf] = start("unique", items, [argument, ...more]);
  const positions = new GrowingArray(Uint32Array, 0);
  if (flagsOf === undefined) {
    let position = 0;
    numbering.run("first", (_, isFirst) => {
      if (isFirst) positions.push(position);
      position++;
    });
    return numbering.gather(positions.finish(), (index) => index);
  }
  const codes = numbering.codes("last");
  flagsOf(codes).forEach((drop, position) => {
    if (drop === 0) positions.push(position);
  });
  const kept = positions.finish();
  return numbering.gather(kept, (index) => codes[kept[index] as number] as number);
}

/** For each item, 1 if `unique` with the same options would drop it, else 0. */
export function duplicated<Item>(
  items: Iterable<Item>,
  options?: By<NoInfer<Item>> | UniqueOptions<NoInfer<Item>>,
): Uint8Array;
export function duplicated(items: Iterable<unknown>, argument?: unknown, ...more: unknown[]): Uint8Array {
  const [numbering, flagsOf] = start("duplicated", items, [argument, ...more]);
  if (flagsOf !== undefined) return flagsOf(numbering.codes(undefined));
  const flags = new GrowingArray(Uint8Array, knownLength(items));
  numbering.run(undefined, (_, isFirst) => flags.push(isFirst ? 0 : 1));
  return flags.finish();
}

function dropped(codes: Uint32Array, groups: number, keep: "last" | "none"): Uint8Array {
  const flags = new Uint8Array(codes.length);
  // Walking backwards: 0 for a group not yet met, 1 once met, 2 once met again.
  const met = new Uint8Array(groups);
  for (let position = codes.length - 1; position >= 0; position--) {
    const group = codes[position] as number;
    flags[position] = met[group] === 0 ? 0 : 1;
    met[group] = (flags[position] as number) + 1;
  }
  if (keep === "none") {
    for (let position = 0; position < codes.length; position++)
      flags[position] = (met[codes[position] as number] as number) - 1;
  }
  return flags;
}

/** Numbers the distinct elements of a typed array in first-seen order. `uniques` is of the same kind. */
export function factorize<Typed extends AnyTypedArray>(
  items: Typed,
  options?: By<ElementOf<Typed>> | GroupingOptions<ElementOf<Typed>>,
): Factorized<SameKind<Typed>>;
/**
 * Numbers the distinct items in first-seen order. `uniques` holds the first item of each.
 *
 * @example
 * factorize(["b", "a", "b"]); // { codes: Uint32Array [0, 1, 0], uniques: ["b", "a"] }
 */
export function factorize<Item>(
  items: Iterable<Item>,
  options?: By<NoInfer<Item>> | GroupingOptions<NoInfer<Item>>,
): Factorized<Item[]>;
export function factorize(items: Iterable<unknown>, argument?: unknown, ...more: unknown[]): Factorized<unknown> {
  const numbering = new Numbering("factorize", items, optionsFrom("factorize", [argument, ...more], EQUALITY_OPTIONS));
  const codes = numbering.codes("first");
  const firsts = new Uint32Array(numbering.groups);
  for (let position = 0, group = 0; group < firsts.length; position++) {
    if (codes[position] === group) firsts[group++] = position;
  }
  return { codes, uniques: numbering.gather(firsts, (index) => index) };
}
