// The ES2025 set methods. Which side is walked, and so the order of a result, is as the specification says.

import { ABSENT } from "../../assembly/abi.js";
import type { KeyStore } from "../store/store.js";
import { ADD_KEYS } from "../store/task.js";
import type { Operand } from "./set-operand.js";

export function union(store: KeyStore, other: Operand): KeyStore {
  const walk = other.open();
  const result = store.clone();
  walk((item, encode) => result.submit(ADD_KEYS, item, encode, undefined));
  return result;
}

export function intersection(store: KeyStore, other: Operand): KeyStore {
  const result = store.emptyLike();
  if (store.size <= other.size) {
    other.sift(store, (item, encode, present) => {
      if (present) result.submit(ADD_KEYS, item, encode, undefined);
    });
  } else {
    other.open()((item, encode) => {
      if (store.find(item, encode) !== ABSENT) result.submit(ADD_KEYS, item, encode, undefined);
    });
  }
  return result;
}

export function difference(store: KeyStore, other: Operand): KeyStore {
  const result = store.clone();
  if (store.size <= other.size) {
    removeWhere(result, other, true);
  } else {
    other.open()((item, encode) => {
      result.delete(item, encode);
    });
  }
  return result;
}

/** Deletes the keys that `other` has, or those that it lacks. */
export function removeWhere(store: KeyStore, other: Operand, otherHas: boolean): void {
  other.sift(store, (item, encode, present) => {
    if (present === otherHas) store.delete(item, encode);
  });
}

export function symmetricDifference(store: KeyStore, other: Operand): KeyStore {
  const walk = other.open();
  const result = store.clone();
  walk((item, encode) => {
    if (store.find(item, encode) === ABSENT) result.submit(ADD_KEYS, item, encode, undefined);
    else result.delete(item, encode);
  });
  return result;
}

export function isSubsetOf(store: KeyStore, other: Operand): boolean {
  return store.size <= other.size && !other.sift(store, (_item, _encode, present) => !present);
}

export function isSupersetOf(store: KeyStore, other: Operand): boolean {
  return store.size >= other.size && !other.open()((item, encode) => store.find(item, encode) === ABSENT);
}

export function isDisjointFrom(store: KeyStore, other: Operand): boolean {
  if (store.size <= other.size) return !other.sift(store, (_item, _encode, present) => present);
  return !other.open()((item, encode) => store.find(item, encode) !== ABSENT);
}
