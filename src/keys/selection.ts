// `by`: the key of an item is one field, an object of several, or a function's result.

import { rethrowStackOverflow } from "../engine/stack.js";
import { describeType, describeValue } from "./describe.js";
import { DATA, type EncodedKey } from "./encoded-key.js";
import { Form } from "./form.js";
import type { DottedPath } from "./paths.js";
import type { Fields, Rules, Step } from "./rules.js";
import { type Layout, layoutOf } from "./shapes.js";
import { encodeValues } from "./write.js";

type FieldName<Item> = unknown extends Item ? string | number : Extract<keyof Item, string | number> | DottedPath<Item>;

/** What to compare items by: a field name or a dotted path, a list of them, or a function of the item. */
export type By<Item> = FieldName<Item> | readonly FieldName<Item>[] | ((item: Item) => unknown);

/** It has either `keyOf`, or `form` and `layout`. */
export interface Selection {
  readonly keyOf?: (item: unknown) => unknown;
  /** The name, if the key is one field. */
  readonly field?: string;
  /** For a list of fields, which is encoded with no object built. The layout has them in the order given. */
  readonly form?: Form;
  readonly layout?: Layout;
  /** Two selections with the same source give the same keys. */
  readonly source: unknown;
}

export function select(caller: string, by: unknown): Selection {
  if (typeof by === "function") return { keyOf: guarded(caller, by as KeyOf), source: by };
  if (isFieldName(by)) return { keyOf: fieldReader(by), field: String(by), source: `.${by}` };
  if (!Array.isArray(by) || by.length === 0 || ![...by].every(isFieldName)) {
    const given = Array.isArray(by) ? `[${Array.from(by, describeValue).join(", ")}]` : describeValue(by);
    throw new TypeError(`${caller}: \`by\` must be a field name, a list of field names or a function, not ${given}`);
  }
  const names = by.map(String);
  const repeated = names.find((name, i) => names.indexOf(name) !== i);
  if (repeated !== undefined) throw new TypeError(`${caller}: \`by\` names ${JSON.stringify(repeated)} twice`);
  return selectMany(layoutOf(names));
}

/** Gives each item's key as a value, for a `by` of one field or several. */
export function keyFunction(caller: string, by: unknown, more: readonly unknown[]): (item: unknown) => unknown {
  checkNoMore(caller, more);
  const { keyOf, layout } = select(caller, by);
  const readers = layout?.sorted.map(fieldReader) ?? [];
  return keyOf ?? ((item) => layout?.build(readers.map((read) => read(item))));
}

/** Refuses `unique(rows, "a", "b")`, which would compare by "a" alone. */
export function checkNoMore(caller: string, more: readonly unknown[]): void {
  if (more.every((argument) => argument === undefined)) return;
  throw new TypeError(`${caller} takes two arguments; give several fields as a list, as in ["a", "b"]`);
}

type KeyOf = (item: unknown, again?: unknown) => unknown;

/** A comparator, such as `(a, b) => a === b`, would give every item the key `false`. The first item shows it up. */
function guarded(caller: string, by: KeyOf): (item: unknown) => unknown {
  let isChecked = by.length < 2;
  const refuseComparator = (item: unknown, forEqual: unknown): void => {
    try {
      if (by(item, item) !== forEqual) return;
    } catch (error) {
      rethrowStackOverflow(error);
      return;
    }
    throw new TypeError(
      `${caller}: \`by\` takes one item and gives its key, but this function compares two; to compare your own way, ` +
        "give `hash` and `equals`",
    );
  };
  return (item) => {
    if (isChecked) return by(item);
    let key: unknown;
    try {
      key = by(item);
    } catch (error) {
      // As `(a, b) => a.id === b.id` does.
      if (error instanceof TypeError) refuseComparator(item, true);
      throw error;
    }
    if (key === false || key === undefined) refuseComparator(item, true);
    // As `(a, b) => a - b` does.
    if (Number.isNaN(key)) refuseComparator(item, 0);
    isChecked = true;
    return key;
  };
}

