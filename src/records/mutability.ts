// Whether a value can change: asked of a default before it is shared, and of a record before its hash is cached.

import { ARRAY, EFFECT, IDENTITY, kindOf, OPAQUE, PLAIN, PRIMITIVE, RECORD } from "../keys/classify.js";
import { recordTypeOf } from "../keys/record-type.js";

/** Whether the value is known to be mutable. As in Python, one with its own `hashCode` is trusted not to be. */
export function isMutable(value: unknown): boolean {
  return kindOf(value) !== PRIMITIVE && !isFixed(value, true, new Set());
}

/** Whether the value is sure to keep its hash. What a `hashCode` of the user's reads, we cannot know. */
export function keepsItsHash(value: unknown): boolean {
  return kindOf(value) === PRIMITIVE || isFixed(value, false, new Set());
}

function isFixed(value: unknown, trustOpaque: boolean, seen: Set<unknown>): boolean {
  const kind = kindOf(value);
  if (kind === PRIMITIVE || kind === IDENTITY || seen.has(value)) return true;
  if (kind === OPAQUE || kind === EFFECT) return trustOpaque;
  if ((kind !== ARRAY && kind !== PLAIN && kind !== RECORD) || !Object.isFrozen(value)) return false;
  seen.add(value);
  const names = recordTypeOf(value as object)?.fields?.map(({ name }) => name) ?? Object.keys(value as object);
  return names.every((name) => {
    // Freezing does not stop a getter from changing its answer.
    const property = Object.getOwnPropertyDescriptor(value, name);
    return property?.get === undefined && isFixed(property?.value, trustOpaque, seen);
  });
}
