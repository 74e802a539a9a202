import { ABSENT } from "../../assembly/abi.js";
import type { Counter } from "../collections/counter.js";
import type { FrozenSet } from "../collections/frozenset.js";
import type { HashMap } from "../collections/hash-map.js";
import type { HashSet } from "../collections/hash-set.js";
import { kindOf, PLAIN } from "../keys/classify.js";
import { describeType } from "../keys/describe.js";
import type { EncodedKey } from "../keys/encoded-key.js";
import { HAS_MEMBERS } from "../keys/instances.js";
import { recordTypeOf } from "../keys/record-type.js";
import { type Layout, layoutOfObject } from "../keys/shapes.js";
import { mayBeArray } from "../portable/format.js";
import { rememberedKey } from "../portable/remembered-key.js";
import { preview, Unportable } from "../portable/unportable.js";
import { ValueReader } from "../portable/value-reader.js";
import { contentVersionOf } from "../store/batches.js";
import { COUNTS, MAP_VALUES, NOTHING, RETAIN_UNCOPYABLE } from "../store/entries.js";
import { hasChanged } from "../store/remembered.js";
import type { Store } from "../store/store.js";
import { storeOf } from "../store/transfer.js";
import { joined } from "./blocks.js";
import { type Header, isSavableBy } from "./header.js";
import { SnapshotWriter } from "./writer.js";

// biome-ignore lint/suspicious/noExplicitAny: a collection of any keys can be given, and they are checked as they are saved
type AnyCollection = HashSet<any> | FrozenSet<any> | HashMap<any, any> | Counter<any>;

/**
 * A collection as bytes, which `deserialize` loads in any process and on any runtime.
 *
 * @example
 * const copy = deserialize(serialize(counter));
 */
export function serialize(collection: AnyCollection): Uint8Array<ArrayBuffer> {
  return joined([...new Saving("serialize", collection).chunks()]);
}

/**
 * The same bytes in chunks, for a collection of any size. It throws if the collection changes before the last chunk
 * has been taken.
 *
 * @example
 * await writeFile("seen.tmp", serializeStream(seen));
 * await rename("seen.tmp", "seen.kw");
 */
export function serializeStream(collection: AnyCollection): IterableIterator<Uint8Array<ArrayBuffer>> {
  return new Saving("serializeStream", collection).chunks();
}

class Saving {
  readonly #caller: string;
  readonly #store: Store;
  readonly #writer: SnapshotWriter;
  /** Reads items back, with as few classes as loading would accept, to see that they still give their keys. */
  readonly #reader: ValueReader;
  readonly #size: number;
  readonly #contentVersion: number;

