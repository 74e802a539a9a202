import { describeValue } from "../keys/describe.js";
import type { Fields } from "../keys/rules.js";
import type { AnyDataclass, Expand, Values } from "./dataclass-types.js";
import { VERBATIM } from "./initializer.js";
import type { AnyNamedTuple, ByName } from "./namedtuple-types.js";
import { type DataclassSchema, nameOf, requireSchema, type TupleSchema } from "./schema.js";

/** An init-only variable is not stored, so one without a default has to be given again. */
type Changes<Members> = Expand<Partial<Values<Members, "required" | "optional">> & Values<Members, "required", false>>;

type Constructor = new (...given: unknown[]) => object;

/**
 * A new record of the same class, with some fields changed. It goes through the constructor, so `postInit` runs
 * again and `init: false` fields start afresh.
 *
 * @example
 * replace(owner, { email: "ada@example.com" });
 */
export function replace<Instance extends AnyDataclass, Members>(
  // Both sides are inferred from the one argument, so that the members are known even of `this`.
  record: Instance | AnyDataclass<Members>,
  changes: NoInfer<Changes<Members>>,
): Instance;
/** A new named tuple of the same class, with some fields changed. It goes through the constructor. */
export function replace<Instance extends AnyNamedTuple, Names, Elements>(
  record: Instance | AnyNamedTuple<Names, Elements>,
  changes: NoInfer<Partial<ByName<Names, Elements>>>,
): Instance;
export function replace(record: object, changes: object = {}): object {
  const schema = requireSchema("replace", record);
  if (typeof changes !== "object" || changes === null || Array.isArray(changes)) {
    throw new TypeError(`replace needs an object of changes, not ${describeValue(changes)}`);
  }
  const maker = record.constructor as Constructor;
  return schema.kind === "dataclass"
    ? new maker(changedArguments(record as Fields, schema, changes as Fields))
    : new maker(...changedElements(record as unknown[], schema, changes as Fields));
}

function changedArguments(record: Fields, { fields }: DataclassSchema, changes: Fields): object {
  const kept: Fields = {};
  for (const { name, init } of fields) {
    if (init) kept[name] = record[name];
    else if (Object.hasOwn(changes, name)) throw cannotReplace(record, name, "that field has `init: false`");
  }
  const given = { ...kept, ...changes };
  return Object.values(given).includes(undefined) ? { ...given, [VERBATIM]: true } : given;
}

function changedElements(tuple: readonly unknown[], { fields }: TupleSchema, changes: Fields): unknown[] {
  const names = fields.map(({ name }) => name);
  const unknown = Object.keys(changes).find((name) => !names.includes(name));
  if (unknown !== undefined) throw cannotReplace(tuple, unknown, `that field is unknown (fields: ${names.join(", ")})`);
  return names.map((name, position) => (Object.hasOwn(changes, name) ? changes[name] : tuple[position]));
}

function cannotReplace(record: object, name: string, reason: string): TypeError {
  return new TypeError(`cannot replace ${JSON.stringify(name)} of ${nameOf(Object.getPrototypeOf(record))}: ${reason}`);
}
