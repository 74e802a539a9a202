import { ABSENT } from "../../assembly/abi.js";
import { Cursor } from "../engine/cursor.js";
import { Epoch } from "../engine/epoch.js";
import { indexed } from "../engine/growth.js";
import { Table } from "../engine/table.js";
import { BUFFER_MIN_EXAMINED, BUFFER_MIN_KEYS, LIST_KEYS } from "../engine/tuning.js";
import { kindOf } from "../keys/classify.js";
import { encodeKey, formOfKey } from "../keys/encode.js";
import { type EncodedKey, OPAQUE_KEY, PARTLY_OPAQUE } from "../keys/encoded-key.js";
import type { Form } from "../keys/form.js";
import type { Keying } from "../keys/keying.js";
import { findByAsking } from "./ask.js";
import { type CompiledOperations, type Operation, operationsFor } from "./compiled-operations.js";
import { Entries } from "./entries.js";
import { type Traits, traitsOf } from "./traits.js";
import { bufferForWrite, tryToBuffer } from "./write-buffer.js";

type Compute = (old: unknown) => unknown;

/** The list of every store that has had no key yet. */
const NO_KEYS: unknown[] = [undefined];

/**
 * Finds, adds and deletes keys, for every collection and bulk call. A key takes one of two ways: the operations that
 * were compiled for the form of the last key, or else `general`, which encodes it and calls a method that takes bytes.
 *
 * A store starts as a list, which only its compiled operations understand. Anything else first builds its `entries`.
 * An entry, of either, is good until user code next runs or they are built.
 *
 * User code runs only inside the user's own call, and what reaches the table or the write buffer is final.
 */
export class Store {
  readonly traits: Traits;
  /** The table's operations. For an opaque form exactly if the entries hold an opaque key. */
  compiled: CompiledOperations | undefined = undefined;
  /** The list's, fixed while it has keys. They are called from other places, so that an engine can inline either. */
  listing: CompiledOperations | undefined;
  list: unknown[] | undefined = NO_KEYS;
  /** How many keys the list has. */
  listed: number = 0;
  private built: Entries | undefined = undefined;

  constructor(keying: Keying, retains: number, holds: number) {
    this.traits = traitsOf(keying, retains, holds);
    this.listing = this.traits.listing;
  }

  get keying(): Keying {
    return this.traits.keying;
  }

  get holds(): number {
    return this.traits.holds;
  }

  get entries(): Entries {
    return this.built ?? this.build();
  }

  private build(): Entries {
    const { list, listed, listing, traits } = this;
    const entries = new Entries(new Table(traits.holds), traits.retains);
    // A full list is most likely about to grow.
    entries.tryReserve(listed === LIST_KEYS ? listed + 1 : Math.max(listed, 1), 0);
    if (list !== undefined && listed > 0) {
      listing?.appendList(list, listed, entries);
      // Whoever is walking the list finds in it how the table's first ordinals have been renumbered since.
      list[0] = entries.table.epoch = new Epoch(listed);
      list.length = 1;
    }
    this.list = this.listing = undefined;
    this.listed = 0;
    this.built = entries;
    return entries;
  }

  get size(): number {
    this.flush();
    return this.built === undefined ? this.listed : this.built.table.size;
  }

  /** Changes whenever a key comes or goes, or entries move. */
  get version(): number {
    return this.built === undefined ? -1 - this.listed : this.built.table.version;
  }

  /** Finishes the writes that are waiting. */
  flush(): void {
    this.built?.table.beforeRead();
  }

  // Items

  /** Returns the item's entry, or ABSENT. */
  find(item: unknown): number {
    const object = this.keyOf(item);
    const { compiled, listing } = this;
    if (compiled !== undefined) return compiled.find(this, object, item) as number;
    return (listing === undefined ? this.general("find", object, item) : listing.find(this, object, item)) as number;
  }

  /** Adds the item, and in a map sets its value, or in a counter adds to its count. It may wait for the next read. */
  write(item: unknown, value: unknown): void {
    const object = this.keyOf(item);
    const { compiled, listing } = this;
    if (compiled !== undefined) compiled.write(this, object, item, value);
    else if (listing !== undefined) listing.write(this, object, item, value);
    else this.general("write", object, item, value);
  }

  /** Returns the item's entry. If it has to add the item, it does so with `value`, and negates the entry. */
  insert(item: unknown, value: unknown): number {
    const object = this.keyOf(item);
    const code = this.compiled ?? this.listing;
    return (code?.insert(this, object, item, value) ?? this.general("insert", object, item, value)) as number;
  }

  /** Sets the value to `compute(old)`, which is user code, and returns it. "ensure" keeps an old one instead. */
  update(operation: "update" | "ensure", item: unknown, compute: Compute): unknown {
    const object = this.keyOf(item);
    const code = this.compiled ?? this.listing;
    if (code === undefined) return this.general(operation, object, item, compute);
    return (operation === "update" ? code.update : code.ensure)(this, object, item, compute);
  }

  delete(item: unknown): boolean {
    return this.entries.delete(this.find(item));
  }

  private keyOf(item: unknown): unknown {
    const { keyOf } = this.traits;
    return keyOf === undefined ? item : keyOf(item);
  }

  /** Runs user code. The caller releases the key. */
  encode(item: unknown): EncodedKey {
    const { keying, rules, cache } = this.traits;
    const key = keying.encode(this.keyOf(item), rules, cache);
    if (!keying.itemsAreKeys) key.item = item;
    return key;
  }

