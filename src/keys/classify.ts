// Which rule of equality a value follows. The encoder and `equals` both start here, so they cannot disagree.

import { rethrowStackOverflow } from "../engine/stack.js";
import { recordTypeOf } from "./record-type.js";

export const PRIMITIVE = 0;
export const ARRAY = 1;
export const PLAIN = 2;
export const RECORD = 3;
export const DATE = 4;
export const BINARY = 5;
export const IDENTITY = 6;
export const NATIVE_MAP = 7;
export const NATIVE_SET = 8;
// From here on, the value brings its own equality.
export const OPAQUE = 9;
export const EFFECT = 10;
export const NO_HASH_CODE = 11;
export const INHERITED_HASH_CODE = 12;

export const EFFECT_3_EQUAL: unique symbol = /* @__PURE__ */ Symbol.for("effect/Equal");
export const EFFECT_3_HASH: unique symbol = /* @__PURE__ */ Symbol.for("effect/Hash");
export const EFFECT_4_EQUAL = "~effect/Equal";
export const EFFECT_4_HASH = "~effect/Hash";
const IMMUTABLE_MARK = "@@__IMMUTABLE_ITERABLE__@@";

/** What an object may have. Reading any of it can run user code. */
export interface Candidate {
  equals?: unknown;
  hashCode?: unknown;
  [EFFECT_3_EQUAL]?: unknown;
  [EFFECT_3_HASH]?: unknown;
  [EFFECT_4_EQUAL]?: unknown;
  [EFFECT_4_HASH]?: unknown;
}

export function bringsEquals(kind: number): boolean {
  return kind >= OPAQUE;
}

export function kindOf(value: unknown): number {
  return typeof value === "object" && value !== null ? kindOfObject(value) : PRIMITIVE;
}

function kindOfObject(object: Candidate): number {
  const { equals } = object;
  if (typeof equals === "function") return kindWithEquals(object, equals);
  if (isEffect(object)) return EFFECT;
  if (Array.isArray(object)) return ARRAY;
  const prototype = Object.getPrototypeOf(object);
  return prototype === Object.prototype ? PLAIN : kindOfInstance(object, prototype);
}

function isEffect(object: Candidate): boolean {
  if (typeof object[EFFECT_3_EQUAL] === "function") return typeof object[EFFECT_3_HASH] === "function";
  return typeof object[EFFECT_4_EQUAL] === "function" && typeof object[EFFECT_4_HASH] === "function";
}

/** Each `equals` that has been found beside a `hashCode` of its own, with that `hashCode`. */
const soundPairs = /* @__PURE__ */ new WeakMap<object, unknown>();

function kindWithEquals(object: Candidate, equals: object): number {
  const { hashCode } = object;
  const type = recordTypeOf(object);
  if (type !== undefined && type.equals === equals && type.hashCode === hashCode) {
    return type.fields === undefined ? ARRAY : RECORD;
  }
  return kindOfPair(object, equals, hashCode);
}

function kindOfPair(object: Candidate, equals: object, hashCode: unknown): number {
  if (typeof hashCode !== "function") {
    if (isEffect(object)) return EFFECT;
    return isNodeBuffer(object) ? BINARY : NO_HASH_CODE;
  }
  if (soundPairs.get(equals) !== hashCode) {
    if (Object.hasOwn(object, "equals")) return OPAQUE;
    // Some Immutable.js classes override `equals` only to make it faster.
    if (overridesEqualsAlone(object) && !(IMMUTABLE_MARK in object)) return INHERITED_HASH_CODE;
    soundPairs.set(equals, hashCode);
  }
  return OPAQUE;
}

function overridesEqualsAlone(object: object): boolean {
  for (let owner: object | null = object; owner !== null; owner = Object.getPrototypeOf(owner)) {
    if (Object.hasOwn(owner, "hashCode")) return false;
    if (Object.hasOwn(owner, "equals")) return true;
  }
  return false;
}

/** Asks the class, as `Buffer` may be a polyfill or absent. */
function isNodeBuffer(object: object): boolean {
  const maker = object.constructor as { isBuffer?: (value: unknown) => boolean } | undefined;
  return ArrayBuffer.isView(object) && maker?.isBuffer?.(object) === true;
}

/** Whether `prototype` is that of the built-in class `name`, in this realm or another. */
export function isBuiltInPrototype(prototype: object | null, name: string): boolean {
  if (prototype === null || !Object.hasOwn(prototype, "constructor")) return false;
  const maker: unknown = prototype.constructor;
  if (typeof maker !== "function" || maker.name !== name || maker.prototype !== prototype) return false;
  return maker === Reflect.get(globalThis, name) || Function.prototype.toString.call(maker).includes("[native code]");
}

let lastForeignObjectPrototype: object | undefined;

function kindOfInstance(object: object, prototype: object | null): number {
  if (prototype === null || prototype === lastForeignObjectPrototype) return PLAIN;
  if (ArrayBuffer.isView(object)) return BINARY;
  const tag = Object.prototype.toString.call(object);
  if (tag === "[object Object]") {
    if (!isBuiltInPrototype(prototype, "Object")) return IDENTITY;
    lastForeignObjectPrototype = prototype;
    return PLAIN;
  }
  if (tag === "[object Date]" || object instanceof Date)
    return passes(Date.prototype.getTime, object) ? DATE : IDENTITY;
  if (tag === "[object Map]" || object instanceof Map) return NATIVE_MAP;
  if (tag === "[object Set]" || object instanceof Set) return NATIVE_SET;
  if (tag === "[object ArrayBuffer]" || object instanceof ArrayBuffer) {
    return passes(Object.getOwnPropertyDescriptor(ArrayBuffer.prototype, "byteLength")?.get, object)
      ? BINARY
      : IDENTITY;
  }
  if (tag === "[object SharedArrayBuffer]") return BINARY;
  return isBuiltInPrototype(prototype, "Object") ? PLAIN : IDENTITY;
}

/** A built-in method throws on anything that only looks like its class. */
export function passes(method: (() => unknown) | undefined, object: object): boolean {
  try {
    method?.call(object);
    return true;
  } catch (error) {
    rethrowStackOverflow(error);
    return false;
  }
}

export function timeOf(date: object): number {
  return Date.prototype.getTime.call(date);
}
