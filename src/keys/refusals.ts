import { MAX_KEY_DEPTH } from "../../assembly/key-format.js";
import { INHERITED_HASH_CODE, NATIVE_MAP, NATIVE_SET } from "./classify.js";
import { describePath, describeType } from "./describe.js";
import type { EncodedKey } from "./encoded-key.js";
import type { Step } from "./rules.js";

/** Thrown for a value that cannot be a key. The message names its type, the path to it and the way out. */
export class UnhashableError extends TypeError {
  override name: string = "UnhashableError";
}

/** On the prototype of one of our own mutable classes: what to use in its place. */
export const WAY_OUT: unique symbol = Symbol("keywise.wayOut");

export const FREEZE_SET = "wrap it in frozenset()";
export const FREEZE_MAP = "wrap its entries in frozenset()";
const OR_INSTANCES = 'or give the collection or the bulk call `instances: "value"`';
const OR_BY = "or choose fields with `by`";

function pathTo(key: EncodedKey, depth: number = key.trail.length / 2): string {
  return describePath(Array.from({ length: depth }, (_, level) => key.trail[2 * level + 1] as Step));
}

/** `problem` goes on from "which", and gives the way out. */
export function refused(key: EncodedKey, object: object, problem: string): UnhashableError {
  return new UnhashableError(`${pathTo(key)} is ${describeType(object)}, which ${problem}`);
}

/** Whether it is one of our own collections, or a native one. No option makes those keys. */
export function isCollection(object: { [WAY_OUT]?: string }): boolean {
  const wayOut = object[WAY_OUT];
  return wayOut === FREEZE_SET || wayOut === FREEZE_MAP || object instanceof Map || object instanceof Set;
}

export function unhashable(key: EncodedKey, object: { [WAY_OUT]?: string }, kind: number): UnhashableError {
  const isSet = kind === NATIVE_SET || object instanceof Set;
  const wayOut = isSet ? FREEZE_SET : kind === NATIVE_MAP || object instanceof Map ? FREEZE_MAP : object[WAY_OUT];
  let problem = wayOut === undefined ? "has `equals` but no `hashCode`; add one" : `can change; ${wayOut}`;
  if (kind === INHERITED_HASH_CODE) problem = "overrides `equals` but only inherits `hashCode`; define both";
  const isCured = wayOut !== FREEZE_SET && wayOut !== FREEZE_MAP;
  return refused(key, object, `${problem}, ${isCured ? `${OR_INSTANCES}, ` : ""}${OR_BY}`);
}

/** A key that contains itself shows up as one that is too deep or too long, so only then do we look. */
export function cycleError(key: EncodedKey): UnhashableError | undefined {
  const depthOf = new Map<unknown, number>();
  for (let depth = 0; 2 * depth < key.trail.length; depth++) {
    const container = key.trail[2 * depth];
    const first = depthOf.get(container);
    if (first !== undefined) {
      return new UnhashableError(
        `${pathTo(key, first)} is ${describeType(container)} that contains itself, at ` +
          `${pathTo(key, depth)}; break the cycle, ${OR_BY}`,
      );
    }
    depthOf.set(container, depth);
  }
  return undefined;
}

export class KeyTooDeep extends RangeError {
  constructor() {
    super(`key is nested deeper than ${MAX_KEY_DEPTH} levels; flatten it, ${OR_BY}`);
  }
}
