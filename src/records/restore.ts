// Making a record again from the values of its fields.

import { equals } from "../keys/equals.js";
import { codeOfClass } from "../keys/instances.js";
import type { Fields } from "../keys/rules.js";
import { nameOf, PREPARE, type Schema } from "./schema.js";
import { assembler, bodiesOf } from "./subclass.js";

/** Takes the values in the order of the class's fields, and may keep the array. */
export type Restore = (values: unknown[]) => object;

type Constructor = (new (...given: unknown[]) => Fields) & { [PREPARE](): void };

const PRIVATE_MEMBER = /(?<!(?:\.|\bstatic(?:\s+(?:async|get|set))?)\s*)#/;

/** It does not run the constructor or `postInit`, whose work is in the values already, unless it must. */
export function restorerOf(prototype: object, schema: Schema): Restore {
  const maker = prototype.constructor as Constructor;
  maker[PREPARE]();
  if (hasPrivateMembers(prototype)) return (values) => construct(maker, schema, values);
  if (schema.kind === "namedtuple") return (values) => Object.freeze(Object.setPrototypeOf(values, prototype));
  return assembler(prototype, schema.fields);
}

export function hasPrivateMembers(prototype: object): boolean {
  return [...bodiesOf(prototype)].some((body) => PRIVATE_MEMBER.test(codeOfClass(body)));
}

/** Only a constructor can give an object private members. */
function construct(maker: Constructor, { kind, fields }: Schema, values: unknown[]): object {
  const given = fields.flatMap(({ name, init }, i) => (init ? [[name, values[i]]] : []));
  const record = kind === "namedtuple" ? new maker(...values) : new maker(Object.fromEntries(given));
  const changed = fields.find(({ name }, i) => !equals(record[name], values[i]));
  if (changed === undefined) return record;
  throw new TypeError(
    `${nameOf(maker.prototype)} has private members, so it is made by its constructor, which changes the saved ` +
      `field ${JSON.stringify(changed.name)}`,
  );
}
