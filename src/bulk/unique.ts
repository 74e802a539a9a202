// Deduplicating: unique, duplicated and factorize.

import { GrowingArray } from "../collections/growing-array.js";
import type { EqualityOptions } from "../collections/options.js";
import { describeValue } from "../keys/describe.js";
import type { By } from "../keys/selection.js";
import { knownLength } from "../store/bulk-load.js";
import { optionsFrom } from "./arguments.js";
import type { BlankKeys } from "./blank-keys.js";
import { Numbering } from "./numbering.js";

/** Which of several equal items stays. With "none", only items that have no equal do. */
export type Keep = "first" | "last" | "none";

interface GroupingOptions<Item> extends EqualityOptions<Item> {
  /** With "apart", an item whose `by` is `undefined`, `null` or "" equals no other; "together" by default. */
  blankKeys?: BlankKeys | undefined;
}

/** The options of `unique` and `duplicated`. */
export interface UniqueOptions<Item> extends GroupingOptions<Item> {
  /** Which of several equal items stays; "first" by default. */
  keep?: Keep | undefined;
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

export function checkKeep(caller: string, keep: unknown = "first"): Keep {
  if (keep === "first" || keep === "last" || keep === "none") return keep;
  throw new TypeError(`${caller}: \`keep\` must be "first", "last" or "none", not ${describeValue(keep)}`);
}

function start(caller: string, items: unknown, rest: readonly unknown[]): [Numbering, Keep] {
  const options = optionsFrom(caller, rest, [...EQUALITY_OPTIONS, "keep"]);
  const keep = checkKeep(caller, options.keep);
  return [new Numbering(caller, items, options), keep];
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
  const [numbering, keep] = start("unique", items, [argument, ...more]);
  const positions = new GrowingArray(Uint32Array, 0);
  if (keep === "first") {
    let position = 0;
    numbering.run(keep, (_, isFirst) => {
      if (isFirst) positions.push(position);
      position++;
    });
    return numbering.gather(positions.finish(), (index) => index);
  }
  const codes = numbering.codes("last");
  dropped(codes, numbering.groups, keep).forEach((drop, position) => {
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
  const [numbering, keep] = start("duplicated", items, [argument, ...more]);
  if (keep !== "first") return dropped(numbering.codes(undefined), numbering.groups, keep);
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
