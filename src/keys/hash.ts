import { encodeKey, type InlineCache } from "./encode.js";
import { KeyTooLong } from "./encoded-key.js";
import { codeOfKey } from "./protocol.js";
import { KeyTooDeep, UnhashableError } from "./refusals.js";
import { DEFAULT_RULES } from "./rules.js";

const cache: InlineCache = { form: undefined };

/**
 * A signed 32-bit hash, the same for equal values. It is seeded afresh in each process and worker, so never
 * store it. For an object with its own `hashCode` it is that code, folded to 32 bits.
 *
 * @throws {UnhashableError} if the value cannot be a key.
 * @example
 * hashCode() { return hash([this.name, this.email]); }
 */
export function hash(value: unknown): number {
  return codeOfKey(encodeKey(value, DEFAULT_RULES, cache));
}

/** Whether the value, with everything in it, can be a key. An error from a getter or `hashCode` passes through. */
export function isHashable(value: unknown): boolean {
  try {
    encodeKey(value, DEFAULT_RULES, cache).release();
  } catch (error) {
    if (error instanceof UnhashableError || error instanceof KeyTooDeep || error instanceof KeyTooLong) return false;
    throw error;
  }
  return true;
}
