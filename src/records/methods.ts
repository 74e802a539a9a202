// The generated `equals`, `hashCode` and `compareTo`. Each closes over its fields, so a class that
// inherits one compares the fields of the class that it came from, as in Python.

import { ARRAY, kindOf, RECORD } from "../keys/classify.js";
import { compareSequences, type Ordering } from "../keys/compare.js";
import { partsEqual } from "../keys/equals.js";
import { hash } from "../keys/hash.js";
import { equalsMethod, NotImplemented } from "../keys/protocol.js";
import { comparedValue, type RecordField } from "../keys/record-type.js";
import type { Fields } from "../keys/rules.js";
import { cacheCode, cachedCode } from "./hash-cache.js";
import { keepsItsHash } from "./mutability.js";

type Equals = (this: object, other: unknown) => boolean;
type HashCode = (this: object) => number;

function isSameClass(self: object, other: unknown): other is object {
  return typeof other === "object" && other !== null && Object.getPrototypeOf(other) === Object.getPrototypeOf(self);
}

function comparedValues(record: object, fields: readonly RecordField[]): unknown[] {
  return fields.map((field) => comparedValue(record, field));
}

export function equalsByFields(fields: readonly RecordField[]): Equals {
  return equalsMethod((self: object, other) => {
    if (!isSameClass(self, other)) return NotImplemented;
    return (
      self === other || fields.every((field) => partsEqual(comparedValue(self, field), comparedValue(other, field)))
    );
  });
}

export function equalsByIdentity(): Equals {
  return equalsMethod((self: object, other) => self === other || NotImplemented);
}

/** A subclass with its own `hashCode` no longer hashes as an array does, so it must not equal one. */
export function equalsAsArray(): Equals {
  return equalsMethod((self: object, other) => {
    if (kindOf(self) === ARRAY ? kindOf(other) !== ARRAY : !isSameClass(self, other)) return NotImplemented;
    return partsEqual(Array.from(self as unknown[]), Array.from(other as unknown[]));
  });
}

export function compareByFields(fields: readonly RecordField[]): (this: object, other: unknown) => Ordering | null {
  return function compareTo(other) {
    if (!isSameClass(this, other)) return NotImplemented;
    return compareSequences(comparedValues(this, fields), comparedValues(other, fields));
  };
}

export function hashByFields(fields: readonly RecordField[]): HashCode {
  return cachingHashCode(fields, (record) => {
    // Any other kind is hashed by calling this very method, perhaps through `super`.
    if (kindOf(record) === RECORD) return hash(record);
    // An object, so that an error gives the path to an unhashable value by name.
    const values: Fields = {};
    for (const field of fields) values[field.name] = comparedValue(record, field);
    return hash(values);
  });
}

export function hashAsArray(fields: readonly RecordField[]): HashCode {
  return cachingHashCode(fields, (tuple) => hash(kindOf(tuple) === ARRAY ? tuple : Array.from(tuple as unknown[])));
}

function cachingHashCode(fields: readonly RecordField[], compute: (record: object) => number): HashCode {
  return function hashCode(this: object): number {
    // The cache has one place, which a base's method, called through `super`, must leave to the class's own.
    if ((this as Fields).hashCode !== hashCode) return compute(this);
    const cached = cachedCode(this);
    if (cached !== undefined) return cached;
    const code = compute(this);
    // `postInit` may ask before the record is frozen.
    if (Object.isFrozen(this) && fields.every(({ name }) => keepsItsHash((this as Fields)[name])))
      cacheCode(this, code);
    return code;
  };
}
