// Dataclasses and named tuples go by their names, since nothing else of a class is the same in another process.

import { ARRAY, kindOf, OPAQUE } from "../keys/classify.js";
import { describeValue } from "../keys/describe.js";
import { equals } from "../keys/equals.js";
import type { Fields } from "../keys/rules.js";
import { hasPrivateMembers, type Restore, restorerOf } from "../records/restore.js";
import { type Class, nameOf, ownSchema, type Schema, schemaOfClass, schemaOfInstance } from "../records/schema.js";
import { type Definition, mayBeArray } from "./format.js";
import { Unportable } from "./unportable.js";

export type ClassDefinition = Exclude<Definition, { kind: "object" }>;

/** A class that `dataclass` or `namedtuple` made, or a subclass of one. */
export type RecordClass = abstract new (...given: never) => object;

/** The record classes that one snapshot or one Redis name knows. No two have the same name. */
export class Classes {
  readonly #prototypes: Map<string, object> = new Map();
  readonly #definitions: Map<object, ClassDefinition> = new Map();
  /** Of the classes whose instances may be more than their fields. */
  readonly #doubtful: Set<ClassDefinition> = new Set();
  readonly #restorers: Map<object, Restore> = new Map();

  /** `given` is the user's option `classes`. */
  constructor(caller: string, given: unknown = []) {
    if (!Array.isArray(given)) {
      throw new TypeError(`${caller}: \`classes\` must be an array of classes, not ${describeValue(given)}`);
    }
    for (const maker of given) {
      if (schemaOfClass(maker) === undefined) {
        throw new TypeError(`${caller}: \`classes\` takes dataclasses and named tuples, not ${describeValue(maker)}`);
      }
      const problem = this.#add((maker as Class).prototype);
      if (problem !== undefined) throw new TypeError(`${caller}: \`classes\` has a class that ${problem}`);
    }
  }

  /** Returns what is wrong with the class, if anything. */
  #add(prototype: object): string | undefined {
    const schema = schemaOfInstance(prototype) as Schema;
    const name = savedName(prototype, schema);
    if (schema.kind === "dataclass" && !schema.frozen) return "can change; declare it with `frozen: true`";
    if (name === "") return "has no name; give it one with the option `name`";
    if ((this.#prototypes.get(name) ?? prototype) !== prototype) {
      return `shares the name ${JSON.stringify(name)} with another; give each a name of its own`;
    }
    this.#prototypes.set(name, prototype);
    return undefined;
  }

  /** For an instance of a record class. It is the same object for all that are of one class. */
  definitionOf(record: object): ClassDefinition {
    const prototype: object = Object.getPrototypeOf(record);
    let definition = this.#definitions.get(prototype);
    if (definition === undefined) {
      const problem = this.#add(prototype);
      if (problem !== undefined) throw new Unportable(record, `is of a class that ${problem}`);
      const schema = schemaOfInstance(prototype) as Schema;
      const common = { name: savedName(prototype, schema), fields: namesIn(schema) };
      definition =
        schema.kind === "dataclass"
          ? { kind: "dataclass", ...common }
          : { kind: "namedtuple", ...common, ...(kindOf(record) !== ARRAY && { needsClass: true }) };
      this.#definitions.set(prototype, definition);
      if (kindOf(record) === OPAQUE || hasPrivateMembers(prototype)) this.#doubtful.add(definition);
    }
    if (this.#doubtful.has(definition)) this.#checkRestores(record, definition);
    return definition;
  }

  #checkRestores(record: object, definition: ClassDefinition): void {
    let reason = "it would not be equal";
    try {
      if (equals(this.restorerOf(definition)(definition.fields.map((name) => (record as Fields)[name])), record))
        return;
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
      reason = error.message;
    }
    throw new Unportable(record, `cannot be made again from its fields alone: ${reason}`);
  }

  /** Makes instances from values in the order of the definition's fields. Throws a TypeError if no class fits. */
  restorerOf(definition: ClassDefinition): Restore {
    const { kind, name, fields } = definition;
    const prototype = this.#prototypes.get(name);
    const what = `the ${kind === "dataclass" ? kind : "named tuple"} ${JSON.stringify(name)}`;
    if (prototype === undefined) {
      if (mayBeArray(definition)) return (values) => values;
      throw new TypeError(`it holds ${what}; give that class in the option \`classes\``);
    }
    const schema = schemaOfInstance(prototype) as Schema;
    const own = namesIn(schema);
    // A dataclass's fields may have been put in another order since.
    const positions = own.map((field, i) => (kind === "dataclass" || fields[i] === field ? fields.indexOf(field) : -1));
    if (schema.kind !== kind || own.length !== fields.length || positions.includes(-1)) {
      const saved = `${what} with the fields ${JSON.stringify(fields.slice(0, 50))}`;
      throw new TypeError(`it holds ${saved}, but the class given is a ${schema.kind} with ${JSON.stringify(own)}`);
    }
    const restore = this.#restorers.get(prototype) ?? restorerOf(prototype, schema);
    this.#restorers.set(prototype, restore);
    if (positions.every((position, i) => position === i)) return restore;
    return (values) => restore(positions.map((position) => values[position]));
  }
}

function namesIn({ fields }: Schema): string[] {
  return fields.map(({ name }) => name);
}

/** Empty if the class has none. Printing would show a name further up, which here would merge two classes. */
function savedName(prototype: object, schema: Schema): string {
  if (schema.kind === "namedtuple") return nameOf(prototype);
  const isGenerated = ownSchema(prototype) !== undefined;
  const option = isGenerated || ownSchema(Object.getPrototypeOf(prototype)) !== undefined ? schema.name : undefined;
  const name: unknown = option ?? (isGenerated ? "" : prototype.constructor.name);
  return typeof name === "string" ? name : "";
}
