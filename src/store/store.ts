import { ABSENT, ASK_ALWAYS, ASK_OPAQUE, BATCH_KEYS, COUNT, FIND, NO_ORDINAL } from "../../assembly/abi.js";
import type { Batch } from "../engine/batch.js";
import { Cursor } from "../engine/cursor.js";
import { QUEUE_AFTER_WRITES, QUEUE_MIN_KEYS, SMALL_QUEUE_AFTER_WRITES } from "../engine/tuning.js";
import { remnantOf } from "../keys/copy-loss.js";
import { type Encoder, encodeKey, layoutOfLastKey } from "../keys/encode.js";
import { detached } from "../keys/text.js";
import { type KeyWriter, returnWriter, takeWriter } from "../keys/writer.js";
import { Entries, KEEP_ITEMS, KEEP_OBJECTS, KEEP_UNCOPYABLE } from "./entries.js";
import { MAX_QUEUED_BYTES, QUEUE_ROOM, Queue } from "./queue.js";
import { settingValues, type Task } from "./task.js";

/**
 * The core that every collection and bulk call is a face on.
 *
 * Each operation first encodes its key, which runs user code, then settles the queue, and only then looks at
 * the table. An entry that it returns is good until user code next runs.
 *
 * Like the other hot classes it has `private` in place of `#`, which makes bytecode that V8 is readier to inline.
 */
export class KeyStore extends Entries {
  /** Whether the last `insert` added its key. */
  inserted: boolean = false;
  /** An opaque key may equal any data key, and batches cannot ask, so there are none while this holds. */
  holdsOpaque: boolean = false;
  private queue: Queue | undefined = undefined;
  private idleQueue: Queue | undefined = undefined;
  private submittedInARow: number = 0;
  private valueTask: Task | undefined = undefined;

  get size(): number {
    this.settle();
    return this.table.size;
  }

  get setValues(): Task {
    this.valueTask ??= settingValues(this.belongings);
    return this.valueTask;
  }

  /** Returns the entry, or ABSENT. */
  find(item: unknown, encode: Encoder): number {
    const writer = takeWriter(false);
    const entry = this.locate(writer, item, encode(writer, item));
    returnWriter(writer);
    return entry;
  }

  /** Returns the entry, which it adds if need be. */
  insert(item: unknown, encode: Encoder): number {
    const writer = takeWriter(this.keeps === KEEP_UNCOPYABLE);
    const entry = this.locateOrAdd(writer, item, encode(writer, item));
    returnWriter(writer);
    return entry;
  }

  /** Sets the value to `compute(old)`, which is user code, and returns it. With `onlyIfAbsent`, keeps an old one. */
  update(item: unknown, compute: (old: unknown) => unknown, onlyIfAbsent: boolean): unknown {
    const writer = takeWriter(this.keeps === KEEP_UNCOPYABLE);
    const key = this.keying.encode(writer, item);
    let entry = this.locate(writer, item, key);
    let value = entry === ABSENT ? undefined : this.valueAt(entry);
    if (entry === ABSENT || !onlyIfAbsent) {
      const { version } = this.table;
      value = compute(value);
      this.settle();
      if (this.table.version !== version) entry = this.locateOrAdd(writer, item, key);
      else if (entry === ABSENT) entry = this.add(writer, item, key);
      this.setValueAt(entry, value);
    }
    returnWriter(writer);
    return value;
  }

  delete(item: unknown, encode: Encoder): boolean {
    const entry = this.find(item, encode);
    if (entry === ABSENT) return false;
    this.belongings.release(this.table.ordinalOf(entry));
    this.table.remove(entry);
    return true;
  }

  clear(): void {
    this.settle();
    this.table.clear();
    this.belongings.copyFrom(undefined);
    this.holdsOpaque = false;
  }

  cursor(): Cursor {
    return new Cursor(this.table);
  }

  /** The cursor's next entry, or ABSENT. */
  next(cursor: Cursor): number {
    this.settle();
    return cursor.next();
  }

  /** An empty store with the same options. */
  emptyLike(): KeyStore {
    const store = new KeyStore(this.keying, this.keeps, this.counted);
    store.layout = this.layout;
    return store;
  }

  clone(): KeyStore {
    this.settle();
    const copy = this.emptyLike();
    copy.table.copyFrom(this.table);
    copy.belongings.copyFrom(this.belongings);
    copy.holdsOpaque = this.holdsOpaque;
    return copy;
  }

  /** Does `task` for one key, now or before the next read. Any error comes from this call. */
  submit(task: Task, item: unknown, encode: Encoder, payload: unknown): void {
    const { queue } = this;
    if (queue === undefined || queue.task !== task || queue.busy === true) {
      this.submitNow(task, item, encode, payload);
    } else if (encode !== encodeKey || !writeIfBare(queue.writer, item)) {
      this.enqueue(queue, item, encode, payload);
    } else if (queue.push(payload)) {
      this.openQueue(task);
    }
  }

  private enqueue(queue: Queue, item: unknown, encode: Encoder, payload: unknown): void {
    const { writer, task } = queue;
    queue.busy = true;
    writer.begin(writer.end, this.keeps === KEEP_UNCOPYABLE);
    const key = encode(writer, item);
    if (this.queue !== queue || writer.opaque || writer.end - writer.start > MAX_QUEUED_BYTES) {
      this.perform(task, writer, item, key, payload);
      return;
    }
    queue.busy = false;
    const original = this.original(writer, item, key);
    if (original !== undefined) queue.originals.put(queue.count, original, writer.copying && !writer.lossy);
    if (queue.push(payload)) this.openQueue(task);
  }

