// Records as plain data, at any depth: Python's `asdict` and `astuple`.

import { kindOf, NATIVE_MAP, PLAIN } from "../keys/classify.js";
import { describeType } from "../keys/describe.js";
import type { Fields } from "../keys/rules.js";
import type { AnyDataclass, MembersOf, StoredValues } from "./dataclass-types.js";
import type { AnyNamedTuple, ByName, NamedTuple } from "./namedtuple-types.js";
import type { AnyRecord } from "./reflection.js";
import { requireSchema, type Schema, schemaOfInstance } from "./schema.js";

type Form = "object" | "array";
type List = readonly unknown[];
type Callable = (...given: never) => unknown;

type ValuesOf<Instance> =
  Instance extends AnyNamedTuple<infer Names, infer Values> ? ByName<Names, Values> : StoredValues<MembersOf<Instance>>;

type EachConverted<Container, To extends Form> = { [Name in keyof Container]: Converted<Container[Name], To> } & {};

type AsObject<Instance> = EachConverted<ValuesOf<Instance>, "object">;

/** The compiler keeps no order among an object's properties, so a dataclass gives an array and not a tuple. */
type AsArray<Instance> =
  Instance extends AnyNamedTuple<unknown, infer Values>
    ? EachConverted<Values, "array">
    : Converted<ValuesOf<Instance>[keyof ValuesOf<Instance>], "array">[];

type Converted<Value, To extends Form> = Value extends AnyDataclass
  ? To extends "object"
    ? AsObject<Value>
    : AsArray<Value>
  : Value extends AnyNamedTuple<infer Names extends readonly string[], infer Values extends List>
    ? NamedTuple<Names, { [At in keyof Values]: Converted<Values[At], To> }>
    : Value extends List
      ? EachConverted<Value, To>
      : Value extends Map<infer Key, infer Item>
        ? "hasEach" extends keyof Value
          ? Value
          : Map<Key, Converted<Item, To>>
        : Value extends object
          ? IsData<Value> extends true
            ? EachConverted<Value, To>
            : Value
          : Value;

/** Types do not tell a class instance from a plain object, but having methods is a good sign of one. */
type IsData<Value> = Value extends Callable
  ? false
  : [Extract<Value[keyof Value], Callable>] extends [never]
    ? true
    : false;

/**
 * A plain object of a record's fields. Dataclasses inside it become objects too, and the arrays, plain objects,
 * named tuples and native maps around them are copied. Any other value is shared. For a shallow copy, spread.
 */
export function asObject<Instance extends AnyRecord>(record: Instance): AsObject<Instance>;
export function asObject(record: object): unknown {
  return new Conversion("object").record(record, requireSchema("asObject", record));
}

/** An array of a record's values, in the order of its fields. Like {@link asObject}, it converts at any depth. */
export function asArray<Instance extends AnyRecord>(record: Instance): AsArray<Instance>;
export function asArray(record: object): unknown {
  return new Conversion("array").record(record, requireSchema("asArray", record));
}

class Conversion {
  readonly #form: Form;
  readonly #ancestors: Set<object> = new Set();

  constructor(form: Form) {
    this.#form = form;
  }

  record(record: object, { fields }: Schema): unknown {
    const values = fields.map(({ name }) => this.#value((record as Fields)[name]));
    return this.#form === "array" ? values : Object.fromEntries(fields.map(({ name }, i) => [name, values[i]]));
  }

  #value(value: unknown): unknown {
    if (typeof value !== "object" || value === null) return value;
    if (this.#ancestors.has(value)) {
      const caller = this.#form === "object" ? "asObject" : "asArray";
      throw new TypeError(`${caller} cannot convert ${describeType(value)} that contains itself; break the cycle`);
    }
    this.#ancestors.add(value);
    const converted = this.#object(value);
    this.#ancestors.delete(value);
    return converted;
  }

  #object(object: object): unknown {
    const schema = schemaOfInstance(object);
    if (schema?.kind === "dataclass") return this.record(object, schema);
    if (Array.isArray(object)) {
      const elements = Array.from(object, (element) => this.#value(element));
      if (schema === undefined) return elements;
      const unchanged = elements.every((element, i) => Object.is(element, object[i]));
      return unchanged ? object : Reflect.construct(object.constructor, elements);
    }
    const kind = kindOf(object);
    const entry = <Key>([key, value]: [Key, unknown]): [Key, unknown] => [key, this.#value(value)];
    if (kind === PLAIN) return Object.fromEntries(Object.entries(object).map(entry));
    return kind === NATIVE_MAP ? new Map(Array.from(object as Map<unknown, unknown>, entry)) : object;
  }
}
