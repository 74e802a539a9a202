// From JavaScript values to portable bytes. It runs user code: getters and proxy traps.

import { type Binary, binaryKind, bytesOf, hasFloats, newTypedArray } from "../keys/binary.js";
import * as kinds from "../keys/classify.js";
import { HAS_MEMBERS } from "../keys/instances.js";
import type { Fields, Step } from "../keys/rules.js";
import { type Schema, schemaOfInstance } from "../records/schema.js";
import type { Store } from "../store/store.js";
import { storeOf } from "../store/transfer.js";
import { ByteWriter } from "./byte-writer.js";
import type { Classes } from "./classes.js";
import type { Definitions } from "./definitions.js";
import {
  ARRAY,
  BARE_OBJECT,
  BIGINT,
  BINARY,
  BINARY_KINDS,
  DATE,
  DEFINED,
  FALSE,
  FROZENSET,
  MAX_DEPTH,
  NULL,
  OBJECT,
  RECORD,
  SPECIAL,
  TRUE,
  UNDEFINED,
} from "./format.js";
import { rememberedKey } from "./remembered-key.js";
import { Unportable } from "./unportable.js";

const NOT_DATA = "is not data that can be saved";
const USE_DATA = "turn it into a plain object, an array or a string";

/**
 * With definitions, it writes a value as nearly as it is. Without them it writes the canonical form, in which equal
 * keys have equal bytes. It throws Unportable, and may by then have written a part.
 */
export class ValueWriter {
  readonly out: ByteWriter = new ByteWriter();
  readonly #classes: Classes;
  readonly #definitions: Definitions | undefined;

  constructor(classes: Classes, definitions: Definitions | undefined) {
    this.#classes = classes;
    this.#definitions = definitions;
  }

  /** In a key, an instance of a subclass of Array, Date or a typed array is equal to a plain one, and is saved as one. */
  write(value: unknown, isKey: boolean, depth: number = 0): void {
    const { out } = this;
    if (depth > MAX_DEPTH) throw new Unportable(value, `is nested deeper than ${MAX_DEPTH} levels`);
    if (typeof value === "string") {
      out.text(value);
    } else if (typeof value === "number") {
      out.number(this.#definitions === undefined ? value + 0 : value);
    } else if (typeof value === "boolean") {
      out.head(SPECIAL, value ? TRUE : FALSE);
    } else if (value === null || value === undefined) {
      out.head(SPECIAL, value === null ? NULL : UNDEFINED);
    } else if (typeof value === "bigint") {
      out.head(SPECIAL, BIGINT);
      out.text(value.toString(16));
    } else if (typeof value !== "object") {
      throw new Unportable(value, NOT_DATA);
    } else {
      this.#writeObject(value, isKey, depth + 1);
    }
  }

  #writeObject(object: object, isKey: boolean, depth: number): void {
    const kind = kinds.kindOf(object);
    const schema = kind === kinds.PLAIN ? undefined : schemaOfInstance(object);
    const isExactly = (name: string): boolean => isKey || kinds.isBuiltInPrototype(Object.getPrototypeOf(object), name);
    if (kind === kinds.PLAIN) {
      this.#writePlain(object, isKey, depth);
    } else if (schema !== undefined) {
      this.#writeRecord(object, schema, kind, depth);
    } else if (kind === kinds.ARRAY && (Array.isArray(Object.getPrototypeOf(object)) || isKey)) {
      this.#writeArray(object as unknown[], isKey, depth);
    } else if (kind === kinds.DATE && isExactly("Date")) {
      this.out.head(SPECIAL, DATE);
      this.out.number(kinds.timeOf(object));
    } else if (kind === kinds.BINARY && (isExactly(binaryKind(object as Binary)) || "equals" in object)) {
      this.#writeBinary(object as Binary, !isKey && "equals" in object);
    } else if (HAS_MEMBERS in object && storeOf(object) !== undefined) {
      this.#writeFrozenSet(object, depth);
    } else {
      throw new Unportable(
        object,
        kinds.bringsEquals(kind) ? `${NOT_DATA}, as it has \`equals\` of its own` : `${NOT_DATA}; ${USE_DATA}`,
      );
    }
  }

