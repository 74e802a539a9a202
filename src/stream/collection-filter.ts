// The options `in`, `notIn` and `seen`, each a collection of the user's.

import { ABSENT, BATCH_KEYS, FIND, INSERT } from "../../assembly/abi.js";
import { openStore } from "../collections/options.js";
import { Batch } from "../engine/batch.js";
import type { Chunk } from "../input/chunk.js";
import type { Reader } from "../input/formats/reader.js";
import { keyIn } from "../input/key-batch.js";
import type { Settings } from "../input/settings.js";
import { decodeKey, isTypeByte, UNDECODABLE } from "../keys/decode.js";
import { describeType } from "../keys/describe.js";
import { BY_VALUE, encodeItem } from "../keys/keying.js";
import type { RowFilter } from "../query/filter.js";
import { KeyNormalizer } from "../query/normalizer.js";
import { applyBatch, comparesBytes } from "../store/batches.js";
import { NOTHING } from "../store/entries.js";
import type { Store } from "../store/store.js";
import { storeOf } from "../store/transfer.js";

const OPTIONS = ["in", "notIn", "seen"] as const;
type Option = (typeof OPTIONS)[number];

export class CollectionFilter implements RowFilter {
  readonly passesKeyless: boolean;
  readonly #settings: Settings;
  readonly #normalizer: KeyNormalizer | undefined;
  readonly #stores: ReadonlyMap<Option, Store>;
  #hasTested: boolean = false;

  /** Returns `undefined` if every record is taken. */
  static for(caller: string, settings: Settings): RowFilter | undefined {
    const stores = new Map<Option, Store>();
    for (const option of OPTIONS) {
      if (settings[option] === undefined) continue;
      const store = storeOf(settings[option]);
      const name = `${caller}: \`${option}\``;
      if (store === undefined) {
        throw new TypeError(`${name} must be a HashSet, HashMap or Counter, not ${describeType(settings[option])}`);
      }
      stores.set(option, KeyNormalizer.for(settings) === undefined ? store : foldedCopy(name, store, settings));
    }
    return stores.size === 0 ? undefined : new CollectionFilter(settings, stores);
  }

  private constructor(settings: Settings, stores: ReadonlyMap<Option, Store>) {
    this.passesKeyless = !stores.has("in");
    this.#settings = settings;
    this.#normalizer = KeyNormalizer.for({ ...settings, onNote: undefined });
    this.#stores = stores;
  }

  test({ keys }: Chunk, passes: Uint8Array, reader: Reader | undefined): void {
    const compared = this.#normalizer?.fold(keys, reader) ?? keys;
    for (const [option, store] of this.#stores) {
      if (!this.#hasTested && keys.count > 0 && reader?.family !== "JSON") this.#noteMisfit(option, store, keys);
      find(store, compared);
      for (let i = 0; i < keys.count; i++) if ((compared.entries[i] === ABSENT) === (option === "in")) passes[i] = 0;
    }
    this.#hasTested ||= keys.count > 0;
  }

  /** Lines and CSV give keys of one form, made of strings. */
  #noteMisfit(option: Option, store: Store, keys: Batch): void {
    const { onNote, spell } = this.#settings;
    if (onNote === undefined || store.size === 0 || !comparesBytes(store)) return;
    const own = formOf(keyIn(keys, 0));
    const cursor = store.cursor();
    for (let entry = cursor.next(); entry !== ABSENT; entry = cursor.next()) {
      if (formOf(decodeKey(store.entries.bytesAt(entry), undefined)) === own) return;
    }
    onNote(`no key in ${spell(option)} can match, since each record's key is ${own}`);
  }
}

function formOf(key: unknown): string | undefined {
  if (typeof key === "string" || key instanceof Uint8Array) return "a string";
  if (typeof key !== "object" || key === null) return undefined;
  if (Object.values(key).some((field) => typeof field !== "string")) return undefined;
  return Array.isArray(key) ? "an array of strings" : `an object of the strings ${Object.keys(key).sort().join(", ")}`;
}

/** Fills in the batch's entries. With `by`, a collection's keys are what that picks of its items. */
function find(store: Store, keys: Batch): void {
  if (comparesBytes(store)) {
    applyBatch(store, FIND, keys);
    return;
  }
  const keying = store.keying.selection === undefined ? store.keying : BY_VALUE;
  for (let i = 0; i < keys.count; i++) {
    const key = encodeItem(keying, keyIn(keys, i));
    keys.entries[i] = store.findKey(key);
    key.release();
  }
}

function foldedCopy(name: string, store: Store, settings: Settings): Store {
  if (store.keying.equalsSource !== undefined) {
    throw new TypeError(`${name} has \`hash\` and \`equals\` of its own, so its keys cannot be folded`);
  }
  const normalizer = KeyNormalizer.for({ ...settings, onNote: undefined }) as KeyNormalizer;
  const copy = openStore(name, undefined, NOTHING);
  const batch = new Batch();
  const flush = (): void => {
    applyBatch(copy, INSERT, normalizer.fold(batch));
    batch.clear();
  };
  store.eachEntry((entry) => {
    const key = store.entries.bytesAt(entry);
    const isText = key.start === key.end || !isTypeByte(key.bytes[key.start] as number);
    // No record has such a key.
    if (isText || decodeKey(key, undefined) !== UNDECODABLE) batch.push(key);
    if (batch.count === BATCH_KEYS) flush();
  });
  flush();
  return copy;
}
