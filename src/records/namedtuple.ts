import { describeValue } from "../keys/describe.js";
import { checkOptions } from "../keys/options.js";
import { checkFieldName, describeField, type FieldDescriptor, hasDefault } from "./field.js";
import { equalsAsArray, hashAsArray } from "./methods.js";
import type { NamedTupleConstructor } from "./namedtuple-types.js";
import { printingMethods } from "./printing.js";
import { type Class, defineMembers, nameOf, SCHEMA, type TupleSchema } from "./schema.js";
import { declareToEncoder, oncePerClass } from "./subclass.js";

/**
 * Makes a class of frozen arrays whose elements also have names. An instance equals the plain array of its values.
 * `defaults` are for the last fields.
 *
 * @example
 * const Edge = namedtuple("Edge", ["left", "right"]);
 * new Edge(1, 2).right; // 2
 * equals(new Edge(1, 2), [1, 2]); // true
 */
export function namedtuple<const Names extends readonly string[], Defaults extends readonly unknown[] = []>(
  name: string,
  names: Names,
  options?: { readonly defaults?: readonly [...Defaults] | undefined },
): NamedTupleConstructor<Names, Defaults>;
export function namedtuple(
  name: string,
  names: readonly string[],
  options?: { readonly defaults?: readonly unknown[] | undefined },
): unknown {
  if (typeof name !== "string" || name === "") {
    throw new TypeError(`namedtuple needs the class's name first, not ${describeValue(name)}`);
  }
  checkOptions("namedtuple", options, ["defaults"]);
  const { defaults = [] } = options ?? {};
  const fields = fieldsOf(`namedtuple ${name}`, names, defaults);
  const methods = { equals: equalsAsArray(), hashCode: hashAsArray(fields) };
  const schema: TupleSchema = { kind: "namedtuple", fields, byteEquality: { ...methods, fields: undefined } };

  const generated = tupleClass(schema, defaults.length > 0);
  const { prototype } = generated;
  Object.defineProperty(generated, "name", { value: name });
  Object.defineProperty(prototype, SCHEMA, { value: schema });
  defineMembers(prototype, { ...methods, ...printingMethods(fields) });
  fields.forEach((field, position) => {
    Object.defineProperty(prototype, field.name, {
      get(this: readonly unknown[]): unknown {
        return this[position];
      },
      configurable: true,
    });
  });
  return generated;
}

function fieldsOf(caller: string, names: readonly unknown[], defaults: readonly unknown[]): readonly FieldDescriptor[] {
  if (!Array.isArray(names))
    throw new TypeError(`${caller} needs an array of field names, not ${describeValue(names)}`);
  if (!Array.isArray(defaults)) {
    throw new TypeError(
      `${caller}: \`defaults\` must be an array, for the last fields, not ${describeValue(defaults)}`,
    );
  }
  const required = names.length - defaults.length;
  if (required < 0) throw new TypeError(`${caller} has more defaults than fields`);
  const fields = Array.from(names, (name: unknown, position) => {
    if (typeof name !== "string")
      throw new TypeError(`${caller}: a field name must be a string, not ${describeValue(name)}`);
    checkFieldName(caller, name);
    if (name === "length")
      throw new TypeError(`${caller} cannot have a field named "length", which is the array's; rename it`);
    if (names.indexOf(name) !== position)
      throw new TypeError(`${caller} names the field ${JSON.stringify(name)} twice`);
    return describeField(name, position < required ? {} : { default: defaults[position - required] });
  });
  return Object.freeze(fields);
}

function tupleClass(schema: TupleSchema, hasDefaults: boolean): Class {
  const { fields } = schema;
  const { length } = fields;
  const declare = oncePerClass((target) => {
    const { prototype } = target;
    declareToEncoder(prototype, schema, (values) => Object.freeze(Object.setPrototypeOf(values, prototype)));
    return true;
  });

  return class extends Array<unknown> {
    constructor(...values: unknown[]) {
      declare(new.target);
      if (hasDefaults || values.length !== length) complete(values, fields, new.target);
      // A single number would be taken for a length.
      super(...(length === 1 ? [null] : values));
      if (length === 1) this[0] = values[0];
      Object.freeze(this);
    }

    /** What `map`, `slice` and the like return. */
    static override get [Symbol.species](): ArrayConstructor {
      return Array;
    }
  };
}

function complete(values: unknown[], fields: readonly FieldDescriptor[], target: Class): void {
  const { length } = values;
  const firstAbsent = fields[length];
  if (length > fields.length || (firstAbsent !== undefined && !hasDefault(firstAbsent)))
    throw wrongCount(length, fields, target);
  for (let i = 0; i < fields.length; i++) if (values[i] === undefined) values[i] = fields[i]?.default;
}

function wrongCount(count: number, fields: readonly FieldDescriptor[], { prototype }: Class): TypeError {
  const missing = fields.slice(count).filter((field) => !hasDefault(field));
  const problem =
    missing.length === 0
      ? `got ${count} argument${count === 1 ? "" : "s"}, which is too many`
      : `is missing the argument${missing.length === 1 ? "" : "s"} ${missing.map(({ name }) => JSON.stringify(name)).join(", ")}`;
  const name = nameOf(prototype);
  return new TypeError(`${name} ${problem}; call new ${name}(${fields.map((field) => field.name).join(", ")})`);
}
