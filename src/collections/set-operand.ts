// The other side of a set method, read as ECMAScript's GetSetRecord reads it.

import { ABSENT } from "../../assembly/abi.js";
import { isBuiltInPrototype } from "../keys/classify.js";
import { describeValue } from "../keys/describe.js";
import type { EncodedKey } from "../keys/encoded-key.js";
import { checkFunction } from "../keys/options.js";
import { addAll, BulkLoad } from "../store/bulk-load.js";
import type { Store } from "../store/store.js";
import { type KeyVisitor, STORE, storeOf, visitKeys } from "../store/transfer.js";
import { rekeyed } from "./shared.js";

/** What the set methods accept: any `Set`, `Map` or collection of ours, or an object with these three. */
export interface SetLike<Key> {
  readonly size: number;
  has(key: Key): boolean;
  keys(): Iterator<Key>;
}

/** Like a KeyVisitor, and told whether the operand has the key. */
export type Sifter = (key: EncodedKey, present: boolean) => ReturnType<KeyVisitor>;

export interface Operand {
  readonly size: number;
  /** Walks the keys of `store`, asking the operand about each. Returns whether it was stopped. */
  sift(store: Store, visit: Sifter): boolean;
  /** Starts on the operand's own keys. The function that it returns walks them, and tells whether it was stopped. */
  open(): (visit: KeyVisitor) => boolean;
}

export function operandOf(caller: string, receiver: Store, other: unknown): Operand {
  if (Object(other) !== other) throw new TypeError(`${caller} needs a set-like object, not ${describeValue(other)}`);
  const setLike = other as SetLike<unknown>;
  const size = Math.trunc(+setLike.size);
  if (Number.isNaN(size)) {
    throw new TypeError(
      `${caller} needs a set-like object with a \`size\`, not ${describeValue(other)}; wrap it in a HashSet`,
    );
  }
  if (size < 0) throw new RangeError(`${caller}: the \`size\` of a set-like object cannot be negative, but is ${size}`);
  const { has } = setLike;
  checkFunction(`${caller}: the \`has\` of a set-like object`, has);
  const { keys } = setLike;
  checkFunction(`${caller}: the \`keys\` of a set-like object`, keys);

  const openKeys = (): Iterable<unknown> => iterableOf(caller, keys.call(setLike));
  // A collection's own `has` goes by its own equality, and the answer must not depend on which side is larger.
  const theirs = STORE in setLike ? storeOf(other) : undefined;
  if (theirs === undefined && !isNative(setLike, has)) {
    return foreignOperand(receiver, size, (key) => Boolean(has.call(setLike, key)), openKeys);
  }
  const fill = (copy: Store): void =>
    theirs === undefined ? addAll(new BulkLoad(copy), openKeys()) : addKeys(copy, theirs);
  return storeOperand(receiver, rekeyed(receiver, other, fill));
}

function addKeys(target: Store, source: Store): void {
  visitKeys(source, target, (key) => target.writeKey(key, undefined));
}

/** A subclass with a `has` of its own is just a set-like. */
function isNative(other: object, has: unknown): boolean {
  let owner = Object.getPrototypeOf(other);
  while (owner !== null && !Object.hasOwn(owner, "has")) owner = Object.getPrototypeOf(owner);
  return (isBuiltInPrototype(owner, "Set") || isBuiltInPrototype(owner, "Map")) && owner.has === has;
}

export function storeOperand(receiver: Store, theirs: Store): Operand {
  return {
    size: theirs.size,
    sift: (store, visit) => visitKeys(store, store, (key) => visit(key, theirs.findKey(key) !== ABSENT)),
    open: () => (visit) => visitKeys(theirs, receiver, visit),
  };
}

function foreignOperand(
  receiver: Store,
  size: number,
  has: (key: unknown) => boolean,
  openKeys: () => Iterable<unknown>,
): Operand {
  return {
    size,
    sift: (store, visit) => visitKeys(store, store, (key, _, shown) => visit(key, has(shown)), true),
    open() {
      const items = openKeys();
      return (visit) => {
        for (const item of items) {
          const key = receiver.encode(item);
          const stops = visit(key, undefined, item) === true;
          key.release();
          if (stops) return true;
        }
        return false;
      };
    },
  };
}

/** Lets `for of` drive and close a bare iterator, whose `next` is read once and at once. */
function iterableOf(caller: string, iterator: Iterator<unknown>): Iterable<unknown> {
  if (Object(iterator) !== iterator) {
    throw new TypeError(
      `${caller}: \`keys()\` of a set-like object must return an iterator, not ${describeValue(iterator)}`,
    );
  }
  const { next } = iterator;
  const driven: Iterator<unknown> = {
    next: () => Reflect.apply(next, iterator, []),
    return() {
      const close = iterator.return;
      return close === undefined || close === null ? { done: true, value: undefined } : close.call(iterator);
    },
  };
  return { [Symbol.iterator]: () => driven };
}
