// From portable bytes to JavaScript values. Nothing is allocated for a length before its bytes have been seen.

import { frozenset } from "../collections/frozenset.js";
import type { Binary } from "../keys/binary.js";
import { builderFor, elementOf } from "../keys/object-builder.js";
import type { Fields } from "../keys/rules.js";
import type { Restore } from "../records/restore.js";
import { ByteReader, Malformed } from "./byte-reader.js";
import type { Classes } from "./classes.js";
import {
  ARRAY,
  BARE_OBJECT,
  BIGINT,
  BINARY,
  BINARY_KINDS,
  DATE,
  DEFINED,
  type Definition,
  FALSE,
  FLOAT,
  FROZENSET,
  INTEGER,
  MAX_DEPTH,
  NEGATIVE,
  NULL,
  OBJECT,
  RECORD,
  TEXT,
  TRUE,
  UNDEFINED,
} from "./format.js";

export type Restorers = Pick<Classes, "restorerOf">;

const BIGINT_DIGITS = /^(?:0|-?[1-9a-f][0-9a-f]*)$/;

/** It throws Malformed, or a TypeError for a class that it needs and lacks. */
export class ValueReader {
  readonly input: ByteReader = new ByteReader();
  /** `undefined` for canonical keys. Its owner may add to it. */
  readonly definitions: readonly Definition[] | undefined;
  readonly #classes: Restorers;
  readonly #builders: Restore[] = [];

  constructor(classes: Restorers, definitions: readonly Definition[] | undefined) {
    this.#classes = classes;
    this.definitions = definitions;
  }

  read(depth: number = 0): unknown {
    const { input } = this;
    const type = input.head();
    const { argument } = input;
    if (depth > MAX_DEPTH) throw new Malformed(`a value is nested deeper than ${MAX_DEPTH} levels`);
    switch (type) {
      case INTEGER:
        return argument;
      case NEGATIVE:
        return ~argument;
      case TEXT:
        return input.text(argument);
      case ARRAY:
        return this.#readValues(argument, depth);
      case OBJECT:
        return this.#readNamed(argument, depth);
      case DEFINED:
        return this.#readDefined(argument, depth);
      case FROZENSET: {
        const set = frozenset(this.#readValues(argument, depth));
        if (set.size !== argument) throw new Malformed("a frozenset holds one member twice");
        return set;
      }
      default:
        return this.#readSpecial(argument, depth);
    }
  }

  definitionAt(number: number): Definition {
    const definition = this.definitions?.[number];
    if (definition === undefined) throw new Malformed("a value refers to a definition that is not there");
    return definition;
  }

  #readValues(count: number, depth: number): unknown[] {
    const values: unknown[] = [];
    while (values.length < count) values.push(this.read(depth + 1));
    // A pushed-to array has room to spare; a copy has none.
    return values.slice();
  }

  #readNamed(count: number, depth: number): Fields {
    const names: string[] = [];
    const values: unknown[] = [];
    while (names.length < count) {
      names.push(this.input.text());
      values.push(this.read(depth + 1));
    }
    const object = objectBuilder(names, names)(values) as Fields;
    if (Object.keys(object).length !== count) throw new Malformed("an object has one name twice");
    return object;
  }

  #readDefined(number: number, depth: number): object {
    const definition = this.definitionAt(number);
    const { fields } = definition;
    this.#builders[number] ??=
      definition.kind === "object" ? objectBuilder(fields, fields.toSorted()) : this.#classes.restorerOf(definition);
    return this.#builders[number](this.#readValues(fields.length, depth));
  }

  #readSpecial(which: number, depth: number): unknown {
    const { input } = this;
    switch (which) {
      case UNDEFINED:
        return undefined;
      case NULL:
        return null;
      case FALSE:
      case TRUE:
        return which === TRUE;
      case FLOAT:
        return input.float();
      case DATE: {
        const time = input.number();
        const date = new Date(time);
        if (!Object.is(date.getTime(), time)) throw new Malformed("a date has a time that no date has");
        return date;
      }
      case BIGINT: {
        const digits = input.text();
        if (!BIGINT_DIGITS.test(digits)) throw new Malformed("a bigint is not in its one form");
        return digits.startsWith("-") ? -BigInt(`0x${digits.slice(1)}`) : BigInt(`0x${digits}`);
      }
      case BINARY:
        return this.#readBinary();
      case BARE_OBJECT:
        return Object.setPrototypeOf(this.#readPlain(depth), null);
      default:
        if (which === RECORD && this.definitions === undefined) return this.#readRecord(depth);
        throw new Malformed("a value is of no known type");
    }
  }

  #readPlain(depth: number): object {
    const type = this.input.head();
    const { argument } = this.input;
    if (type === OBJECT) return this.#readNamed(argument, depth);
    if (type === DEFINED && this.definitionAt(argument).kind === "object") return this.#readDefined(argument, depth);
    throw new Malformed("something else stands in the place of an object");
  }

  #readRecord(depth: number): object {
    const name = this.input.text();
    const object = this.#readPlain(depth);
    return this.#classes.restorerOf({ kind: "dataclass", name, fields: Object.keys(object) })(Object.values(object));
  }

  #readBinary(): Binary {
    const { input } = this;
    const kind = BINARY_KINDS[input.expectItems(INTEGER)];
    const start = input.skip(input.expectItems(INTEGER));
    const bytes = input.bytes.slice(start, input.at);
    if (kind === undefined) throw new Malformed("binary data is of no known kind");
    if (kind === "ArrayBuffer") return bytes.buffer;
    if (kind === "Buffer") return globalThis.Buffer?.from(bytes.buffer) ?? bytes;
    const Kind = Reflect.get(globalThis, kind) as Int8ArrayConstructor | undefined;
    if (Kind === undefined) throw new TypeError(`it holds a ${kind}, which this runtime lacks`);
    if (bytes.length % (Kind.BYTES_PER_ELEMENT ?? 1) !== 0) throw new Malformed("a typed array ends inside an element");
    if (kind !== "SharedArrayBuffer") return new Kind(bytes.buffer);
    const shared = new SharedArrayBuffer(bytes.length);
    new Uint8Array(shared).set(bytes);
    return shared;
  }
}

/** Makes objects that have `names` in that order, from values in the order of `valueNames`. */
function objectBuilder(names: readonly string[], valueNames: readonly string[]): Restore {
  if (!names.some((name) => /^\d+$/.test(name))) {
    const build = builderFor(names, valueNames);
    return (values) => build(elementOf, values);
  }
  // Given a property named "1000", V8 makes room for a thousand elements. Parsing JSON, it does not.
  const blank = `{${names.map((name) => `${JSON.stringify(name)}:null`)}}`;
  return (values) => {
    const object: Fields = JSON.parse(blank);
    for (const [i, name] of valueNames.entries()) object[name] = values[i];
    return object;
  };
}
