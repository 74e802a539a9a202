import type { InlineCache } from "../keys/encode.js";
import { BY_VALUE, type Keying } from "../keys/keying.js";
import type { Rules } from "../keys/rules.js";
import type { CompiledOperations } from "./compiled-operations.js";
import { RETAIN_UNCOPYABLE } from "./entries.js";

/** What stores with the same options share, so that a tiny one has few fields of its own. */
export interface Traits {
  readonly keying: Keying;
  readonly keyOf: ((item: unknown) => unknown) | undefined;
  /** What a key is encoded by if it is to be added. */
  readonly rules: Rules;
  readonly retains: number;
  /** NOTHING, MAP_VALUES or COUNTS. */
  readonly holds: number;
  readonly cache: InlineCache;
  /** What a list last chose. A new one's first key most likely fits it too. */
  listing?: CompiledOperations | undefined;
}

const byValue: Traits[] = [];

export function traitsOf(keying: Keying, retains: number, holds: number): Traits {
  const known = keying === BY_VALUE ? byValue[holds + retains] : undefined;
  if (known !== undefined) return known;
  const rules = { ...keying.rules, copying: retains === RETAIN_UNCOPYABLE };
  const traits = { keying, keyOf: keying.selection?.keyOf, rules, retains, holds, cache: { form: undefined } };
  if (keying === BY_VALUE) byValue[holds + retains] = traits;
  return traits;
}
