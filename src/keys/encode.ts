// Encoding a whole key. Two keys get the same bytes exactly when they are equal, except that an opaque value is encoded
// by its hash code alone. It runs user code: getters, proxy traps and `hashCode`.

import { TYPE_ARRAY } from "../../assembly/key-format.js";
import { ARRAY, EFFECT, kindOf, OPAQUE } from "./classify.js";
import { currentKey, type EncodedKey, type Rules, takeKey } from "./encoded-key.js";
import { Form } from "./form.js";
import { arrayGuard, type Guard, recordGuard } from "./guards.js";
import { opaqueKey, opaqueSpecialist } from "./opaque.js";
import { ownCode } from "./protocol.js";
import { recordTypeOf } from "./record-type.js";
import type { Layout } from "./shapes.js";
import type { Specialist } from "./specialist.js";
import { checkMembers, encodeValues, formOf, hasMembersToCheck, writeValue } from "./write.js";

/** A longer array is a list more than a tuple, and the next will have another length. */
const MAX_TUPLE_LENGTH = 8;

/** What an encoder of many keys remembers of the last, since the next is most likely the same. */
export interface Habit {
  specialist: Specialist | undefined;
  /** The order of its properties, if it was a plain object. */
  layout: Layout | undefined;
}

/** Of the last form that was met under the default rules. A new collection's first key most likely has it too. */
export let lastSpecialist: Specialist | undefined;

export function newHabit(): Habit {
  return { specialist: undefined, layout: undefined };
}

/** Returns the key, held or not. */
export function encodeKey(value: unknown, rules: Rules, habit: Habit): EncodedKey {
  if (typeof value === "number") return currentKey().setNumber(value);
  if (typeof value === "string") return currentKey().setText(value);
  const { specialist } = habit;
  const key = specialist === undefined ? undefined : specialist.encode(value, rules, false);
  return key === undefined ? classifyAndEncode(value, rules, habit) : key;
}

function classifyAndEncode(value: unknown, rules: Rules, habit: Habit): EncodedKey {
  habit.specialist = habit.layout = undefined;
  const kind = kindOf(value);
  if (kind === OPAQUE || kind === EFFECT) {
    const isChecked = hasMembersToCheck(value as object, rules);
    if (isChecked) checkMembers(takeKey(value, rules), value as Iterable<unknown>).release();
    habit.specialist = kind === OPAQUE && !isChecked ? opaqueSpecialist(value as object) : undefined;
    return opaqueKey(ownCode(value as object, kind));
  }
  const form = kind === ARRAY ? arrayForm(value as unknown[]) : formOf(value as object, kind, 0, rules);
  habit.specialist = form?.specialist;
  habit.layout = form?.definition.layout;
  if (rules.instances === "identity") lastSpecialist = habit.specialist;
  if (form !== undefined) return form.encode(value as object, rules);
  const key = takeKey(value, rules);
  writeValue(key, value, kind);
  key.checkLength();
  return key;
}

// Forms

const arrayForms: Form[] = [];

function arrayForm(array: readonly unknown[]): Form | undefined {
  const { length } = array;
  if (!(length <= MAX_TUPLE_LENGTH)) return undefined;
  const tuple = recordTypeOf(array);
  if (tuple === undefined) {
    arrayForms[length] ??= newArrayForm(length, arrayGuard(length));
    return arrayForms[length];
  }
  // A named tuple is frozen at its class's length. Its own form keeps the code for plain arrays simple.
  tuple.form ??= newArrayForm(length, recordGuard(tuple, length));
  return tuple.form.definition.steps.length === length ? tuple.form : undefined;
}

function newArrayForm(length: number, guard: Guard): Form {
  const steps = Array.from({ length }, (_, i) => i);
  return new Form({ header: Uint8Array.of(TYPE_ARRAY), steps, isArray: true, ...guard, encodeValues });
}
