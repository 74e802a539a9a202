import { BATCH_KEYS, COUNT, FIND, INSERT, MAX_ENTRY_HEADER, STAGE_BYTES } from "../../assembly/abi.js";
import { Batch } from "../engine/batch.js";
import { copyKey } from "../engine/key-bytes.js";
import { runStaged } from "../engine/run-batch.js";
import type { PendingChange } from "../engine/table.js";
import { BUFFER_AFTER_WRITES } from "../engine/tuning.js";
import { type EncodedKey, PARTLY_OPAQUE } from "../keys/encoded-key.js";
import { FLAT_KEY_BYTES } from "../keys/form.js";
import { putJoinedTexts } from "../keys/text.js";
import { COUNTS, type Entries, MAP_VALUES } from "./entries.js";

/** The most that a buffer can add to a table's entries. */
const BUFFER_ROOM = STAGE_BYTES + BATCH_KEYS * MAX_ENTRY_HEADER;

/** What a bulk call does with its keys in place of an ordinary write. */
export interface Query {
  /** FIND or INSERT. */
  readonly operation: number;
  /** Gets each key's entry, or ABSENT, in order, with the value that came with the key. It runs no user code. */
  readonly accept: (entry: number, value: unknown) => void;
  /** Takes a whole batch's entries in its place, and returns true. It is not safe to interrupt, so not for a user's store. */
  readonly acceptAll?: (batch: Batch) => boolean;
}

let idle: WriteBuffer | undefined;

/** The buffer that an ordinary write should go to, if any. It gains only in a large table, and if no read cuts it short. */
export function bufferForWrite(entries: Entries, leastKeys: number): WriteBuffer | undefined {
  const { table } = entries;
  if (table.pending === undefined) {
    if (++table.writesInARow < BUFFER_AFTER_WRITES) return undefined;
    table.writesInARow = 0;
    if (table.ordinals < leastKeys) return undefined;
  }
  return bufferFor(entries, undefined);
}

/** A buffer with room for a flat key, or `undefined` if keys have to go singly. */
export function bufferFor(entries: Entries, query: Query | undefined): WriteBuffer | undefined {
  const { pending } = entries.table;
  return pending instanceof WriteBuffer && pending.query === query && !pending.isFull
    ? pending
    : WriteBuffer.open(entries, query);
}

/** Has an encoded key wait in a buffer, if its bytes decide and it fits. */
export function tryToBuffer(entries: Entries, query: Query | undefined, key: EncodedKey, value: unknown): boolean {
  if (key.kind >= PARTLY_OPAQUE || key.end > FLAT_KEY_BYTES) return false;
  const retained = query?.operation === FIND ? undefined : entries.retainedOf(key);
  const buffer = bufferFor(entries, query);
  if (buffer === undefined || !buffer.takesBytes()) return false;
  copyKey(key, buffer, buffer.end);
  buffer.add(buffer.end + key.end, retained, value);
  return true;
}

/**
 * Keys that are final, and have room reserved, but have yet to reach the table. It gives a plain loop the speed of
 * a batch. It is full once it holds FLAT_KEY_BYTES, and takes no longer key, so it always fits the stage.
 */
export class WriteBuffer extends Batch implements PendingChange {
  target: Entries | undefined = undefined;
  query: Query | undefined = undefined;
  /** Tells whoever fills the buffer across user code that it may now be another store's. */
  flushes: number = 0;
  private operation: number = INSERT;
  /** For each key: what to retain should it prove new, and the value that came with it. */
  private readonly retained: unknown[] = new Array(BATCH_KEYS).fill(undefined);
  private readonly values: unknown[] = new Array(BATCH_KEYS).fill(undefined);
  private hasRetained: boolean = false;
  private hasValues: boolean = false;
  /** How many keys the flush is done with, or -1 until the table has had them. */
  private flushed: number = -1;
  private nextOrdinal: number = 0;
  /**
   * While all its keys are strings, they wait here, and `ends` are in code units. A young object holds them, because
   * each store of a new string into an old one costs a write barrier.
   */
  private texts: { joined: string } | undefined = undefined;
  private willEncode: boolean = false;

