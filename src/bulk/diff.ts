import { openStore } from "../collections/options.js";
import { COMPILE_AFTER_USES } from "../engine/tuning.js";
import { compile, MAX_COMPILED_FIELDS } from "../keys/compile.js";
import { describeType, describeValue } from "../keys/describe.js";
import { KeyTooLong } from "../keys/encoded-key.js";
import { equals } from "../keys/equals.js";
import { isHashable } from "../keys/hash.js";
import { KeyTooDeep, UnhashableError } from "../keys/refusals.js";
import type { Fields, Instances } from "../keys/rules.js";
import { type By, keyFunction } from "../keys/selection.js";
import { checkIterable } from "../store/bulk-load.js";
import { NOTHING } from "../store/entries.js";
import { optionsFrom } from "./arguments.js";
import { Numbering } from "./numbering.js";

interface DiffOptions<Item> {
  /** What matches an item with another. Without it, whole items are matched with their multiplicity. */
  by?: By<Item> | undefined;
  /** The fields that are not compared. */
  ignore?: string | readonly (string | number)[] | undefined;
  instances?: Instances | undefined;
}

interface Differences<Before, After> {
  added: After[];
  removed: Before[];
  changed: [before: Before, after: After][];
}

/**
 * Matches two data sets by key, and compares the items' own enumerable fields with `equals`. Added and changed items
 * come in the order of `after`, and removed ones in that of `before`.
 *
 * @throws {RangeError} if a key repeats in either.
 * @example
 * const { added, removed, changed } = diff(monday, tuesday, { by: "id", ignore: ["exportedAt"] });
 */
export function diff<Before, After = Before>(
  before: Iterable<Before>,
  after: Iterable<After>,
  by?: By<NoInfer<Before | After>> | DiffOptions<NoInfer<Before | After>>,
): Differences<Before, After>;
export function diff(
  before: Iterable<unknown>,
  after: Iterable<unknown>,
  argument?: unknown,
  ...more: unknown[]
): Differences<unknown, unknown> {
  for (const items of [before, after]) checkIterable("diff", items);
  if (more.some((extra) => extra !== undefined))
    throw new TypeError('diff takes three arguments; give several fields as a list, as in ["a", "b"]');
  const { by, ignore = [], instances } = optionsFrom("diff", [argument], ["by", "ignore", "instances"]);
  const ignored = [ignore].flat();
  if (!ignored.every((name) => typeof name === "string" || Number.isInteger(name)))
    throw new TypeError(`diff: \`ignore\` must be a list of field names, not ${describeValue(ignore)}`);
  const fields = new FieldComparison(new Set(ignored.map(String)), instances as Instances | undefined);
  const olds = [...before];
  const items = olds.concat([...after]);
  const whole = ignored.length > 0 ? (item: unknown) => fields.of(item) : undefined;
  const numbering = new Numbering("diff", items, { by: by ?? whole, instances });
  const codes = numbering.codes(undefined);
  if (by === undefined) return byMultiplicity(items, olds.length, codes, numbering.groups);

  const refuse = (name: string, first: number, second: number, offset: number): never => {
    const key = describeKey(keyFunction("diff", by, [])(items[second]));
    throw new RangeError(
      `diff: \`${name}\` has the key ${key} at both index ${first - offset} and index ${second - offset}`,
    );
  };
  // Groups are numbered as they are first seen, so an old item's is its own index.
  for (let i = 0; i < olds.length; i++) if (codes[i] !== i) refuse("before", codes[i] as number, i, 0);
  const isMatched = new Uint8Array(numbering.groups);
  const [added, changed] = [[] as unknown[], [] as [unknown, unknown][]];
  const areIdentical = items.length < COMPILE_AFTER_USES ? undefined : fields.compile(items[0]);
  for (let i = olds.length; i < items.length; i++) {
    const group = codes[i] as number;
    if (isMatched[group] === 1) refuse("after", codes.indexOf(group, olds.length), i, olds.length);
    isMatched[group] = 1;
    if (group >= olds.length) added.push(items[i]);
    else if (areIdentical?.(items[group], items[i]) !== true && !fields.areEqual(items[group], items[i]))
      changed.push([items[group], items[i]]);
  }
  const removed = olds.filter((_, i) => isMatched[i] === 0);
  for (const lone of [added, removed]) for (const item of lone) namesOf(item);
  return { added, removed, changed };
}

