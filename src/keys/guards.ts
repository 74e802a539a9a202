// Generated tests of whether a value has a form, and of whether it can be copied. Each accepts only what classify.ts
// and copy-loss.ts would, and may refuse more: a refused key is looked at the general way.

import { EFFECT_3_EQUAL, EFFECT_4_EQUAL } from "./classify.js";
import type { FormSource } from "./form.js";
import { RECORD_TYPE, type RecordType } from "./record-type.js";

export const NO_OBJECT = 'typeof object !== "object" || object === null';
const MAY_BRING_EQUALS =
  "(object.equals !== undefined || object[effect3] !== undefined || object[effect4] !== undefined)";
const EFFECT_NAMES = { effect3: EFFECT_3_EQUAL, effect4: EFFECT_4_EQUAL };

function hasOnly(count: number, listNames: string): string {
  return `Object.${listNames}(object).length === ${count} && Object.getOwnPropertySymbols(object).length === 0`;
}

export function arrayGuard(length: number): Partial<FormSource> {
  return {
    guard: `if (!Array.isArray(object) || object.length !== ${length} || ${MAY_BRING_EQUALS}) break unfit;`,
    // The first read tells the engine the hidden class, and so the prototype.
    isCopyable: `object.length === ${length} && Object.getPrototypeOf(object) === Array.prototype && ${hasOnly(length, "keys")}`,
    scope: EFFECT_NAMES,
  };
}

/** Unlike Object.keys, `for in` allocates nothing, and engines fold this form of the own-property check away. */
export function fieldsGuard(names: readonly string[], prototype: object | null): Partial<FormSource> {
  const hasToJson = prototype === Object.prototype ? "false" : "object.toJSON !== undefined";
  return {
    guard: `if (${NO_OBJECT} || Array.isArray(object) || ${MAY_BRING_EQUALS}) break unfit;
      if (Object.getPrototypeOf(object) !== prototype || ${hasToJson}) break unfit;
      let count = 0;
      for (const name in object) {
        if (name !== names[count++] || !Object.prototype.hasOwnProperty.call(object, name)) break unfit;
      }
      if (count !== ${names.length}) break unfit;`,
    isCopyable: hasOnly(names.length, "getOwnPropertyNames"),
    scope: { ...EFFECT_NAMES, names, prototype },
  };
}

/** `length` is a named tuple's. */
export function recordGuard(type: RecordType, length?: number): Partial<FormSource> {
  return {
    guard: `if (${NO_OBJECT} || object[typeName] !== type${length === undefined ? "" : ` || object.length !== ${length}`}) break unfit;
      if (object.equals !== type.equals || object.hashCode !== type.hashCode) break unfit;`,
    isCopyable: type.fields === undefined ? "false" : hasOnly(type.fields.length, "getOwnPropertyNames"),
    scope: { type, typeName: RECORD_TYPE },
  };
}
