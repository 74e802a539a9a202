import { ABSENT, AS_CODE, AS_INTEGER, BATCH_KEYS, COUNT, FIND, INSERT } from "../../assembly/abi.js";
import type { Batch } from "../engine/batch.js";
import { Cursor } from "../engine/cursor.js";
import { Forecast } from "../engine/forecast.js";
import { type Integers, runBatch, runIntegers } from "../engine/run-batch.js";
import { checkStack } from "../engine/stack.js";
import { Table } from "../engine/table.js";
import { BUFFER_AFTER_WRITES, BUFFER_MIN_KEYS, BUFFER_MIN_TEXTS, FORECAST_MIN_ITEMS } from "../engine/tuning.js";
import { retainedWhenCopying } from "../keys/copy-loss.js";
import { encodeKey, type Habit, lastSpecialist } from "../keys/encode.js";
import { currentKey, type EncodedKey, OPAQUE_KEY, PARTLY_OPAQUE, type Rules } from "../keys/encoded-key.js";
import { BY_VALUE, type Keying } from "../keys/keying.js";
import { opaqueKey } from "../keys/opaque.js";
import type { KeyReceiver } from "../keys/specialist.js";
import { askAboutOpaque, askEach } from "./ask.js";
import { COUNTS, Entries, RETAIN_OBJECTS, RETAIN_UNCOPYABLE } from "./entries.js";
import { BUFFER_ROOM, MAX_BUFFERED_BYTES, type Query, WriteBuffer } from "./write-buffer.js";

/**
 * Finds, adds and deletes keys, for every collection and bulk call.
 *
 * User code runs only inside the user's own call, and what reaches the table or the write buffer is final. So each
 * operation encodes its key, flushes the buffer, asks `equals` if it must, and only then changes anything.
 * An entry that it returns is good until user code next runs.
 *
 * `find` and `write` hand an object to the specialist, which reads it and calls the method for the way that it travels.
 * V8 inlines about 900 bytes of bytecode into a function, cold branches included, so those methods are short.
 */
export class Store implements Habit, KeyReceiver {
  readonly keying: Keying;
  readonly entries: Entries;
  /** Whether the last `insert` added its key. */
  inserted: boolean = false;
  /** What a key is encoded by if it is to be added. */
  readonly rules: Rules;
  private readonly table: Table;
  specialist: Habit["specialist"];
  layout: Habit["layout"] = undefined;
  /** An opaque key may equal any data key, and a batch cannot ask, so there are none while this holds. */
  private holdsOpaque: boolean = false;
  private buffer: WriteBuffer | undefined = undefined;
  /** Whether an item is its own key, and the table alone can answer: no buffer, and nothing opaque. */
  private isDirect: boolean;
  private writesInARow: number = 0;

  /** `holds` is NOTHING, MAP_VALUES or COUNTS. */
  constructor(keying: Keying, retains: number, holds: number) {
    this.keying = keying;
    this.rules = retains === RETAIN_UNCOPYABLE ? keying.copyingRules : keying.rules;
    this.isDirect = keying.encode === undefined;
    this.specialist = keying === BY_VALUE && retains === RETAIN_OBJECTS ? lastSpecialist : undefined;
    this.table = new Table(holds);
    this.entries = new Entries(this.table, retains);
  }

  get holds(): number {
    return this.table.lengthOffset;
  }

  get size(): number {
    this.flush();
    return this.table.size;
  }

  /** Whether bytes alone decide every lookup of data, as a batch needs. */
  get comparesBytes(): boolean {
    return !this.holdsOpaque && this.keying.equalsSource === undefined;
  }

  /** Runs user code. The caller releases the key. */
  encode(item: unknown, toAdd: boolean): EncodedKey {
    return this.hold(this.encodeBriefly(item, toAdd), item);
  }

  /** A flat key is not held. So it goes with its item, and whatever is about to run user code holds it first. */
  private encodeBriefly(item: unknown, toAdd: boolean): EncodedKey {
    const { encode } = this.keying;
    const rules = toAdd === true ? this.rules : this.keying.rules;
    return encode === undefined ? encodeKey(item, rules, this) : encode(item, rules);
  }

