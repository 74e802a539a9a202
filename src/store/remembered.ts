// A stored key is remembered by its bytes, whatever has become of its object. These functions take one that
// `Entries.recall` has given, and may run user code.

import { holdsKey } from "../engine/key-bytes.js";
import { rethrowStackOverflow } from "../engine/stack.js";
import { decodeKey, UNDECODABLE } from "../keys/decode.js";
import { DATA, type EncodedKey, OPAQUE_KEY, PARTLY_OPAQUE } from "../keys/encoded-key.js";
import { equals } from "../keys/equals.js";
import { encodeItem, type Keying } from "../keys/keying.js";
import type { Entries } from "./entries.js";

/** What these functions need of a store. */
export interface Remembering {
  readonly keying: Keying;
  readonly entries: Entries;
}

/** The key's value as it was when added, as nearly as an object can show it. */
export function rememberedValue({ keying, entries }: Remembering, key: EncodedKey): unknown {
  if (key.kind >= PARTLY_OPAQUE) return key.value;
  const rebuilt = decodeKey(key, entries.layout);
  if (key.value !== undefined) return rebuilt === UNDECODABLE || !hasChanged(keying, key) ? key.value : rebuilt;
  if (rebuilt !== UNDECODABLE) return rebuilt;
  const again = encodeItem(keying, key.item);
  const { value } = again;
  again.release();
  return value;
}

export function retainedOf(keying: Keying, key: EncodedKey): unknown {
  return keying.itemsAreKeys ? key.value : key.item;
}

/** Whether the retained object would now be a different key, or none at all. */
export function hasChanged(keying: Keying, key: EncodedKey): boolean {
  const retained = retainedOf(keying, key);
  if (Object(retained) !== retained) return false;
  let now: EncodedKey;
  try {
    now = encodeItem(keying, retained);
  } catch (error) {
    rethrowStackOverflow(error);
    if (error instanceof TypeError || error instanceof RangeError) return true;
    throw error;
  }
  const same =
    now.end === key.end &&
    holdsKey(key.view, 0, now) &&
    (key.kind === OPAQUE_KEY ? keying.equals(key.value, now.value) : haveEqualParts(key, now));
  now.release();
  return !same;
}

/** Decides what the bytes could not: whether a stored key equals a sought one that has the same hash. */
export function matches(store: Remembering, stored: EncodedKey, sought: EncodedKey): boolean {
  if (stored.kind !== OPAQUE_KEY && sought.kind !== OPAQUE_KEY) return haveEqualParts(stored, sought);
  const hasOnlyBytes = sought.kind === DATA && sought.value === undefined;
  return store.keying.equals(
    rememberedValue(store, stored),
    hasOnlyBytes ? rememberedValue(store, sought) : sought.value,
  );
}

/** For keys with the same bytes, which therefore have as many parts. */
function haveEqualParts(stored: EncodedKey, sought: EncodedKey): boolean {
  return sought.parts?.every((part, i) => equals(stored.parts?.[i], part)) ?? true;
}
