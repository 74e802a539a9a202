// The option `blankKeys`: what becomes of an item if a field of its key is `undefined`, `null` or "".

import { describeValue } from "../keys/describe.js";
import type { Fields } from "../keys/rules.js";
import { hasField, type Selection } from "../keys/selection.js";

/** Blank keys are equal as any others are, or each is apart from all others, or the first is an error. */
export type BlankKeys = "together" | "apart" | "error";

export const BLANK_KEYS: readonly BlankKeys[] = ["together", "apart", "error"];

/** In place of a key. */
export const BLANK: unique symbol = Symbol("keywise.blank");

/** Reads a field or a dotted path as `by` does, but gives `undefined` if it is absent. */
export function optionalField(name: string): (item: unknown) => unknown {
  const read = (item: unknown, step: string): unknown =>
    step in Object.prototype && !hasField(item, step) ? undefined : (item as Fields | null | undefined)?.[step];
  const steps = name.split(".");
  return (item) => (steps.length === 1 || hasField(item, name) ? read(item, name) : steps.reduce(read, item));
}

/** Gives each item's key, or BLANK, in turn. Returns `undefined` if no key is to be told from the others. */
export function keysOrBlank(
  caller: string,
  selection: Selection | undefined,
  blankKeys: unknown = "together",
): ((item: unknown) => unknown) | undefined {
  if (!BLANK_KEYS.includes(blankKeys as BlankKeys)) {
    throw new TypeError(
      `${caller}: \`blankKeys\` must be "together", "apart" or "error", not ${describeValue(blankKeys)}`,
    );
  }
  if (selection === undefined || blankKeys === "together") return undefined;
  const { keyOf, field, layout } = selection;
  const names = layout?.sorted ?? (field === undefined ? undefined : [field]);
  const readers = names?.map(optionalField) ?? [keyOf as (item: unknown) => unknown];
  let index = -1;
  return (item) => {
    index++;
    const values = readers.map((read) => read(item));
    const blank = values.findIndex((value) => value === undefined || value === null || value === "");
    if (blank < 0) return layout === undefined ? values[0] : layout.build(values);
    if (blankKeys === "apart") return BLANK;
    const what = names === undefined ? "`by` gives" : `its ${JSON.stringify(names[blank])} is`;
    throw new TypeError(
      `${caller}: the item at index ${index} has a blank key: ${what} ${describeValue(values[blank])}`,
    );
  };
}
