import { describeValue } from "../keys/describe.js";
import { checkBoolean, checkOptions } from "../keys/options.js";
import type { Rebuild } from "../keys/record-type.js";
import { WAY_OUT } from "../keys/refusals.js";
import type { Fields } from "../keys/rules.js";
import type { DataclassConstructor, DataclassOptions, Declarations, OnlyKnown } from "./dataclass-types.js";
import { checkFieldName, Declaration, describeField, type FieldDescriptor } from "./field.js";
import { Initializer } from "./initializer.js";
import { compareByFields, equalsByFields, equalsByIdentity, hashByFields } from "./methods.js";
import { printingMethods } from "./printing.js";
import {
  type ByteEquality,
  type Class,
  type DataclassSchema,
  defineMembers,
  type Member,
  nameOf,
  PREPARE,
  SCHEMA,
  schemaOfClass,
  schemaOfInstance,
} from "./schema.js";
import { assembler, checkBodies, declareToEncoder, oncePerClass } from "./subclass.js";

type Base = Class & (new (given?: Fields) => object);

const SWITCHES = ["eq", "order", "frozen", "unsafeHash", "repr", "slots"] as const;

/**
 * Makes a class from its fields, as Python's `@dataclass` does. It is constructed by keyword and gets `equals`,
 * `hashCode`, `compareTo` and `toString` as the options say. Only a frozen one can be a key.
 *
 * @example
 * class Owner extends dataclass({ id: field<number>(), email: field({ default: "" }) }, { frozen: true }) {}
 * new HashSet([new Owner({ id: 1 })]).has(new Owner({ id: 1 })); // true
 */
export function dataclass<Own extends Declarations, const Options extends DataclassOptions = Record<never, never>>(
  fields: Own,
  options?: Options & OnlyKnown<Options>,
): DataclassConstructor<Own, Options>;
export function dataclass(declarations: Declarations, options: DataclassOptions = {}): unknown {
  checkDataclassOptions(options);
  const { name, frozen = false, slots = false, order = false, unsafeHash = false, repr = true } = options;
  const base = options.base as Base | undefined;
  const inherited = base && schemaOfBase(base, frozen);
  const members = membersOf(declarations, inherited);
  const fields = Object.freeze(
    members.filter(({ stored }) => stored).map((member) => describeField(member.name, member)),
  );

  const generated = base === undefined ? rootClass() : class extends base {};
  const { prototype } = generated;
  Object.defineProperty(generated, "name", { value: name ?? "Dataclass" });
  const byteEquality = defineEquality(prototype, fields, options, inherited);
  if (order) defineMembers(prototype, { compareTo: compareByFields(fields.filter(({ compare }) => compare)) });
  if (repr) defineMembers(prototype, printingMethods(fields));
  const schema: DataclassSchema = {
    kind: "dataclass",
    members,
    fields,
    byteEquality,
    name,
    frozen,
    slots,
    order,
    unsafeHash,
  };
  Object.defineProperty(prototype, SCHEMA, { value: schema });
  return generated;
}

function checkDataclassOptions(options: DataclassOptions): void {
  checkOptions("dataclass", options, [...SWITCHES, "base", "name"]);
  for (const name of SWITCHES) checkBoolean(`dataclass: \`${name}\``, options[name]);
  const { name, base, order, eq } = options;
  if (name !== undefined && (typeof name !== "string" || name === "")) {
    throw new TypeError(`dataclass: \`name\` must be a string that is not empty, not ${describeValue(name)}`);
  }
  if (base !== undefined && schemaOfClass(base)?.kind !== "dataclass") {
    throw new TypeError(`dataclass: \`base\` must be a dataclass, not ${describeValue(base)}`);
  }
  if (order && eq === false) throw new TypeError("dataclass: `order` needs `eq`; drop `eq: false`");
}

function schemaOfBase(base: Base, frozen: boolean): DataclassSchema {
  const schema = schemaOfClass(base) as DataclassSchema;
  if (schema.frozen === frozen) return schema;
  throw new TypeError(
    `dataclass: the base ${nameOf(base.prototype)} is ${frozen ? "not " : ""}frozen, and a hierarchy cannot mix ` +
      `frozen and unfrozen classes; pass \`frozen: ${schema.frozen}\``,
  );
}

/** A member declared again keeps its place among the inherited ones. */
function membersOf(declarations: Declarations, inherited: DataclassSchema | undefined): Member[] {
  if (typeof declarations !== "object" || declarations === null || Array.isArray(declarations)) {
    throw new TypeError(
      `dataclass needs an object of fields, such as { id: field() }, not ${describeValue(declarations)}`,
    );
  }
  // In a literal, `__proto__: field()` makes no property: it sets the prototype.
  if (declarations instanceof Declaration && !Object.hasOwn(declarations, "stored"))
    checkFieldName("dataclass", "__proto__");
  const members = new Map(inherited?.members.map((member) => [member.name, member]));
  for (const [name, declaration] of Object.entries<unknown>(declarations)) {
    checkFieldName("dataclass", name);
    if (!(declaration instanceof Declaration)) {
      throw new TypeError(
        `dataclass: ${JSON.stringify(name)} must be declared with field() or initVar(), not ${describeValue(declaration)}`,
      );
    }
    members.set(name, { ...describeField(name, declaration.options), stored: declaration.stored });
  }
  return [...members.values()];
}

/** Python's table of `eq`, `frozen` and `unsafe_hash`. */
function defineEquality(
  prototype: object,
  fields: readonly FieldDescriptor[],
  { eq = true, frozen, unsafeHash }: DataclassOptions,
  inherited: DataclassSchema | undefined,
): ByteEquality | undefined {
  const hashCode = hashByFields(fields.filter(({ hash }) => hash));
  if (!eq) {
    if (!unsafeHash) return inherited?.byteEquality;
    // A `hashCode` counts only beside an `equals`.
    defineMembers(prototype, "equals" in prototype ? { hashCode } : { equals: equalsByIdentity(), hashCode });
    return undefined;
  }
  const compared = fields.filter(({ compare }) => compare);
  const equals = equalsByFields(compared);
  if (!frozen && !unsafeHash) {
    defineMembers(prototype, { equals, hashCode: undefined, [WAY_OUT]: "declare it with `frozen: true`" });
    return undefined;
  }
  defineMembers(prototype, { equals, hashCode });
  // The bytes serve for equality and hash at once, so they cannot cover a field for only one of them.
  return frozen && fields.every(({ hash, compare }) => hash === compare)
    ? { equals, hashCode, fields: compared }
    : undefined;
}

/** The top of a hierarchy. Its constructor initializes the fields of whichever class is being constructed. */
function rootClass(): Base {
  const initializerOf = oncePerClass(prepare);
  return class {
    constructor(given: Fields = {}) {
      initializerOf(new.target).run(this as Fields, given);
    }

    static [PREPARE](): void {
      // biome-ignore lint/complexity/noThisInStatic: it is the subclass that is prepared
      initializerOf(this);
    }
  };
}

function prepare({ prototype }: Class): Initializer {
  const schema = schemaOfInstance(prototype) as DataclassSchema;
  checkBodies(prototype, schema);
  declareToEncoder(prototype, schema, rebuilder(prototype, schema));
  return new Initializer(prototype, schema);
}

function rebuilder(prototype: object, { fields, byteEquality }: DataclassSchema): Rebuild | undefined {
  const encoded = byteEquality?.fields;
  const holdsAll = fields.every(({ name }, i) => encoded?.[i]?.name === name && encoded[i].key === undefined);
  if (!holdsAll || encoded?.length !== fields.length) return undefined;
  return assembler(prototype, fields);
}
