// Equality without bytes, so that it also covers values that cannot be keys.

import { type Binary, binaryKind, bytesOf, hasFloats } from "./binary.js";
import {
  ARRAY,
  BINARY,
  bringsEquals,
  DATE,
  EFFECT,
  kindOf,
  NATIVE_MAP,
  NATIVE_SET,
  PLAIN,
  RECORD,
  timeOf,
} from "./classify.js";
import { askEffect, askEquals, NotImplemented, rightGoesFirst, type Verdict } from "./protocol.js";
import { comparedValue, recordTypeOf } from "./record-type.js";
import type { Fields } from "./rules.js";

/** Remembering pairs is slow, and only values with cycles or shared parts need it. */
const UNTRACKED_PAIRS = 200;

/**
 * Whether two values are the same key. Data compares by content. An object with an `equals` method is asked,
 * and if it returns {@link NotImplemented} the other side is; a subclass on the right goes first.
 * Values that cannot be keys work too: native maps and sets compare by content.
 */
export function equals(a: unknown, b: unknown): boolean {
  if (sameValueZero(a, b)) return true;
  const kindA = kindOf(a);
  const kindB = kindOf(b);
  if (bringsEquals(kindA) || bringsEquals(kindB)) return askBoth(a, kindA, b, kindB);
  return kindA === kindB && new Comparison().contents(a, b, kindA);
}

/** `equals` for values inside a key, where one that brings its own `equals` meets only others that do. */
export function partsEqual(a: unknown, b: unknown): boolean {
  return sameValueZero(a, b) || (typeof a === "object" && new Comparison().parts(a, b));
}

function sameValueZero(a: unknown, b: unknown): boolean {
  return a === b || (Number.isNaN(a) && Number.isNaN(b));
}

function ask(self: unknown, kind: number, other: unknown): Verdict {
  if (!bringsEquals(kind)) return NotImplemented;
  return kind === EFFECT ? askEffect(self as object, other) : askEquals(self as object, other);
}

function askBoth(a: unknown, kindA: number, b: unknown, kindB: number): boolean {
  if (bringsEquals(kindA) && bringsEquals(kindB) && rightGoesFirst(a as object, b as object)) {
    return ask(b, kindB, a) ?? ask(a, kindA, b) ?? false;
  }
  return ask(a, kindA, b) ?? ask(b, kindB, a) ?? false;
}

/** One walk over two values. A pair met a second time counts as equal: any difference shows where it was first met. */
class Comparison {
  #pairs: number = 0;
  #met: Map<unknown, Set<unknown>> | undefined = undefined;
  /** Each pair in `#met`, in order, so that a failed guess can be taken back. */
  #history: [Set<unknown>, unknown][] | undefined = undefined;

  parts(a: unknown, b: unknown): boolean {
    if (sameValueZero(a, b)) return true;
    const kindA = kindOf(a);
    const kindB = kindOf(b);
    if (bringsEquals(kindA) && bringsEquals(kindB)) return askBoth(a, kindA, b, kindB);
    return kindA === kindB && this.contents(a, b, kindA);
  }

  contents(a: unknown, b: unknown, kind: number): boolean {
    switch (kind) {
      case ARRAY:
        return this.#metBefore(a, b) || this.#arrays(a as unknown[], b as unknown[]);
      case PLAIN:
        return this.#metBefore(a, b) || this.#objects(a as Fields, b as Fields);
      case RECORD:
        return this.#metBefore(a, b) || this.#records(a as object, b as object);
      case NATIVE_MAP:
      case NATIVE_SET:
        return this.#metBefore(a, b) || this.#collections(a as Set<unknown>, b as Set<unknown>, kind);
      case DATE:
        return sameValueZero(timeOf(a as object), timeOf(b as object));
      case BINARY:
        return binariesEqual(a as Binary, b as Binary);
      default:
        return false;
    }
  }

  #metBefore(a: unknown, b: unknown): boolean {
    if (++this.#pairs <= UNTRACKED_PAIRS) return false;
    this.#met ??= new Map();
    this.#history ??= [];
    const partners = this.#met.get(a) ?? new Set();
    if (partners.has(b)) return true;
    // Native maps end at 2^24 entries.
    if (this.#history.length < 2 ** 22) {
      this.#met.set(a, partners.add(b));
      this.#history.push([partners, b]);
    }
    return false;
  }

  #arrays(a: readonly unknown[], b: readonly unknown[]): boolean {
    if (a.length !== b.length) return false;
    for (let i = 0; i < a.length; i++) if (!this.parts(a[i], b[i])) return false;
    return true;
  }

  #objects(a: Fields, b: Fields): boolean {
    const names = Object.keys(a);
    if (names.length !== Object.keys(b).length) return false;
    for (const name of names) {
      if (!Object.prototype.propertyIsEnumerable.call(b, name) || !this.parts(a[name], b[name])) return false;
    }
    return true;
  }

  #records(a: object, b: object): boolean {
    const type = recordTypeOf(a);
    if (type?.fields === undefined || type !== recordTypeOf(b)) return false;
    return type.fields.every((field) => this.parts(comparedValue(a, field), comparedValue(b, field)));
  }

  /** Pairs off members, or entries. Those that `has` cannot find take quadratic time. */
  #collections(a: Set<unknown> | Map<unknown, unknown>, b: typeof a, kind: number): boolean {
    if (a.size !== b.size) return false;
    const valueIn = (collection: typeof a, key: unknown): unknown =>
      kind === NATIVE_MAP ? (collection as Map<unknown, unknown>).get(key) : undefined;
    const unmatched = new Set(b.keys());
    const strays: unknown[] = [];
    for (const key of a.keys()) {
      if (b.has(key) && this.#guess(valueIn(a, key), valueIn(b, key))) unmatched.delete(key);
      else strays.push(key);
    }
    return strays.every((key) => {
      for (const other of unmatched) {
        if (this.#guess([key, valueIn(a, key)], [other, valueIn(b, other)])) return unmatched.delete(other);
      }
      return false;
    });
  }

  #guess(a: unknown, b: unknown): boolean {
    const mark = this.#history?.length ?? 0;
    if (this.parts(a, b)) return true;
    for (const [partners, partner] of this.#history?.splice(mark) ?? []) partners.delete(partner);
    return false;
  }
}

function binariesEqual(a: Binary, b: Binary): boolean {
  const kind = binaryKind(a);
  if (kind !== binaryKind(b) || a.byteLength !== b.byteLength) return false;
  const [left, right] = hasFloats(kind) ? [a as Float64Array, b as Float64Array] : [bytesOf(a), bytesOf(b)];
  for (let i = 0; i < left.length; i++) if (!sameValueZero(left[i], right[i])) return false;
  return true;
}
