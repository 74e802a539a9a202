// The key of a JSON record that has just been validated. Fields that are plain strings, short decimals, booleans or
// null are written here. json-canonical.ts writes whole records and other fields, and defers what it cannot.

import { TYPE_FALSE, TYPE_NULL, TYPE_TRUE } from "../key-format";
import { DEFERRED, KEYED, KEYLESS } from "./abi";
import { LOWER_F, LOWER_N, LOWER_T, MINUS, QUOTE } from "./ascii";
import { numbersAsText, writeCanonical } from "./json-canonical";
import { isInRecord, root, Step } from "./json-path";
import { writeDecimal } from "./json-scalar";
import { isDigit, pathsAreObscured, skipNumber } from "./json-value";
import { closeText, isBare, openKey, writeBytes, writeType } from "./key";
import { stringStopMask, VECTOR_BYTES } from "./masks";

@unmanaged
class Field {
  /** A property that has the whole path, dots and all, as its name. It wins. */
  literal!: Step;
  nested!: Step;
  next: Field | null = null;
  seen: bool = false;
  /** If so, it has no path, and is empty text in every record. */
  isEmpty: bool = false;
}

let firstField: Field | null = null;
let keyEnd: usize = 0;

/** Puts a field before those that are already in the key. */
export function prependField(literal: usize, nested: usize): Field {
  const field = new Field();
  field.isEmpty = literal === 0;
  field.literal = field.isEmpty ? root : changetype<Step>(literal);
  field.nested = field.isEmpty ? root : changetype<Step>(nested);
  field.next = firstField;
  firstField = field;
  return field;
}

/** Whether any record had the field, leaving aside those whose paths were obscured. */
export function wasSeen(field: Field): bool {
  return field.seen;
}

// These return 0 if the value is not plain.

function writeString(to: usize, from: usize): usize {
  let stops: u32 = 0;
  do {
    v128.store(to, v128.load(from));
    stops = inline.always(stringStopMask(from));
    const length = stops === 0 ? VECTOR_BYTES : <usize>ctz(stops);
    to += length;
    from += length;
  } while (stops === 0);
  return load<u8>(from) === QUOTE ? closeText(to) : 0;
}

function writeNumberText(to: usize, from: usize): usize {
  return closeText(writeBytes(to, from, skipNumber(from) - from));
}

function writeValue(to: usize, from: usize): usize {
  const byte = <u32>load<u8>(from);
  if (byte === QUOTE) return inline.always(writeString(to, from + 1));
  if (isDigit(byte) || byte === MINUS) return numbersAsText ? writeNumberText(to, from) : writeDecimal(to, from);
  if (byte === LOWER_T) return writeType(to, TYPE_TRUE);
  if (byte === LOWER_F) return writeType(to, TYPE_FALSE);
  return byte === LOWER_N ? writeType(to, TYPE_NULL) : 0;
}

/** For a record that has every field. Returns 0 to defer. */
function writeCanonicalFields(key: usize): usize {
  let to = openKey(key);
  let next = firstField;
  while (next !== null && to !== 0) {
    const field: Field = next;
    next = field.next;
    const step = isInRecord(field.literal) ? field.literal : field.nested;
    to = field.isEmpty ? closeText(to) : writeCanonical(key, to, step.value, isBare());
  }
  return to;
}

function kindOfKey(end: usize): u32 {
  keyEnd = end;
  return end === 0 ? DEFERRED : KEYED;
}

/** Returns KEYED, and leaves the key's end for `endOfKey`; or KEYLESS or DEFERRED. */
export function writeKey(key: usize): u32 {
  if (firstField === null) return kindOfKey(writeCanonical(key, key, root.value, true));
  if (pathsAreObscured()) return DEFERRED;
  let complete = true;
  let to = inline.always(openKey(key));
  let next = firstField;
  while (next !== null) {
    const field: Field = next;
    next = field.next;
    let step = field.literal;
    if (!inline.always(isInRecord(step))) {
      step = field.nested;
      if (!isInRecord(step)) {
        complete = false;
        continue;
      }
    }
    field.seen = true;
    const value = step.value;
    if (to !== 0) to = field.isEmpty ? closeText(to) : inline.always(writeValue(to, value));
  }
  if (!complete) return KEYLESS;
  return kindOfKey(to === 0 ? writeCanonicalFields(key) : to);
}

export function endOfKey(): usize {
  return keyEnd;
}