  private hold(key: EncodedKey, item: unknown): EncodedKey {
    if (this.keying.encode === undefined) return key.hold(item);
    key.hold(undefined).item = item;
    return key;
  }

  // Reading

  /** Returns the item's entry, or ABSENT. */
  find(item: unknown): number {
    const { specialist } = this;
    this.writesInARow = 0;
    if (typeof item === "number" && (item | 0) === item && this.isDirect === true)
      return this.table.findIntegers(AS_INTEGER, item | 0, 0);
    return specialist === undefined || typeof item === "string" ? this.findAny(item) : specialist.find(this, item);
  }

  findAny(item: unknown): number {
    return this.findEncoded(this.encodeBriefly(item, false), item);
  }

  findIntegers(travels: number, first: number, second: number, item: unknown): number {
    return this.isDirect === true
      ? this.table.findIntegers(travels, first, second)
      : this.findEncoded(currentKey().setIntegers(travels, first, second), item);
  }

  findEncoded(key: EncodedKey, item: unknown): number {
    if (key.isHeld === false && this.holdsOpaque === false && this.buffer === undefined && key.kind !== OPAQUE_KEY)
      return this.table.find(key);
    const entry = this.findKey(this.hold(key, item));
    key.release();
    return entry;
  }

  /** For a held key. */
  findKey(key: EncodedKey): number {
    if (key.kind === OPAQUE_KEY) return this.findOpaque(key.first, key.value);
    this.flush();
    return key.kind < PARTLY_OPAQUE && this.holdsOpaque === false
      ? this.table.find(key)
      : askEach(this, this.table, key, ABSENT, 0);
  }

  /** Runs user code. The class's own specialist asks the first candidate, which most often is the one. */
  findOpaque(code: number, value: unknown): number {
    const { table, specialist } = this;
    // A store that holds an opaque key has no buffer.
    if (specialist === undefined || this.holdsOpaque === false)
      return askAboutOpaque(this, table, code, value, ABSENT, 0);
    const candidate = table.findIntegers(AS_CODE, code, 0);
    if (candidate === ABSENT) return ABSENT;
    const { version } = table;
    const same = specialist.equals(this.entries.retainedAt(candidate), value);
    return same === true && table.version === version
      ? candidate
      : askAboutOpaque(this, table, code, value, same === false ? candidate : ABSENT, version);
  }

  cursor(): Cursor {
    return new Cursor(this.table);
  }

  /** The cursor's next entry, or ABSENT. */
  next(cursor: Cursor): number {
    this.flush();
    return cursor.next();
  }

  /** Walks the entries live. `visit` may run user code once it has read what it needs of its entry. */
  eachEntry(visit: (entry: number) => void): void {
    const cursor = this.cursor();
    for (let entry = this.next(cursor); entry !== ABSENT; entry = this.next(cursor)) visit(entry);
  }

  /** Gives `visit` each key's probe length, and returns the bytes that the table fills. */
  measure(visit: (probeLength: number) => void): number {
    const { table } = this;
    const { wasm } = table.indexed();
    this.eachEntry((entry) => visit(wasm.trace(table.block.address, entry)));
    return table.bytes;
  }

  // Writing

  /** Adds the item, and in a map sets its value, or in a counter adds to its count. */
  write(item: unknown, value: unknown): void {
    const { specialist } = this;
    if (typeof item === "number" && (item | 0) === item && this.isDirect === true)
      this.writeIntegers(AS_INTEGER, item | 0, 0, undefined, value);
    else if (specialist === undefined || typeof item === "string") this.writeAny(item, value);
    else specialist.write(this, item, value);
  }

  writeIntegers(travels: number, first: number, second: number, item: unknown, value: unknown): void {
    if (this.isDirect === false || ++this.writesInARow >= BUFFER_AFTER_WRITES) {
      this.writeEncoded(currentKey().setIntegers(travels, first, second), item, value);
      return;
    }
    const entry = this.table.findIntegers(travels, first, second);
    if (entry === ABSENT) this.writeNew(currentKey().setIntegers(travels, first, second), item, value);
    else this.entries.write(entry, value);
  }

  /** For a key that travels as integers. Unless it is to be copied, there is nothing to decide. */
  private writeNew(key: EncodedKey, item: unknown, value: unknown): void {
    if (item === undefined || this.entries.retains === RETAIN_OBJECTS) this.entries.append(key, item, value);
    else this.writeAt(ABSENT, key, item, value);
  }