/** Of equal items, the earliest are matched. */
function byMultiplicity(
  items: unknown[],
  olds: number,
  codes: Uint32Array,
  groups: number,
): Differences<unknown, unknown> {
  const unmatched = (from: number, to: number): unknown[] => {
    const others = new Float64Array(groups);
    for (let i = 0; i < codes.length; i++) if (i < from || i >= to) (others[codes[i] as number] as number)++;
    return items.slice(from, to).filter((_, i) => (others[codes[from + i] as number] as number)-- <= 0);
  };
  return { added: unmatched(olds, items.length), removed: unmatched(0, olds), changed: [] };
}

function describeKey(key: unknown): string {
  if (key instanceof Date) return `${key.toJSON()}`;
  if (Array.isArray(key)) return `[${key.map(describeKey).join(", ")}]`;
  const fields = typeof key === "object" && key !== null ? Object.entries(key) : [];
  return fields.length === 0
    ? describeValue(key)
    : `{ ${fields.map(([name, field]) => `${name}: ${typeof field === "object" ? describeValue(field) : describeKey(field)}`).join(", ")} }`;
}

function namesOf(item: unknown): string[] {
  const names = typeof item === "object" && item !== null ? Object.keys(item) : [];
  if (names.length > 0) return names;
  throw new TypeError(
    `diff compares an item's own enumerable fields, but ${describeType(item)} has none; map the items to plain objects`,
  );
}

class FieldComparison {
  readonly #ignored: ReadonlySet<string>;
  readonly #instances: Instances | undefined;

  constructor(ignored: ReadonlySet<string>, instances: Instances | undefined) {
    this.#ignored = ignored;
    this.#instances = instances === "identity" ? undefined : instances;
  }

  /** The compared fields. */
  of(item: unknown): Fields {
    return Object.fromEntries(this.#namesOf(item).map((name) => [name, (item as Fields)[name]]));
  }

  areEqual(a: unknown, b: unknown): boolean {
    const names = this.#namesOf(a);
    const isShared = (name: string): boolean => Object.prototype.propertyIsEnumerable.call(b, name);
    return (
      names.length === this.#namesOf(b).length &&
      names.every((name) => isShared(name) && this.#equals((a as Fields)[name], (b as Fields)[name]))
    );
  }

  /** A quick test that two items have just the fields of `model`, in its order, and the very same values. */
  compile(model: unknown): ((a: unknown, b: unknown) => boolean) | undefined {
    const names = namesOf(model);
    if (names.length > MAX_COMPILED_FIELDS || this.#instances === "refuse") return undefined;
    const compared = [...names.keys()].filter((i) => !this.#ignored.has(names[i] as string));
    return compile(
      { names, own: Object.prototype.hasOwnProperty },
      `${compared.map((i) => `const name${i} = names[${i}];`).join("")}
      function fits(item) {
        let i = 0;
        for (const name in item) if (name !== names[i++] || !own.call(item, name)) return false;
        return i === ${names.length} && typeof item === "object";
      }
      return (a, b) => fits(a) && fits(b)${compared.map((i) => ` && a[name${i}] === b[name${i}]`).join("")};`,
    );
  }

  #namesOf(item: unknown): string[] {
    return this.#ignored.size === 0 ? namesOf(item) : namesOf(item).filter((name) => !this.#ignored.has(name));
  }

  /** Only a store knows `instances`. A value that cannot be a key, such as a native Set, is left to `equals`. */
  #equals(a: unknown, b: unknown): boolean {
    const instances = this.#instances;
    if (instances === undefined || typeof a !== "object" || typeof b !== "object") return equals(a, b);
    if (instances !== "refuse" && a === b) return true;
    const store = openStore("diff", { instances }, NOTHING);
    try {
      store.insert(a, undefined);
      return store.insert(b, undefined) > 0;
    } catch (error) {
      const isRefusal = error instanceof UnhashableError || error instanceof KeyTooDeep || error instanceof KeyTooLong;
      if (!isRefusal || (isHashable(a) && isHashable(b))) throw error;
      return equals(a, b);
    }
  }
}
