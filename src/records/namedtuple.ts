import { describeValue } from "../keys/describe.js";
import { checkOptions } from "../keys/options.js";
import { checkFieldName, describeField, type FieldDescriptor } from "./field.js";
import { equalsAsArray, hashAsArray } from "./methods.js";
import type { NamedTupleConstructor } from "./namedtuple-types.js";
import { printingMethods } from "./printing.js";
import { defineMembers, SCHEMA, type TupleSchema } from "./schema.js";
import { tupleClass } from "./tuple-class.js";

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

  const generated = tupleClass(schema);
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
