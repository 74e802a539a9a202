// What a key holds that is no part of its value, and that a rebuilt copy would lack.

import { rethrowStackOverflow } from "../engine/stack.js";
import { type Binary, binaryKind } from "./binary.js";
import { ARRAY, BINARY, DATE, isBuiltInPrototype, kindOf, PLAIN, RECORD } from "./classify.js";
import { type RecordType, recordTypeOf } from "./record-type.js";

/** Looks at this one object, not at its contents. It takes longer than encoding does. */
export function losesOnCopy(object: object, kind: number): boolean {
  const prototype = Object.getPrototypeOf(object);
  switch (kind) {
    case PLAIN:
      return (
        prototype === null ||
        hasSymbols(object) ||
        Object.getOwnPropertyNames(object).length !== Object.keys(object).length
      );
    case ARRAY:
      // Array.prototype is itself an array, and a subclass's prototype is not.
      return (
        !Array.isArray(prototype) || Object.keys(object).length !== (object as unknown[]).length || hasSymbols(object)
      );
    case RECORD:
      return hasSymbols(object) || Object.getOwnPropertyNames(object).length !== recordTypeOf(object)?.fields?.length;
    case DATE:
      return !isBuiltInPrototype(prototype, "Date") || Reflect.ownKeys(object).length > 0;
    case BINARY:
      return !isBuiltInPrototype(prototype, binaryKind(object as Binary)) || hasSymbols(object);
    default:
      return true;
  }
}

function hasSymbols(object: object): boolean {
  return Object.getOwnPropertySymbols(object).length > 0;
}

/**
 * What a collection that copies keys must retain of an object whose contents are DATA: nothing, the key itself,
 * or for a named tuple, whose bytes are an array's, its type.
 */
export function retainedWhenCopying(key: object): object | RecordType | undefined {
  try {
    const kind = kindOf(key);
    const tuple = kind === ARRAY ? recordTypeOf(key) : undefined;
    // Its constructor froze it before anything could be added.
    if (tuple?.rebuild !== undefined) return tuple;
    return losesOnCopy(key, kind) ? key : undefined;
  } catch (error) {
    rethrowStackOverflow(error);
    // A proxy's trap threw, though it let the key be read. Keeping the key loses nothing.
    return key;
  }
}
