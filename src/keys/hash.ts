import { codeOfBytes } from "../engine/hash-bytes.js";
import { encodeKey } from "./encode.js";
import { KeyTooDeep, UnhashableError } from "./refusals.js";
import { KeyTooLong, returnWriter, takeWriter } from "./writer.js";

/**
 * A signed 32-bit hash, the same for equal values. It is seeded afresh in each process and worker, so never
 * store it. For an object with its own `hashCode` it is that code, folded to 32 bits.
 *
 * @throws {UnhashableError} if the value cannot be a key.
 * @example
 * hashCode() { return hash([this.name, this.email]); }
 */
export function hash(value: unknown): number {
  const writer = takeWriter(false);
  encodeKey(writer, value);
  const code = codeOfBytes(writer);
  returnWriter(writer);
  return code;
}

/** Whether the value, with everything in it, can be a key. An error from a getter or `hashCode` passes through. */
export function isHashable(value: unknown): boolean {
  const writer = takeWriter(false);
  try {
    encodeKey(writer, value);
  } catch (error) {
    if (error instanceof UnhashableError || error instanceof KeyTooDeep || error instanceof KeyTooLong) return false;
    throw error;
  }
  returnWriter(writer);
  return true;
}