  writeAny(item: unknown, value: unknown): void {
    const mayWait = this.buffer !== undefined && typeof item === "string" && this.keying.encode === undefined;
    if (!mayWait || this.bufferFor(undefined)?.tryAddText(item, value) !== true)
      this.writeEncoded(this.encodeBriefly(item, true), item, value);
  }

  writeOpaque(code: number, item: unknown, value: unknown): void {
    const entry = this.findOpaque(code, item);
    if (entry === ABSENT) this.appendFinal(opaqueKey(code), item, value);
    else this.entries.write(entry, value);
  }

  writeEncoded(key: EncodedKey, item: unknown, value: unknown): void {
    if (key.isHeld === false && this.holdsOpaque === false && key.kind !== OPAQUE_KEY) {
      this.writeData(key, item, value);
    } else {
      this.writeKey(this.hold(key, item), value);
      key.release();
    }
  }

  /** For a held key. It may wait in the write buffer until the next read, but any error comes from this call. */
  writeKey(key: EncodedKey, value: unknown): void {
    if (key.kind < PARTLY_OPAQUE && this.holdsOpaque === false) this.writeData(key, key.item, value);
    else this.writeAt(this.findKey(key), key, key.item, value);
  }

  /** For a key whose bytes decide. */
  private writeData(key: EncodedKey, item: unknown, value: unknown): void {
    // A batch gains only once the table has outgrown the cache, and only if no read cuts it short.
    if (this.buffer !== undefined || ++this.writesInARow >= BUFFER_AFTER_WRITES) {
      if (this.tryToBuffer(key, item, value, undefined)) return;
      this.flush();
    }
    this.writeAt(this.table.find(key), key, item, value);
  }

  private writeAt(entry: number, key: EncodedKey, item: unknown, value: unknown): void {
    const target = entry === ABSENT ? this.append(key, item, value) : entry;
    if (entry !== ABSENT || this.inserted === false) this.entries.write(target, value);
  }

  /** Runs `query` on a held key, now or before the next read. */
  submit(key: EncodedKey, value: unknown, query: Query): void {
    if (key.kind < PARTLY_OPAQUE && this.tryToBuffer(key, key.item, value, query)) return;
    query.accept(query.operation === FIND ? this.findKey(key) : this.insertKey(key, undefined), value);
  }

  /** Returns the item's entry. If it has to add the item, it does so with `value`. */
  insert(item: unknown, value: unknown): number {
    const key = this.encode(item, true);
    const entry = this.insertKey(key, value);
    key.release();
    return entry;
  }

  /** For a held key. */
  insertKey(key: EncodedKey, value: unknown): number {
    const entry = this.findKey(key);
    this.inserted = false;
    return entry === ABSENT ? this.append(key, key.item, value) : entry;
  }

  /** Sets the value to `compute(old)`, which is user code, and returns it. With `onlyIfAbsent`, keeps an old one. */
  update(item: unknown, compute: (old: unknown) => unknown, onlyIfAbsent: boolean): unknown {
    const { table, entries } = this;
    const key = this.encode(item, true);
    let entry = this.findKey(key);
    let value = entry === ABSENT ? undefined : entries.mapValueAt(entry);
    if (entry === ABSENT || onlyIfAbsent === false) {
      const { version } = table;
      value = compute(value);
      this.flush();
      if (table.version !== version) entry = this.findKey(key);
      entries.setValueAt(entry === ABSENT ? this.append(key, item, value) : entry, value);
    }
    key.release();
    return value;
  }

  /** Adds a key that has just been missed, and returns its entry. */
  private append(key: EncodedKey, item: unknown, value: unknown): number {
    const retained = this.entries.retainedOf(key, item);
    return this.entries.needsExamining(key, retained)
      ? this.examineAndAppend(key, retained as object, value)
      : this.appendFinal(key, retained, value);
  }

