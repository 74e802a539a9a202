// Calling a value's own `equals` and `hashCode`. Every function here runs user code.

import { codeOfBytes } from "../engine/hash-bytes.js";
import { type Candidate, EFFECT, EFFECT_3_EQUAL, EFFECT_3_HASH, EFFECT_4_EQUAL, EFFECT_4_HASH } from "./classify.js";
import { describeType } from "./describe.js";
import { type EncodedKey, takeKey } from "./encoded-key.js";
import { DEFAULT_RULES } from "./rules.js";

/**
 * What `equals` or `compareTo` returns to say "I do not know that type; ask the other side".
 * It is `null`, so code that has never heard of it reads false.
 */
export const NotImplemented: null = null;

/** An answer, or NotImplemented. */
export type Verdict = boolean | null;
type Method = (this: unknown, other?: unknown) => unknown;

const VERDICT = Symbol("keywise.verdict");
type EqualsMethod = Method & { [VERDICT]?: (self: unknown, other: unknown) => Verdict };

/** An `equals` method that tells its caller false where `verdict` declines, while we still see that it declined. */
export function equalsMethod<Self>(
  verdict: (self: Self, other: unknown) => Verdict,
): (this: Self, other: unknown) => boolean {
  const { equals } = {
    equals(this: Self, other: unknown): boolean {
      return verdict(this, other) === true;
    },
  };
  return Object.defineProperty(equals, VERDICT, { value: verdict });
}

/** Asks a value that has an `equals` method. */
export function askEquals(self: Candidate, other: unknown): Verdict {
  const equals = self.equals as EqualsMethod;
  const verdict = equals[VERDICT];
  const answer = verdict === undefined ? equals.call(self, other) : verdict(self, other);
  return answer === NotImplemented ? NotImplemented : Boolean(answer);
}

/** Whether the user wrote this `equals`, and not `equalsMethod`. */
export function isOwnMethod(equals: unknown): boolean {
  return (equals as EqualsMethod)[VERDICT] === undefined;
}

/** Effect's methods expect what Effect checks first: a value of the same protocol, with the same hash. */
export function askEffect(self: Candidate, other: unknown): Verdict {
  if (typeof other !== "object" || other === null) return NotImplemented;
  const name = typeof self[EFFECT_3_EQUAL] === "function" ? EFFECT_3_EQUAL : EFFECT_4_EQUAL;
  if (typeof (other as Candidate)[name] !== "function") return NotImplemented;
  return effectHash(self) === effectHash(other) && Boolean((self[name] as Method).call(self, other));
}

function effectHash(self: Candidate): unknown {
  return ((self[EFFECT_3_HASH] ?? self[EFFECT_4_HASH]) as Method | undefined)?.call(self);
}

/** Whether the right operand is of a subclass of the left one's class, and so is asked first. */
export function rightGoesFirst(left: object, right: object): boolean {
  if (left.constructor === right.constructor) return false;
  const prototype = Object.getPrototypeOf(left);
  return prototype !== null && Object.prototype.isPrototypeOf.call(prototype, Object.getPrototypeOf(right));
}

export function ownCode(self: Candidate, kind: number): number {
  const code = kind === EFFECT ? effectHash(self) : (self as { hashCode(): unknown }).hashCode();
  return toCode(code, self);
}

/** Any number or bigint as 32 bits. What `hash` returned passes through, signed or not. */
export function toCode(result: unknown, source: unknown): number {
  return typeof result === "number" && (result | 0) === result ? result | 0 : foldCode(result, source);
}

function foldCode(result: unknown, source: unknown): number {
  if (typeof result !== "number" && typeof result !== "bigint") {
    throw new TypeError(
      `the hash of ${describeType(source)} must be a number or a bigint, not ${describeType(result)}`,
    );
  }
  const number = Number(result);
  if ((number | 0) === number || number >>> 0 === number) return number | 0;
  const isExact = typeof result === "number" || (Number.isFinite(number) && BigInt(number) === result);
  const key = takeKey(undefined, DEFAULT_RULES);
  if (isExact) key.writeNumber(number);
  else key.writeText(result.toString(16));
  return codeOfKey(key);
}

/** Releases the key. */
export function codeOfKey(key: EncodedKey): number {
  const code = codeOfBytes(key);
  key.release();
  return code;
}
