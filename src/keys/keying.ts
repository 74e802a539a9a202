import { describeValue } from "./describe.js";
import { encodeKey, type InlineCache, PRIMITIVE_FORM } from "./encode.js";
import type { EncodedKey } from "./encoded-key.js";
import { equals } from "./equals.js";
import type { Form } from "./form.js";
import { opaqueKey } from "./opaque.js";
import { checkFunction } from "./options.js";
import { toCode } from "./protocol.js";
import { DEFAULT_RULES, type Instances, type Rules } from "./rules.js";
import { encodeSelected, type Selection, select } from "./selection.js";

/** How one collection tells its keys apart. */
export interface Keying {
  /** False with `by` and with `hash`, which look at only a part of an item. */
  readonly itemsAreKeys: boolean;
  /** Takes an item, or what the selection's `keyOf` gives for it. */
  readonly encode: (object: unknown, rules: Rules, cache: InlineCache) => EncodedKey;
  /** The form of a key, unless `encode` leaves another in the cache. */
  readonly form: Form | undefined;
  readonly rules: Rules;
  /** Present with `by`. */
  readonly selection: Selection | undefined;
  /** Decides between two whole keys when bytes cannot. */
  readonly equals: (stored: unknown, sought: unknown) => boolean;
  /** What the user gave. Keyings with the same sources give the same bytes. */
  readonly hashSource: unknown;
  readonly equalsSource: unknown;
}

export interface KeyingOptions {
  readonly by?: unknown;
  readonly instances?: unknown;
  readonly hash?: unknown;
  readonly equals?: unknown;
}

export const BY_VALUE: Keying = {
  itemsAreKeys: true,
  encode: encodeKey,
  form: PRIMITIVE_FORM,
  rules: DEFAULT_RULES,
  selection: undefined,
  equals,
  hashSource: undefined,
  equalsSource: undefined,
};

function byValue(caller: string, instances: unknown = "identity"): Keying {
  if (instances === "identity") return BY_VALUE;
  if (instances !== "value" && instances !== "refuse" && typeof instances !== "function") {
    const choices = '"identity", "value", "refuse" or a function';
    throw new TypeError(`${caller}: \`instances\` must be ${choices}, not ${describeValue(instances)}`);
  }
  return { ...BY_VALUE, rules: { copying: false, instances: instances as Instances } };
}

export function keyingFrom(caller: string, { by, instances, hash, equals: ownEquals }: KeyingOptions): Keying {
  if (hash === undefined && ownEquals === undefined) {
    const keying = byValue(caller, instances);
    if (by === undefined) return keying;
    const selection = select(caller, by);
    const { form, source } = selection;
    const encode: Keying["encode"] =
      form === undefined ? encodeKey : (item, rules) => encodeSelected(item, form, rules);
    return { ...keying, itemsAreKeys: false, encode, form: form ?? PRIMITIVE_FORM, selection, hashSource: source };
  }
  if (instances !== undefined) {
    throw new TypeError(`${caller}: give either \`instances\`, or \`hash\` and \`equals\`, not both`);
  }
  if (by !== undefined) throw new TypeError(`${caller}: give either \`by\`, or \`hash\` and \`equals\`, not both`);
  if (hash === undefined || ownEquals === undefined) {
    throw new TypeError(`${caller}: \`hash\` and \`equals\` go together; give both or neither`);
  }
  checkFunction(`${caller}: \`hash\``, hash);
  checkFunction(`${caller}: \`equals\``, ownEquals);
  return customKeying(hash as (key: unknown) => unknown, ownEquals as (a: unknown, b: unknown) => unknown);
}

function customKeying(hash: (key: unknown) => unknown, ownEquals: (a: unknown, b: unknown) => unknown): Keying {
  return {
    ...BY_VALUE,
    itemsAreKeys: false,
    form: undefined,
    encode: (item) => opaqueKey(item, toCode(hash(item), item)),
    equals: (stored, sought) => Object.is(stored, sought) || Boolean(ownEquals(stored, sought)),
    hashSource: hash,
    equalsSource: ownEquals,
  };
}

/** The key of `item`, to look at and not to add. The caller releases it. */
export function encodeItem({ encode, rules, selection }: Keying, item: unknown): EncodedKey {
  return encode(selection?.keyOf === undefined ? item : selection.keyOf(item), rules, { form: undefined });
}

export function sameKeying(a: Keying, b: Keying): boolean {
  return a.hashSource === b.hashSource && a.equalsSource === b.equalsSource && a.rules.instances === b.rules.instances;
}

/** The same rules, for keys that have been taken out of their items. */
export function withoutSelection(keying: Keying): Keying {
  return keying.selection === undefined ? keying : { ...BY_VALUE, rules: keying.rules };
}