  /** A proxy's traps are user code, and may add this very key. */
  private examineAndAppend(key: EncodedKey, object: object, value: unknown): number {
    const { version } = this.table;
    const wasHeld = key.isHeld;
    key.hold(object);
    this.entries.layout ??= this.layout;
    const retained = retainedWhenCopying(object);
    this.flush();
    let entry = this.table.version === version ? ABSENT : this.findKey(key);
    this.inserted = false;
    if (entry === ABSENT) entry = this.appendFinal(key, retained, value);
    if (wasHeld === false) key.release();
    return entry;
  }

  private appendFinal(key: EncodedKey, retained: unknown, value: unknown): number {
    if (key.kind === OPAQUE_KEY) {
      this.holdsOpaque = true;
      this.isDirect = false;
    }
    const entry = this.entries.append(key, retained, value);
    this.inserted = true;
    return entry;
  }

  clear(): void {
    this.flush();
    this.entries.clear();
    this.holdsOpaque = false;
    this.isDirect = this.keying.encode === undefined;
  }

  /** An empty store with the same options. */
  emptyLike(): Store {
    const store = new Store(this.keying, this.entries.retains, this.holds);
    store.entries.layout = this.entries.layout;
    return store;
  }

  clone(): Store {
    this.flush();
    const copy = this.emptyLike();
    copy.entries.copyFrom(this.entries);
    copy.holdsOpaque = this.holdsOpaque;
    copy.isDirect = this.isDirect;
    return copy;
  }

  // Batches

  /** Says how many items are about to go in, so that the index can grow straight to its likely size. */
  expect(items: number): void {
    this.table.forecast = items >= FORECAST_MIN_ITEMS ? new Forecast(items, this.table.ordinals) : undefined;
  }

  /** Brings the table up to date. */
  flush(): void {
    this.writesInARow = 0;
    if (this.buffer !== undefined) this.flushBuffer(this.buffer);
  }

  private flushBuffer(buffer: WriteBuffer): void {
    buffer.flush(this.table, this.entries);
    this.buffer = undefined;
    this.isDirect = this.keying.encode === undefined;
    buffer.release();
  }

  /** The buffer takes only a key of which nothing is left to decide. */
  private tryToBuffer(key: EncodedKey, item: unknown, value: unknown, query: Query | undefined): boolean {
    const minKeys = typeof item === "string" ? BUFFER_MIN_TEXTS : BUFFER_MIN_KEYS;
    if (this.buffer === undefined && this.table.ordinals < minKeys) return false;
    const retained = query !== undefined && query.operation === FIND ? undefined : this.entries.retainedOf(key, item);
    if (this.entries.needsExamining(key, retained) || key.end > MAX_BUFFERED_BYTES) return false;
    const buffer = this.openBuffer(query);
    if (buffer === undefined) return false;
    buffer.add(key, retained, value);
    return true;
  }

  /** The write buffer, with room for one more key at least, or `undefined` if keys have to go singly. */
  openBuffer(query: Query | undefined): WriteBuffer | undefined {
    this.buffer?.encodeTexts();
    return this.bufferFor(query);
  }

  /** The same for `tryAddText`. */
  bufferFor(query: Query | undefined): WriteBuffer | undefined {
    const { buffer } = this;
    return buffer !== undefined && buffer.query === query && !buffer.isFull ? buffer : this.replaceBuffer(query);
  }

  private replaceBuffer(query: Query | undefined): WriteBuffer | undefined {
    const { table } = this;
    this.flush();
    if (this.holdsOpaque || (query?.operation !== FIND && !this.entries.tryReserve(BATCH_KEYS, BUFFER_ROOM)))
      return undefined;
    // An append that overflowed the stack may have left its side columns filled.
    this.entries.release(table.ordinals);
    this.buffer = WriteBuffer.open(table, query);
    this.isDirect = false;
    return this.buffer;
  }

  /** Applies FIND, INSERT or COUNT to keys that were encoded elsewhere. It retains none of them. */
  run(operation: number, batch: Batch): void {
    this.flush();
    runBatch(this.table, operation, batch);
  }

  /** Writes the first of the integers, or runs `query` on them, and returns how many that was. */
  runIntegers(integers: Integers, query: Query | undefined): number {
    this.flush();
    if (this.holdsOpaque) return 0;
    checkStack();
    const operation = query?.operation ?? (this.holds === COUNTS ? COUNT : INSERT);
    return runIntegers(this.table, operation, integers, query && ((entry) => query.accept(entry, undefined)));
  }
}
