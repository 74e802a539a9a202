import { DATE, kindOf, timeOf } from "./classify.js";
import { describeType } from "./describe.js";
import { partsEqual } from "./equals.js";
import { NotImplemented, rightGoesFirst } from "./protocol.js";

export type Ordering = -1 | 0 | 1;

interface Comparable {
  compareTo(other: unknown): unknown;
}

/**
 * Orders two numbers or bigints, strings (by code unit), booleans, dates, arrays (element by element) or
 * objects with `compareTo`, which may return {@link NotImplemented} to have the other side asked.
 * `NaN` and invalid dates come last. Pass it straight to `sort`.
 *
 * @throws {TypeError} if the two have no order.
 */
export function compare(a: unknown, b: unknown): Ordering {
  if (isNumeric(a) && isNumeric(b)) return compareNumbers(a, b);
  if (typeof a === typeof b && (typeof a === "string" || typeof a === "boolean")) {
    return a === b ? 0 : a < (b as typeof a) ? -1 : 1;
  }
  const answer = askBoth(a, b);
  if (answer !== NotImplemented) return answer;
  if (Array.isArray(a) && Array.isArray(b)) return compareSequences(a, b);
  if (kindOf(a) === DATE && kindOf(b) === DATE) return compareNumbers(timeOf(a as object), timeOf(b as object));
  throw new TypeError(`cannot order ${describeType(a)} and ${describeType(b)}`);
}

/** Equal elements need no order, so `[null, 1]` comes before `[null, 2]`. */
export function compareSequences(a: readonly unknown[], b: readonly unknown[]): Ordering {
  for (let i = 0; i < a.length && i < b.length; i++) {
    const order = partsEqual(a[i], b[i]) ? 0 : compare(a[i], b[i]);
    if (order !== 0) return order;
  }
  return compareNumbers(a.length, b.length);
}

function isNumeric(value: unknown): value is number | bigint {
  return typeof value === "number" || typeof value === "bigint";
}

function compareNumbers(a: number | bigint, b: number | bigint): Ordering {
  if (a < b) return -1;
  if (a > b) return 1;
  return (Number(Number.isNaN(a)) - Number(Number.isNaN(b))) as Ordering;
}

function isComparable(value: unknown): value is Comparable {
  return typeof value === "object" && typeof (value as Partial<Comparable> | null)?.compareTo === "function";
}

function askBoth(a: unknown, b: unknown): Ordering | null {
  if (isComparable(a) && isComparable(b) && rightGoesFirst(a, b)) return ask(b, a, -1) ?? ask(a, b, 1);
  return ask(a, b, 1) ?? ask(b, a, -1);
}

function ask(self: unknown, other: unknown, direction: 1 | -1): Ordering | null {
  const answer = isComparable(self) ? self.compareTo(other) : NotImplemented;
  if (answer === NotImplemented) return NotImplemented;
  if (!isNumeric(answer) || Number.isNaN(answer)) {
    const given = Number.isNaN(answer) ? "NaN" : describeType(answer);
    throw new TypeError(`\`compareTo\` of ${describeType(self)} must return a number or NotImplemented, not ${given}`);
  }
  return direction === 1 ? compareNumbers(answer, 0) : compareNumbers(0, answer);
}
