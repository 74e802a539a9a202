// How a record reads: `Owner(id=1, email="")` as a string, and `Owner { id: 1, email: '' }` in a console.

import { DATE, kindOf, PLAIN, timeOf } from "../keys/classify.js";
import { className } from "../keys/describe.js";
import type { Fields } from "../keys/rules.js";
import type { FieldDescriptor } from "./field.js";
import { nameOf, schemaOfInstance } from "./schema.js";

const INSPECT = /* @__PURE__ */ Symbol.for("nodejs.util.inspect.custom");
const beingShown = /* @__PURE__ */ new Set<object>();
/** One for each record, so that the console recognises a cycle. */
const standIns = /* @__PURE__ */ new WeakMap<object, Fields>();

/** `toString`, and the hook that Node, Deno and Bun call for `console.log`, and Chai for its messages. */
export function printingMethods(fields: readonly FieldDescriptor[]): object {
  const shown = fields.filter(({ repr }) => repr).map(({ name }) => name);
  const hidden = new Set(fields.filter(({ repr }) => !repr).map(({ name }) => name));
  return {
    toString(this: Fields): string {
      const pairs = (): string => shown.map((name) => `${name}=${show(this[name])}`).join(", ");
      return unlessCyclic(this, () => `${nameOf(Object.getPrototypeOf(this))}(${pairs()})`);
    },
    [INSPECT](this: Fields, _depth: number, options?: { inspect?: unknown }): object {
      const name = nameOf(Object.getPrototypeOf(this));
      if (Array.isArray(this)) return standIn(this, name, shown);
      // Chai, known by this option, would ask the same record again without end.
      if (hidden.size === 0 && name === className(this) && options?.inspect === undefined) return this;
      return standIn(
        this,
        name,
        Object.keys(this).filter((own) => !hidden.has(own)),
      );
    },
  };
}

/** An ordinary instance of a class called `name`, which leaves layout, depth and colour to the console. */
function standIn(record: Fields, name: string, shown: readonly string[]): object {
  const copy = standIns.get(record) ?? (new (Object.defineProperty(class {}, "name", { value: name }))() as Fields);
  standIns.set(record, copy);
  for (const field of shown) copy[field] = record[field];
  return copy;
}

function unlessCyclic(object: object, describe: () => string): string {
  if (beingShown.has(object)) return "...";
  beingShown.add(object);
  try {
    return describe();
  } finally {
    beingShown.delete(object);
  }
}

/** A value much as it would be typed. */
function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return `[Function ${value.name || "(anonymous)"}]`;
  if (typeof value !== "object" || value === null) return Object.is(value, -0) ? "-0" : String(value);
  if (schemaOfInstance(value) !== undefined && value.toString !== Object.prototype.toString) return value.toString();
  return unlessCyclic(value, () => showObject(value));
}

function showObject(object: object): string {
  const kind = kindOf(object);
  if (Array.isArray(object)) return showItems(object);
  if (kind === PLAIN) return showProperties(object);
  if (kind === DATE) return `Date(${Number.isNaN(timeOf(object)) ? "NaN" : show((object as Date).toISOString())})`;
  const isCollection = ArrayBuffer.isView(object) || "size" in object;
  if (isCollection && Symbol.iterator in object)
    return `${className(object)}(${showItems(object as Iterable<unknown>)})`;
  const hasOwnWords = typeof object.toString === "function" && object.toString !== Object.prototype.toString;
  // Another class's properties may be secrets, or lead to half the program.
  return hasOwnWords ? object.toString() : `[${className(object)}]`;
}

function showItems(items: Iterable<unknown>): string {
  return `[${Array.from(items, show).join(", ")}]`;
}

function showProperties(object: object): string {
  const pairs = Object.entries(object).map(
    ([name, value]) => `${/^[A-Za-z_$][\w$]*$/.test(name) ? name : show(name)}: ${show(value)}`,
  );
  return pairs.length === 0 ? "{}" : `{ ${pairs.join(", ")} }`;
}