function isFieldName(value: unknown): value is Step {
  return typeof value === "string" || (Number.isInteger(value) && (value as number) >= 0);
}

function selectMany(layout: Layout): Selection {
  // Kept with the layout, so that each new call or collection does not generate its code again.
  layout.selectedForm ??= new Form({
    header: layout.header,
    steps: layout.sorted,
    readers: layout.sorted.map((name) => (isInheritedByAll(name) || isPath(name) ? fieldReader(name) : undefined)),
    names: layout.names,
    source: { key: "undefined", guard: "if (object === null || object === undefined) break unfit;" },
    encodeValues(item, values, form, rules) {
      for (let i = 0; i < values.length; i++) {
        const name = layout.sorted[i] as string;
        if (values[i] === undefined && !isPath(name) && !hasField(item, name)) throw missingField(item, name);
      }
      const key = encodeValues(item, values, form, rules);
      key.value = key.kind === DATA ? undefined : layout.build(values);
      return key;
    },
  });
  return { form: layout.selectedForm, layout, source: JSON.stringify(layout.sorted) };
}

/** Encodes an item by the form of a list of fields. */
export function encodeSelected(item: unknown, form: Form, rules: Rules): EncodedKey {
  if (item === null || item === undefined) throw missingField(item, form.definition.names?.[0] as string);
  return form.encode(item, rules);
}

function fieldReader(name: Step): (item: unknown) => unknown {
  if (isPath(name)) return pathReader(name);
  const alwaysCheck = isInheritedByAll(name);
  return (item) => {
    const value = (item as Fields | null | undefined)?.[name];
    if ((value === undefined || alwaysCheck) && !hasField(item, name)) throw missingField(item, name);
    return value;
  };
}

function isPath(name: Step): name is `${string}.${string}` {
  return typeof name === "string" && name.includes(".");
}

/** A property of that very name wins. */
function pathReader(path: string): (item: unknown) => unknown {
  const steps = path.split(".");
  const alwaysCheck = steps.some(isInheritedByAll);
  return (item) => {
    const whole = (item as Fields | null | undefined)?.[path];
    if (whole !== undefined || (typeof item === "object" && item !== null && path in item)) return whole;
    let value = item;
    for (const step of steps) {
      const parent = value;
      value = (parent as Fields | null | undefined)?.[step];
      if ((value === undefined || alwaysCheck) && !hasField(parent, step)) throw missingField(parent, step, path);
    }
    return value;
  };
}

function isInheritedByAll(name: Step): boolean {
  return name in Object.prototype;
}

/** A class's getter is a field, but "valueOf" from Object.prototype is not. */
export function hasField(item: unknown, name: Step): boolean {
  if (item === null || item === undefined || !(name in Object(item))) return false;
  if (!isInheritedByAll(name) || Object.hasOwn(item, name)) return true;
  let owner = Object.getPrototypeOf(item);
  while (owner !== null && !Object.hasOwn(owner, name)) owner = Object.getPrototypeOf(owner);
  return owner === null || Object.getPrototypeOf(owner) !== null;
}

/** `path` is the dotted one that `name` is a step of, if there is one. */
export function missingField(item: unknown, name: Step, path: Step = name): TypeError {
  const names = typeof item === "object" && item !== null ? Object.keys(item) : [];
  const listed = names.slice(0, 12).map((own) => JSON.stringify(own));
  const what = names.length === 0 ? describeType(item) : `an item with the fields ${listed.join(", ")}`;
  const field = `the field ${JSON.stringify(name)}${path === name ? "" : ` in ${JSON.stringify(path)}`}`;
  const reading = (isPath(path) ? path.split(".") : [path]).map((step) => `?.[${JSON.stringify(step)}]`).join("");
  return new TypeError(
    `\`by\` names ${field}, which ${what}${names.length > listed.length ? ", ..." : ""} lacks; ` +
      `if it is optional, pass a function (or give countBy or unique \`blankKeys: "apart"\`): (item) => item${reading}`,
  );
}