  /** Finishes the table's pending change, and makes an empty buffer the next. */
  static open(entries: Entries, query: Query | undefined): WriteBuffer | undefined {
    const { table } = entries;
    const adds = query?.operation !== FIND;
    table.settle();
    if (entries.holdsOpaque || (adds && !entries.tryReserve(BATCH_KEYS, BUFFER_ROOM))) return undefined;
    entries.beginBatch();
    if (adds) table.changed();
    const buffer = idle ?? new WriteBuffer();
    buffer.reserve(STAGE_BYTES);
    buffer.nextOrdinal = table.ordinals;
    idle = undefined;
    buffer.target = entries;
    buffer.query = query;
    buffer.operation = query?.operation ?? (table.lengthOffset === COUNTS ? COUNT : INSERT);
    table.pending = buffer;
    return buffer;
  }

  get isFull(): boolean {
    return this.count === BATCH_KEYS || this.end >= FLAT_KEY_BYTES || this.flushed >= 0;
  }

  /** Must come before a key is written to it. Its texts may prove to fill it. */
  takesBytes(): boolean {
    if (this.texts !== undefined) this.encodeTexts();
    return !this.isFull;
  }

  /** Takes the key that has been written from `this.end` up to `end`. It makes no call, so it takes all or nothing. */
  add(end: number, retained: unknown, value: unknown): void {
    const { count } = this;
    if (retained !== undefined) {
      this.retained[count] = retained;
      this.hasRetained = true;
    }
    if (this.operation === COUNT) {
      this.amounts[count] = value as number;
    } else if (value !== undefined) {
      this.values[count] = value;
      this.hasValues = true;
    }
    this.ends[this.count++] = this.end = end;
  }

  /** Takes a string unencoded, since one native call for many beats a loop for each. */
  tryAddText(text: string, value: unknown): boolean {
    const { count } = this;
    const end = this.end + text.length;
    if (count === BATCH_KEYS || 3 * end > STAGE_BYTES || (count > 0 && this.texts === undefined)) return false;
    if (this.willEncode === false) this.encodeSoon();
    const texts = this.texts ?? { joined: "" };
    const joined = texts.joined + text;
    this.add(end, undefined, value);
    texts.joined = joined;
    this.texts ??= texts;
    return true;
  }

  /** A string may be a slice that keeps a whole file alive, so none waits past the end of the turn. */
  private encodeSoon(): void {
    void Promise.resolve().then(() => {
      this.willEncode = false;
      this.encodeTexts();
    });
    this.willEncode = true;
  }

  private encodeTexts(): void {
    if (this.texts === undefined) return;
    const ends = putJoinedTexts(this, this.texts.joined, this.ends.subarray(0, this.count));
    this.ends.set(ends);
    this.end = ends[this.count - 1] as number;
    this.texts = undefined;
  }

  finish(): void {
    const { count, query, hasRetained } = this;
    const entries = this.target as Entries;
    const { table } = entries;
    const setsValues = query === undefined && table.lengthOffset === MAP_VALUES;
    this.flushes = (this.flushes + 1) | 0;
    if (this.flushed < 0) {
      this.encodeTexts();
      runStaged(table, this.operation, this, 0, count);
      this.flushed = hasRetained || setsValues || (query !== undefined && !query.acceptAll?.(this)) ? 0 : count;
    }
    for (let position = this.flushed; position < count; this.flushed = ++position) {
      const entry = this.entries[position] as number;
      if (hasRetained && table.ordinalOf(entry) === this.nextOrdinal) {
        entries.retain(this.nextOrdinal, this.retained[position]);
        this.nextOrdinal++;
      }
      if (setsValues) entries.setValueAt(entry, this.values[position]);
      else query?.accept(entry, this.values[position]);
    }
    if (hasRetained) this.retained.fill(undefined, 0, count);
    if (this.hasValues) this.values.fill(undefined, 0, count);
    this.clear();
    this.hasRetained = this.hasValues = false;
    this.target = this.query = undefined;
    this.flushed = -1;
    idle = this;
  }
}
