// Encoding a whole key. Two keys get the same bytes exactly when they are equal, except that an opaque value is encoded
// by its hash code alone. It runs user code: getters, proxy traps and `hashCode`.

import { TYPE_ARRAY } from "../../assembly/key-format.js";
import { ARRAY, EFFECT, kindOf, OPAQUE, PRIMITIVE } from "./classify.js";
import { type EncodedKey, takeKey } from "./encoded-key.js";
import { Form, type FormDefinition, type FormSource } from "./form.js";
import { arrayGuard, recordGuard } from "./guards.js";
import { opaqueForm, opaqueKey } from "./opaque.js";
import { ownCode } from "./protocol.js";
import { recordTypeOf } from "./record-type.js";
import type { Rules } from "./rules.js";
import { checkMembers, encodeValues, formOf, hasMembersToCheck, writeValue } from "./write.js";

/** A longer array is a list more than a tuple, and the next will have another length. */
const MAX_TUPLE_LENGTH = 8;

/** The form of the last object that was encoded, since the next most likely has it too. */
export interface InlineCache {
  form: Form | undefined;
}

/** The caller releases the key. */
export function encodeKey(value: unknown, rules: Rules, cache: InlineCache): EncodedKey {
  if (typeof value !== "object" || value === null) return encodePrimitive(value, rules);
  const key = cache.form?.tryEncode?.(value, rules, false);
  if (key !== undefined) return key;
  const kind = kindOf(value);
  const form = formOfKey(value, kind, rules);
  cache.form = form;
  return form === undefined ? encodeFormless(value, kind, rules) : form.encode(value, rules);
}

function encodePrimitive(value: unknown, rules: Rules): EncodedKey {
  if (typeof value !== "number" && typeof value !== "string") return encodeFormless(value, PRIMITIVE, rules);
  const key = takeKey(value, rules);
  if (typeof value === "number") {
    key.writeNumber(value);
  } else {
    key.writeText(value);
    // As a whole key it needs no terminator.
    key.end--;
    key.checkLength();
  }
  return key;
}

function encodeFormless(value: unknown, kind: number, rules: Rules): EncodedKey {
  if (kind === OPAQUE || kind === EFFECT) {
    if (hasMembersToCheck(value as object, rules)) checkMembers(takeKey(value, rules), value as object[]).release();
    return opaqueKey(value, ownCode(value as object, kind));
  }
  const key = takeKey(value, rules);
  writeValue(key, value, kind);
  key.checkLength();
  return key;
}

// The forms of whole keys

/** A primitive is its own one field. */
export const PRIMITIVE_FORM: Form = /* @__PURE__ */ new Form({
  header: /* @__PURE__ */ new Uint8Array(0),
  steps: [0],
  encodeValues: (value, _values, _form, rules) => encodePrimitive(value, rules),
  source: { guard: 'if (typeof object === "object" && object !== null) break unfit;', read: "const v0 = object;" },
});

export function formOfKey(value: unknown, kind: number, rules: Rules): Form | undefined {
  if (kind === PRIMITIVE) return PRIMITIVE_FORM;
  if (kind === ARRAY) return arrayForm(value as unknown[]);
  if (kind !== OPAQUE) return formOf(value as object, kind, rules);
  return hasMembersToCheck(value as object, rules) ? undefined : opaqueForm(value as object);
}

const arrayForms: Form[] = [];

function arrayForm(array: readonly unknown[]): Form | undefined {
  const { length } = array;
  if (!(length <= MAX_TUPLE_LENGTH)) return undefined;
  const tuple = recordTypeOf(array);
  if (tuple === undefined) {
    arrayForms[length] ??= newArrayForm(length, arrayGuard(length), (values) => values);
    return arrayForms[length];
  }
  // A named tuple is frozen at its class's length. Its own form keeps the code for plain arrays simple.
  tuple.form ??= newArrayForm(length, recordGuard(tuple, length), tuple.rebuild);
  return tuple.form.definition.steps.length === length ? tuple.form : undefined;
}

function newArrayForm(length: number, source: Partial<FormSource>, rebuild: FormDefinition["rebuild"]): Form {
  const steps = Array.from({ length }, (_, i) => i);
  return new Form({ header: Uint8Array.of(TYPE_ARRAY), steps, isArray: true, encodeValues, rebuild, source });
}