  /** The way of any key. If its fields have been read, they are `values`, of `form`. */
  private general(
    operation: Operation,
    object: unknown,
    item: unknown,
    value?: unknown,
    form?: Form,
    values: unknown[] = NO_KEYS,
  ): unknown {
    const { keying } = this.traits;
    const rules = operation === "find" ? keying.rules : this.traits.rules;
    // A key of another form may have operations of its own. Only those can start a list.
    if (form === undefined && (this.compiled !== undefined || this.list === NO_KEYS)) {
      const actual = keying.encode === encodeKey ? formOfKey(object, kindOf(object), rules) : keying.form;
      const code = this.listed === 0 ? this.adapt(actual) : undefined;
      if (code !== undefined) return code[operation](this, object, item, value);
    }
    const cache = { form: form ?? keying.form };
    const key =
      form?.definition.encodeValues(object as object, values, form, rules) ?? keying.encode(object, rules, cache);
    if (!keying.itemsAreKeys) key.item = item;
    if (operation !== "write") this.flush();
    let result: unknown;
    if (operation === "find") result = this.findKey(key);
    else if (operation === "write") this.writeKey(key, value);
    else if (operation === "insert") result = this.insertKey(key, value);
    else result = this.updateKey(key, value as Compute, operation === "ensure");
    key.release();
    if (form === undefined && cache.form !== undefined) this.adapt(cache.form);
    return result;
  }

  /** Takes the form's compiled operations, if it can, and returns them if they are new. A list must have no keys. */
  private adapt(form: Form | undefined): CompiledOperations | undefined {
    const { traits, built, compiled, listing } = this;
    const fits = form !== undefined && (form.definition.kind === OPAQUE_KEY) === (built?.holdsOpaque === true);
    const chosen = fits ? operationsFor(form, traits, built === undefined) : undefined;
    if (built === undefined) this.listing = traits.listing = chosen;
    else this.compiled = chosen;
    return chosen === (compiled ?? listing) ? undefined : chosen;
  }

  // Encoded keys

  findKey(key: EncodedKey): number {
    const { table, holdsOpaque } = this.entries;
    table.settle();
    return key.kind < PARTLY_OPAQUE && !holdsOpaque ? table.find(key) : findByAsking(this, key);
  }

  writeKey(key: EncodedKey, value: unknown): void {
    const { entries } = this;
    const leastKeys = entries.needsExamining(key) ? BUFFER_MIN_EXAMINED : BUFFER_MIN_KEYS;
    if (bufferForWrite(entries, leastKeys) !== undefined && tryToBuffer(entries, undefined, key, value)) return;
    const entry = this.insertKey(key, value);
    if (entry > 0) entries.write(entry, value);
  }

  insertKey(key: EncodedKey, value: unknown): number {
    return this.findKey(key) || this.append(key, value);
  }

  private updateKey(key: EncodedKey, compute: Compute, keepsOld: boolean): unknown {
    let entry = this.findKey(key);
    const old = entry === ABSENT ? undefined : this.valueAt(entry);
    if (entry !== ABSENT && keepsOld) return old;
    const { version } = this;
    const value = compute(old);
    if (this.version !== version) entry = this.findKey(key);
    entry ||= this.append(key, value);
    if (entry > 0) this.setValueAt(entry, value);
    return value;
  }

  /** Adds a key that has just been missed. Returns as `insert` does. */
  private append(key: EncodedKey, value: unknown): number {
    const { entries, version } = this;
    const retained = entries.retainedOf(key);
    // A proxy's traps may have added this very key.
    const entry = this.version === version ? ABSENT : this.findKey(key);
    if (entry !== ABSENT) return entry;
    if (key.kind === OPAQUE_KEY && !entries.holdsOpaque) {
      this.compiled = undefined;
      entries.holdsOpaque = true;
    }
    return -entries.appendKey(key, retained, value);
  }

  // Entries, and the whole store

  /** What iteration gives. */
  keyAt(entry: number): unknown {
    return this.list === undefined ? (this.built as Entries).keyAt(entry) : this.listing?.keyInList(this.list, entry);
  }

  /** A map's value or a counter's count. */
  valueAt(entry: number): unknown {
    return this.list === undefined ? (this.built as Entries).valueAt(entry) : this.list[entry];
  }

  setValueAt(entry: number, value: unknown): void {
    if (this.list === undefined) (this.built as Entries).setValueAt(entry, value);
    else this.list[entry] = value;
  }

  cursor(epoch?: Epoch, ordinal?: number): Cursor {
    return new Cursor(this.entries.table, epoch, ordinal);
  }

  /** Walks the table's entries live. `visit` may run user code once it has read what it needs of its entry. */
  eachEntry(visit: (entry: number) => void): void {
    const cursor = this.cursor();
    for (let entry = cursor.next(); entry !== ABSENT; entry = cursor.next()) visit(entry);
  }

  /** Gives `visit` each key's probe length, and returns the bytes that the table fills. */
  measure(visit: (probeLength: number) => void): number {
    const { table } = this.entries;
    table.settle();
    const { wasm } = indexed(table);
    this.eachEntry((entry) => visit(wasm.trace(table.address, entry)));
    return table.bytes;
  }

  clear(): void {
    if (this.entries.holdsOpaque) this.compiled = undefined;
    this.entries.clear();
  }

  /** An empty store with the same options. */
  emptyLike(): Store {
    const store = new Store(this.keying, this.traits.retains, this.holds);
    store.entries.layout = this.entries.layout;
    return store;
  }

  clone(): Store {
    const { built, list, listed, listing } = this;
    const state = { built: built?.clone(), list: listed === 0 ? list : list?.slice(), listed, listing };
    return Object.assign(new Store(this.keying, this.traits.retains, this.holds), state);
  }
}
