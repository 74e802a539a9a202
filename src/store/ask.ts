// Finding a key whose bytes cannot decide, by asking `equals`. That is user code: it may throw, or change the store.

import { ABSENT, ASK_ALWAYS, ASK_OPAQUE } from "../../assembly/abi.js";
import { findAsking } from "../engine/find-asking.js";
import { indexed } from "../engine/growth.js";
import { type EncodedKey, OPAQUE_KEY, PARTLY_OPAQUE } from "../keys/encoded-key.js";
import { opaqueKey } from "../keys/opaque.js";
import { matches, type Remembering } from "./remembered.js";

/** Most often the first candidate for an opaque key is the one, and the module need not call back. */
export function findByAsking(store: Remembering, key: EncodedKey): number {
  const { entries } = store;
  const { table } = entries;
  if (key.kind !== OPAQUE_KEY) return askEach(store, key, ABSENT, 0);
  const candidate = indexed(table).wasm.findCandidate(table.address, key.view.getInt32(1, true)) >>> 0;
  if (candidate === ABSENT) return ABSENT;
  if (!table.isOpaque(candidate)) return askEach(store, key, ABSENT, 0);
  const { version } = table;
  const isEqual = store.keying.equals(entries.opaqueKeyAt(candidate), key.value);
  return isEqual && table.version === version ? candidate : askEach(store, key, candidate, version);
}

/** `askEach`, for a whole opaque key that has not been encoded. */
export function findOpaque(store: Remembering, value: unknown, code: number, refused: number, version: number): number {
  const key = opaqueKey(value, code);
  const entry = askEach(store, key, refused, version);
  key.release();
  return entry;
}

/** Has the module call back about each entry that the key may equal. `refused` said no when the table had `version`. */
function askEach(store: Remembering, key: EncodedKey, refused: number, version: number): number {
  const { table } = store.entries;
  return findAsking(table, key, key.kind < PARTLY_OPAQUE ? ASK_OPAQUE : ASK_ALWAYS, (entry) => {
    if (entry === refused && table.version === version) return false;
    const stored = store.entries.recall(entry);
    const same = matches(store, stored, key);
    stored.release();
    return same;
  });
}