  submitNow(task: Task, item: unknown, encode: Encoder, payload: unknown): void {
    const inARow = this.submittedInARow + 1;
    const writer = takeWriter(this.keeps === KEEP_UNCOPYABLE);
    this.perform(task, writer, item, encode(writer, item), payload);
    const queueable = !writer.opaque && writer.end <= MAX_QUEUED_BYTES;
    returnWriter(writer);
    if (!queueable) return;
    this.submittedInARow = inARow;
    if (inARow >= (this.table.ordinals < QUEUE_MIN_KEYS ? SMALL_QUEUE_AFTER_WRITES : QUEUE_AFTER_WRITES)) {
      this.openQueue(task);
    }
  }

  /** Does `task` for a batch of data keys that need no original. Not while `holdsOpaque`. */
  submitBatch({ operation, accept }: Task, batch: Batch): void {
    this.settle();
    this.table.run(operation, batch);
    if (accept === undefined) return;
    for (let position = 0; position < batch.count; position++) accept(batch.ordinals[position] as number, undefined);
  }

  /** Brings the table up to date. */
  settle(): void {
    this.submittedInARow = 0;
    if (this.queue !== undefined) this.drain();
  }

  private drain(): void {
    for (let queue = this.queue; queue !== undefined; queue = this.queue) {
      this.queue = undefined;
      if (queue.count > 0) queue.drainInto(this.table, this.belongings);
      // The call that is writing into a busy queue may still need those bytes.
      if (!queue.busy) this.idleQueue = queue;
    }
  }

  private openQueue(task: Task): void {
    this.settle();
    if (this.holdsOpaque) return;
    if (task.operation !== FIND && !this.table.tryReserve(BATCH_KEYS, QUEUE_ROOM)) return;
    this.queue = this.idleQueue ?? new Queue(task);
    this.queue.task = task;
    this.idleQueue = undefined;
  }

  private perform({ operation, accept }: Task, writer: KeyWriter, item: unknown, key: unknown, payload: unknown): void {
    const entry = operation === FIND ? this.locate(writer, item, key) : this.locateOrAdd(writer, item, key);
    if (operation === COUNT) this.addToCount(entry, payload as number);
    else accept?.(entry === ABSENT ? NO_ORDINAL : this.table.ordinalOf(entry), payload);
  }

  private addToCount(entry: number, amount: number): void {
    const count = this.table.countOf(entry);
    if (!Number.isFinite(count + amount)) throw new RangeError(`a count of ${count} plus ${amount} is not finite`);
    this.table.setCount(entry, count + amount);
  }

  private locate(writer: KeyWriter, item: unknown, key: unknown): number {
    this.settle();
    return writer.opaque || this.holdsOpaque ? this.locateAsking(writer, item, key) : this.table.find(writer);
  }

  private locateAsking(writer: KeyWriter, item: unknown, key: unknown): number {
    const { table } = this;
    if (!writer.opaque || writer.parts !== undefined) return this.askEach(writer, item, key, ABSENT);
    const candidate = table.candidateFor(writer);
    if (candidate === ABSENT) return ABSENT;
    const { version } = table;
    const same = this.keying.equals(this.rememberedKeyAt(candidate), key);
    this.settle();
    if (table.version !== version) return this.askEach(writer, item, key, ABSENT);
    return same ? candidate : this.askEach(writer, item, key, candidate);
  }

  /** `refused` has said no already, if the table is still as it is now. */
  private askEach(writer: KeyWriter, item: unknown, key: unknown, refused: number): number {
    const { table } = this;
    const { version } = table;
    return table.findAsking(writer, writer.opaque ? ASK_ALWAYS : ASK_OPAQUE, (entry) => {
      if (entry === refused && table.version === version) return false;
      const same = this.matches(entry, writer, item, key);
      this.settle();
      return same;
    });
  }

  private locateOrAdd(writer: KeyWriter, item: unknown, key: unknown): number {
    const entry = this.locate(writer, item, key);
    this.inserted = false;
    return entry === ABSENT ? this.add(writer, item, key) : entry;
  }

  /** Adds a key that has just been missed. */
  private add(writer: KeyWriter, item: unknown, key: unknown): number {
    const { table, belongings } = this;
    let original = this.original(writer, item, key);
    if (original !== undefined && writer.copying && !writer.lossy) {
      const { version } = table;
      original = remnantOf(original as object);
      // A proxy's traps are user code. If they changed the table, look again, and this time just keep the key.
      if (this.queue !== undefined || table.version !== version) {
        writer.lossy = true;
        return this.locateOrAdd(writer, item, key);
      }
      this.layout ??= layoutOfLastKey(writer);
    }
    const entry = table.append(writer);
    belongings.setOriginal(table.ordinals - 1, original);
    if (writer.opaque) {
      const { parts } = writer;
      if (parts === undefined) this.holdsOpaque = true;
      if (parts !== undefined || key !== original) belongings.setWitness(table.ordinals - 1, { key, parts });
    }
    this.inserted = true;
    return entry;
  }

  /** What to keep if the key proves new. When copying, a key that is not lossy has yet to be examined. */
  private original(writer: KeyWriter, item: unknown, key: unknown): unknown {
    const { keeps } = this;
    if (keeps === KEEP_OBJECTS || keeps === KEEP_UNCOPYABLE) return key;
    if (keeps !== KEEP_ITEMS) return writer.lossy ? key : undefined;
    return typeof item === "string" ? detached(item) : item;
  }
}

/** A number or a short string runs no user code and leaves nothing to keep, so it can skip most of `enqueue`. */
function writeIfBare(writer: KeyWriter, key: unknown): boolean {
  if (typeof key === "number") writer.number(key);
  else if (typeof key === "string" && key.length <= MAX_QUEUED_BYTES / 3) writer.text(key);
  else return false;
  return true;
}