  #writeChild(parent: object, step: Step, isKey: boolean, depth: number): void {
    try {
      this.write((parent as Fields)[step], isKey, depth);
    } catch (error) {
      throw Unportable.inside(error, parent, step);
    }
  }

  #writeArray(array: readonly unknown[], isKey: boolean, depth: number): void {
    const { length } = array;
    // Refuses a huge sparse array before walking it.
    this.out.reserve(length);
    this.out.head(ARRAY, length);
    for (let i = 0; i < length; i++) this.#writeChild(array, i, isKey, depth);
  }

  #writePlain(object: object, isKey: boolean, depth: number): void {
    const definitions = this.#definitions;
    const names = Object.keys(object);
    if (definitions !== undefined && Object.getPrototypeOf(object) === null) this.out.head(SPECIAL, BARE_OBJECT);
    const shape = definitions?.shapeOf(names, depth);
    if (shape === undefined) {
      this.#writeNamed(object, definitions === undefined ? names.sort() : names, isKey, depth);
      return;
    }
    this.out.head(DEFINED, shape.number);
    for (const name of shape.sorted) this.#writeChild(object, name, isKey, depth);
  }

  #writeNamed(object: object, names: readonly string[], isKey: boolean, depth: number): void {
    this.out.head(OBJECT, names.length);
    for (const name of names) {
      this.out.text(name);
      this.#writeChild(object, name, isKey, depth);
    }
  }

  #writeRecord(record: object, schema: Schema, kind: number, depth: number): void {
    const definitions = this.#definitions;
    if (definitions === undefined && kind === kinds.ARRAY) {
      this.#writeArray(record as unknown[], true, depth);
      return;
    }
    const definition = this.#classes.definitionOf(record);
    const { fields } = definition;
    if (kind !== kinds.ARRAY && kind !== kinds.RECORD && kind !== kinds.OPAQUE) {
      throw new Unportable(record, "does not compare by value, so no copy would equal it");
    }
    // A named tuple has `length` too.
    if (Reflect.ownKeys(record).length !== fields.length + Number(Array.isArray(record)))
      throw new Unportable(record, "has a property that is no field");
    if (definitions !== undefined) {
      this.out.head(DEFINED, definitions.numberOf(definition));
      // A field's `key` may see what a key would not keep.
      for (const name of fields) this.#writeChild(record, name, false, depth);
    } else if (kind === kinds.RECORD && schema.fields.every(({ compare, key }) => compare && key === undefined)) {
      this.out.head(SPECIAL, RECORD);
      this.out.text(definition.name);
      this.#writeNamed(record, fields.toSorted(), true, depth);
    } else {
      throw new Unportable(record, "holds more than it compares, or compares in a way of its own");
    }
  }

  #writeBinary(value: Binary, isBuffer: boolean): void {
    const { out } = this;
    const kind = binaryKind(value);
    const bytes = this.#definitions === undefined && hasFloats(kind) ? canonicalFloats(value) : bytesOf(value);
    out.reserve(bytes.length);
    out.head(SPECIAL, BINARY);
    out.integer(BINARY_KINDS.indexOf(isBuffer ? "Buffer" : kind));
    out.integer(bytes.length);
    out.raw(bytes);
  }

  #writeFrozenSet(set: object, depth: number): void {
    const { out } = this;
    const store = storeOf(set) as Store;
    out.head(FROZENSET, store.size);
    const bounds = [out.end];
    store.eachEntry((entry) => {
      try {
        this.write(rememberedKey(store, entry), true, depth);
      } catch (error) {
        throw Unportable.inside(error, set, bounds.length - 1);
      }
      bounds.push(out.end);
    });
    if (this.#definitions !== undefined) return;
    const members = bounds.slice(1).map((end, i) => out.bytes.slice(bounds[i], end));
    out.end = bounds[0] as number;
    for (const member of members.sort(compareBytes)) out.raw(member);
  }
}

/** No value's bytes start with another's, so two that differ do so before either ends. */
function compareBytes(a: Uint8Array, b: Uint8Array): number {
  const at = a.findIndex((byte, i) => byte !== b[i]);
  return at < 0 ? 0 : (a[at] as number) - (b[at] as number);
}

/** With 0 for -0, and all ones for each NaN. */
function canonicalFloats(value: Binary): Uint8Array {
  const bytes = bytesOf(value).slice();
  const floats = newTypedArray(binaryKind(value), bytes.buffer);
  const width = bytes.length / floats.length;
  for (let i = 0; i < floats.length; i++) {
    if (!floats[i]) bytes.fill(floats[i] === 0 ? 0 : 0xff, i * width, (i + 1) * width);
  }
  return bytes;
}