  constructor(caller: string, collection: object) {
    const store = storeOf(collection);
    if (store === undefined) {
      throw new TypeError(`${caller} needs a HashSet, HashMap or Counter, not ${describeType(collection)}`);
    }
    this.#caller = caller;
    this.#store = store;
    this.#writer = new SnapshotWriter(headerOf(caller, store, HAS_MEMBERS in collection));
    this.#writer.keys.layout = store.entries.layout ?? layoutOfFirstKey(store);
    const { classes, definitions } = this.#writer;
    this.#reader = new ValueReader(
      { restorerOf: (definition) => (mayBeArray(definition) ? (values) => values : classes.restorerOf(definition)) },
      definitions.list,
    );
    this.#size = store.size;
    this.#contentVersion = contentVersionOf(store);
  }

  *chunks(): Generator<Uint8Array<ArrayBuffer>, undefined> {
    const cursor = this.#store.cursor();
    for (let hasMore = true; hasMore; ) {
      this.#checkUnchanged();
      hasMore = this.#fillBlock(() => cursor.next());
      // A getter may have changed it too.
      this.#checkUnchanged();
      yield (hasMore ? this.#writer.take() : this.#writer.finish()).slice();
    }
  }

  #checkUnchanged(): void {
    if (this.#store.size === this.#size && contentVersionOf(this.#store) === this.#contentVersion) return;
    throw new Error(`${this.#caller}: the collection changed while it was being saved; save a clone() of it`);
  }

  /** Returns false once there are no more entries. */
  #fillBlock(next: () => number): boolean {
    const { entries, holds, keying } = this.#store;
    const writer = this.#writer;
    for (let entry = next(); entry !== ABSENT; entry = next()) {
      const value = holds === NOTHING ? undefined : entries.valueAt(entry);
      // For a message, should the value prove not to be data. After user code, the entry may have moved.
      const key = isScalar(value) ? undefined : entries.keyAt(entry);
      if (keying.itemsAreKeys) this.#writeKey(entry);
      else this.#writeItem(entry);
      if (holds !== NOTHING) this.#write(value, "value", key);
      if (writer.endEntry()) return true;
    }
    return false;
  }

  #writeKey(entry: number): void {
    const { entries } = this.#store;
    const { keys, values } = this.#writer;
    const retained = entries.retainedAt(entry);
    const start = values.out.end;
    // In bytes a named tuple is an array, and only the retained key tells them apart.
    const arrayDepth = retained === undefined ? undefined : Array.isArray(retained) ? 1 : 0;
    if (keys.tryWrite(entries.bytesAt(entry), arrayDepth)) {
      if (arrayDepth !== 1 || recordTypeOf(retained as object) === undefined) return;
      values.out.end = start;
    }
    let key = retained;
    try {
      key = rememberedKey(this.#store, entry);
      values.write(key, true);
    } catch (error) {
      throw error instanceof Unportable ? error.toError(this.#caller, "key", key) : error;
    }
  }

  /** Loading works the key out again from the copy, so that copy has to give the remembered one. */
  #writeItem(entry: number): void {
    const store = this.#store;
    const { entries, keying } = store;
    const { values, definitions } = this.#writer;
    const ordinal = entries.ordinalAt(entry);
    const key = entries.recall(entry);
    const { item } = key;
    const start = values.out.end;
    let isSound: boolean;
    do {
      values.out.end = start;
      this.#write(item, "item", item);
      isSound = this.#copyGives(key, start);
    } while (!isSound && definitions.requireTupleClasses());
    key.item = item;
    // Of a key with `hash` and `equals` only the hash is remembered, so a change may show only as another's being found.
    const found = keying.equalsSource === undefined ? ABSENT : store.find(item);
    const isTaken = found !== ABSENT && entries.ordinalAt(found) !== ordinal;
    if (isTaken || !isSound) {
      const problem =
        isTaken || hasChanged(keying, key)
          ? "has changed since it was added, and no longer gives its key"
          : "would give another key once loaded, since its key depends on more than its data";
      throw new TypeError(`${this.#caller}: the item ${preview(item)} ${problem}`);
    }
    key.release();
  }

  /** Whether the item that has just been written from `start` on gives this key. */
  #copyGives(key: EncodedKey, start: number): boolean {
    const { out } = this.#writer.values;
    this.#reader.input.open(out.bytes, start, out.end);
    key.item = this.#reader.read();
    return !hasChanged(this.#store.keying, key);
  }

  #write(value: unknown, root: string, key: unknown): void {
    try {
      this.#writer.values.write(value, false);
    } catch (error) {
      throw error instanceof Unportable ? error.toError(this.#caller, root, key) : error;
    }
  }
}

function isScalar(value: unknown): boolean {
  return typeof value === "number" || typeof value === "string" || typeof value === "boolean" || value === undefined;
}

/** A collection that retains its keys keeps no order of properties, and the first key's will most often suit. */
function layoutOfFirstKey(store: Store): Layout | undefined {
  const first = store.cursor().next();
  const key = first === ABSENT ? undefined : store.entries.retainedAt(first);
  return kindOf(key) === PLAIN ? layoutOfObject(key as object) : undefined;
}

function headerOf(caller: string, { holds, keying, entries }: Store, isFrozen: boolean): Header {
  const { selection, rules, equalsSource } = keying;
  const by = selection && (selection.field ?? selection.layout?.names ?? true);
  if (by !== undefined && by !== true && !isSavableBy(by)) {
    throw new TypeError(`${caller}: \`by\` has too many or too long names to save; give it as a function`);
  }
  return {
    kind: holds === COUNTS ? "counter" : holds === MAP_VALUES ? "map" : isFrozen ? "frozenset" : "set",
    copyKeys: entries.retains === RETAIN_UNCOPYABLE,
    ...(by !== undefined && { by }),
    ...(rules.instances !== "identity" && { instances: typeof rules.instances === "function" || rules.instances }),
    ...(equalsSource !== undefined && { hash: true }),
  };
}
