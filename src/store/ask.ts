// Finding a key whose bytes cannot decide, by asking `equals`. That is user code: it may throw, or change the store.

import { ABSENT, ASK_ALWAYS, ASK_OPAQUE, DIFFERENT, RESTART, SAME } from "../../assembly/abi.js";
import { indexed, keepSpareFor } from "../engine/growth.js";
import { type EncodedKey, OPAQUE_KEY, PARTLY_OPAQUE } from "../keys/encoded-key.js";
import { opaqueKey } from "../keys/opaque.js";
import { matches, type Remembering } from "./remembered.js";

/** How often one lookup starts over because `equals` changed the table. */
const MAX_RESTARTS = 64;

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

/** Has the module call back about each entry that the key may equal. `refused` has said no, at that version. */
function askEach(store: Remembering, key: EncodedKey, refused: number, refusedAt: number): number {
  const { table } = store.entries;
  for (let restarts = 0; restarts < MAX_RESTARTS; restarts++) {
    table.settle();
    keepSpareFor(table, key.end);
    const heap = indexed(table);
    const { version } = table;
    const outer = heap.answerer;
    heap.answerer = (entry) => {
      if (entry === refused && version === refusedAt) return DIFFERENT;
      const stored = store.entries.recall(entry);
      const isEqual = matches(store, stored, key);
      stored.release();
      if (table.version !== version) return RESTART;
      // A nested call may have used the stage.
      if (!isEqual) table.place(key);
      return isEqual ? SAME : DIFFERENT;
    };
    try {
      const entry = table.probe(key, key.kind < PARTLY_OPAQUE ? ASK_OPAQUE : ASK_ALWAYS);
      if (entry !== RESTART) return entry;
    } finally {
      heap.answerer = outer;
    }
  }
  throw new Error(`a key's \`equals\` changed the collection during each of ${MAX_RESTARTS} tries at one lookup`);
}
