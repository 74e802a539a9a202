// What a named tuple's constructor does: count the arguments, fill in defaults, freeze.

import { COMPILE_AFTER_USES } from "../engine/tuning.js";
import { compile, MAX_COMPILED_FIELDS } from "../keys/compile.js";
import { type FieldDescriptor, hasDefault } from "./field.js";
import { type Class, nameOf, type TupleSchema } from "./schema.js";
import { declareToEncoder, oncePerClass } from "./subclass.js";

type Build = (values: unknown[]) => unknown[];

interface Usage {
  count: number;
  build: Build | undefined;
}

export function tupleClass(schema: TupleSchema): Class {
  const { fields } = schema;
  const required = fields.filter((field) => !hasDefault(field)).length;
  const usageOf = oncePerClass(({ prototype }): Usage => {
    declareToEncoder(prototype, schema, (values) => Object.freeze(Object.setPrototypeOf(values, prototype)));
    return { count: 0, build: undefined };
  });

  return class extends Array<unknown> {
    // biome-ignore lint/correctness/noUnreachableSuper: see the return
    constructor(...values: unknown[]) {
      if (values.length < required || values.length > fields.length)
        throw wrongCount(values.length, fields, new.target);
      const usage = usageOf(new.target);
      // biome-ignore lint/correctness/noConstructorReturn: the generated code makes the instance itself
      if (usage.build !== undefined) return usage.build(values);
      if (++usage.count === COMPILE_AFTER_USES) usage.build = compileBuild(new.target, fields);
      super(fields.length);
      for (const [i, field] of fields.entries()) this[i] = values[i] === undefined ? field.default : values[i];
      Object.freeze(this);
    }

    /** What `map`, `slice` and the like return. */
    static override get [Symbol.species](): ArrayConstructor {
      return Array;
    }
  };
}

/**
 * V8 makes an instance of an Array subclass inline, five times faster, only if it knows the class and the kind of
 * the elements, and they come as a rest parameter. Hence `blank`, and the nulls that are then overwritten.
 */
function compileBuild(target: Class, fields: readonly FieldDescriptor[]): Build | undefined {
  if (fields.length > MAX_COMPILED_FIELDS) return undefined;
  const fill = (field: FieldDescriptor, i: number): string =>
    `tuple[${i}] = ${hasDefault(field) ? `values[${i}] === undefined ? fields[${i}].default : ` : ""}values[${i}];`;
  return compile(
    { target, fields },
    `const blank = (...nulls) => Reflect.construct(Array, nulls, target);
    return function build(values) {
      const tuple = blank(${"null,".repeat(fields.length)});
      ${fields.map(fill).join("")}
      return Object.freeze(tuple);
    };`,
  );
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
