// Random keys. A recipe is a function that makes a fresh but equal key each time.

import fc from "fast-check";
import { hash, NotImplemented } from "keywise";

export const SEED = Number(process.env.SEED ?? 20261221);

/** Its hash code is weak on purpose. */
export class Point {
  constructor(x, y) {
    this.x = x;
    this.y = y;
  }
  equals(other) {
    return other instanceof Point ? this.x === other.x && this.y === other.y : NotImplemented;
  }
  hashCode() {
    return this.x + this.y;
  }
}

/** Equal to the array of its two numbers. */
export class Pair {
  constructor(left, right) {
    this.both = [left, right];
  }
  equals(other) {
    const both = other instanceof Pair ? other.both : other;
    if (!Array.isArray(both)) return NotImplemented;
    return both.length === 2 && both[0] === this.both[0] && both[1] === this.both[1];
  }
  hashCode() {
    return hash(this.both);
  }
}

class Thing {}

const IDENTITIES = [new Thing(), Object.freeze(new Thing()), () => 1, /a/, Symbol("s"), Symbol("s"), Symbol.for("s")];
const NUMBERS = [
  0,
  -0,
  1,
  -1,
  127,
  128,
  -129,
  2 ** 15,
  2 ** 23,
  2 ** 31 - 1,
  2 ** 31,
  -(2 ** 31),
  2 ** 32,
  0.5,
  NaN,
  1 / 0,
];
const UNITS = ["a", "b", "1", "\0", "\x7f", "\x80", "\xff", "Ł", "\u0800", "\ud83d", "\ude00", "\ufeff", "\ufffd"];
const NAMES = ["a", "b", "0", "", "__proto__", "valueOf", "equals"];

const small = fc.nat(2);
const constant = (arbitrary) => arbitrary.map((value) => () => value);

export const text = fc.oneof(
  { weight: 8, arbitrary: fc.string({ unit: fc.constantFrom(...UNITS), maxLength: 3 }) },
  // Around each length at which the encoder, the hash or an entry changes its ways.
  {
    weight: 2,
    arbitrary: fc
      .tuple(
        fc.constantFrom(14, 15, 30, 31, 47, 95, 253, 254, 1023, 16383, 32767),
        fc.constantFrom("", ...UNITS),
        fc.nat(1),
      )
      .map(([length, last, more]) => "x".repeat(length + more) + last),
  },
);

const primitive = fc.oneof(
  fc.constantFrom(...NUMBERS),
  small,
  text,
  fc.constantFrom(undefined, null, true, false, 0n, 1n, -1n, 2n ** 70n),
);

function recipes(leaves) {
  return fc.letrec((tie) => ({
    key: fc.oneof({ maxDepth: 3 }, leaves, leaves, tie("array"), tie("object")),
    array: fc.array(tie("key"), { maxLength: 3 }).map((parts) => () => parts.map((part) => part())),
    object: fc
      .uniqueArray(fc.tuple(fc.constantFrom(...NAMES), tie("key")), { maxLength: 3, selector: ([name]) => name })
      .map((fields) => {
        let turn = 0;
        return () => {
          // A function under `equals` would make the object unhashable.
          const made = fields.map(([name, part]) => [name, name === "equals" ? 1 : part()]);
          return Object.fromEntries(turn++ % 2 ? made : made.reverse());
        };
      }),
  })).key;
}

const dataLeaf = fc.oneof(
  { weight: 6, arbitrary: constant(primitive) },
  { weight: 1, arbitrary: fc.constantFrom(0, 1, NaN).map((time) => () => new Date(time)) },
  {
    weight: 1,
    arbitrary: fc
      .tuple(
        fc.constantFrom(Uint8Array, Int8Array, Float32Array, Float64Array),
        fc.array(fc.constantFrom(0, -0, 1, NaN), { maxLength: 2 }),
      )
      .map(
        ([Kind, elements]) =>
          () =>
            new Kind(elements),
      ),
  },
  { weight: 1, arbitrary: fc.tuple(small, small).map((pair) => () => [...pair]) },
);

export const dataRecipe = recipes(dataLeaf);

export const anyRecipe = recipes(
  fc.oneof(
    { weight: 5, arbitrary: dataLeaf },
    { weight: 1, arbitrary: constant(fc.constantFrom(...IDENTITIES)) },
    {
      weight: 2,
      arbitrary: fc.tuple(fc.constantFrom(Point, Pair), small, small).map(
        ([Kind, x, y]) =>
          () =>
            new Kind(x, y),
      ),
    },
  ),
);

/** Data alone half of the time, since one opaque key turns batching off. */
export const pool = fc.oneof(
  fc.array(dataRecipe, { minLength: 1, maxLength: 60, size: "max" }),
  fc.array(anyRecipe, { minLength: 1, maxLength: 60, size: "max" }),
);

export function check(numRuns, ...arbitrariesThenTest) {
  fc.assert(fc.property(...arbitrariesThenTest), { seed: SEED, numRuns: numRuns * Number(process.env.RUNS ?? 1) });
}

/** A seeded generator of whole numbers below `limit`, for loops too long for fast-check. */
export function randomBelow(seed = SEED) {
  let state = seed;
  return (limit) => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) % limit;
  };
}

export const range = (length, make = (i) => i) => Array.from({ length }, (_, i) => make(i));
