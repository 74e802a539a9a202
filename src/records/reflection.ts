import { describeType } from "../keys/describe.js";
import type { AnyDataclass, MembersOf, StoredValues } from "./dataclass-types.js";
import type { FieldDescriptor } from "./field.js";
import type { AnyNamedTuple } from "./namedtuple-types.js";
import { schemaOfClass, schemaOfInstance } from "./schema.js";

type ClassOf<Instance> = abstract new (...given: never) => Instance;
export type AnyRecord = AnyDataclass | AnyNamedTuple;

type FieldName<Source> =
  Source extends ClassOf<infer Instance>
    ? FieldName<Instance>
    : Source extends AnyNamedTuple<infer Names extends readonly string[], unknown>
      ? Names[number]
      : unknown extends MembersOf<Source>
        ? string
        : keyof StoredValues<MembersOf<Source>> & string;

/**
 * Describes the fields of a dataclass or named tuple, given the class or an instance.
 * Inherited fields come first, and init-only variables are left out.
 */
export function fields<Source extends AnyRecord | ClassOf<AnyRecord>>(
  source: Source,
): readonly FieldDescriptor<FieldName<Source>>[];
export function fields(source: unknown): readonly FieldDescriptor[] {
  const schema = schemaOfClass(source) ?? schemaOfInstance(source);
  if (schema !== undefined) return schema.fields;
  throw new TypeError(`fields needs a dataclass, a named tuple or an instance of one, not ${describeType(source)}`);
}

/** Whether the value is a dataclass or an instance of one. A named tuple is neither. */
export function isDataclass(value: unknown): value is AnyDataclass | ClassOf<AnyDataclass> {
  return (schemaOfClass(value) ?? schemaOfInstance(value))?.kind === "dataclass";
}
