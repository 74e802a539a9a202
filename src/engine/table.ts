import * as ABI from "../../assembly/abi.js";
import * as HEADER from "../../assembly/header.js";
import { OPAQUE_BYTES, TYPE_OPAQUE } from "../../assembly/key-format.js";
import type { Epoch } from "./epoch.js";
import type { Forecast } from "./forecast.js";
import type { Heap } from "./heap.js";
import { copyKey, type KeyBytes, type Memory } from "./key-bytes.js";
import { appendEntry, NO_HEAP, scanEntries } from "./unindexed.js";

let versions = 0;

/** A change that has been decided, and has to be finished before the table is next used. */
export interface PendingChange {
  /** The stack may overflow at any call or loop in it, so it can be called again. It runs no user code. */
  finish(): void;
}

/**
 * A handle on one table of byte keys. assembly/table/table.ts has the glossary and the header, which holds all sizes.
 * An entry is an address, good until the table next changes. Call `settle` before anything else.
 *
 * Like the other hot classes it has `private` in place of `#`, which makes bytecode that V8 is readier to inline.
 */
export class Table {
  readonly lengthOffset: number;
  /** `undefined` until the table has an index. */
  heap: Heap | undefined = undefined;
  ownsHeap: boolean = false;
  /** Holds the header and the entries. */
  memory: Memory = NO_HEAP;
  /** Of the header. */
  address: number = 0;
  /** Changes whenever a key comes or goes or entries move. No two tables ever have the same. */
  version: number = ++versions;
  pending: PendingChange | undefined = undefined;
  /** Since the last read. */
  writesInARow: number = 0;
  /** Present once a cursor has been made. */
  epoch: Epoch | undefined = undefined;
  /** Present while a long data set goes in. */
  forecast: Forecast | undefined = undefined;
  /** Whether a key has gone or a value has been written since `contentVersion` was last counted up. */
  isEdited: boolean = false;
  contentVersion: number = 0;

  constructor(lengthOffset: number) {
    this.lengthOffset = lengthOffset;
  }

  // The header

  field(offset: number): number {
    return this.memory.view.getUint32(this.address + offset, true);
  }

  setField(offset: number, value: number): void {
    this.memory.view.setUint32(this.address + offset, value, true);
  }

  get ordinals(): number {
    return this.field(HEADER.ORDINALS);
  }

  get size(): number {
    return this.ordinals - this.field(HEADER.HOLES);
  }

  get buckets(): number {
    return this.heap === undefined ? 0 : (this.field(HEADER.ENTRIES) - this.field(HEADER.INDEX)) / ABI.BUCKET_BYTES;
  }

  /** The memory that the index and the entries fill. Room beyond them is not touched, and costs nothing. */
  get bytes(): number {
    return this.buckets * ABI.BUCKET_BYTES + this.field(HEADER.USED);
  }

  /** Where the next entry goes. */
  get end(): number {
    return this.field(HEADER.ENTRIES) + this.field(HEADER.USED);
  }

  /** The room that it takes to add `bytes` of entries. */
  roomWith(bytes: number): number {
    return this.field(HEADER.USED) + this.field(HEADER.SPARE) + bytes;
  }

  hasRoom(keys: number, bytes: number): boolean {
    return this.ordinals + keys <= this.field(HEADER.MAX_ORDINALS) && this.roomWith(bytes) <= this.field(HEADER.ROOM);
  }

  // Changes of many steps

  settle(): void {
    if (this.pending !== undefined) this.finishPending(this.pending);
  }

  private finishPending(pending: PendingChange): void {
    pending.finish();
    this.pending = undefined;
  }

  beforeRead(): void {
    this.writesInARow = 0;
    this.settle();
  }

  /** Makes a change now, or if the stack overflows, before the table is next used. */
  perform(finish: () => void): void {
    this.changed();
    this.pending = { finish };
    this.settle();
  }

  changed(): void {
    this.version = ++versions;
  }

  // Finding

  /** Where a key waits, at STAGE_AT, to be found or added. */
  get stage(): Memory {
    return this.heap === undefined ? NO_HEAP : this.memory;
  }

  /** Puts a key on the stage, or if it is too long, in the spare room. Returns its address. */
  place(key: KeyBytes): number {
    const at = key.end - key.start <= ABI.STAGE_BYTES ? ABI.STAGE_AT : this.end + ABI.MAX_ENTRY_HEADER;
    copyKey(key, this.stage, at);
    return at;
  }

  /** Returns the entry with this data key, or ABSENT. */
  find(key: KeyBytes): number {
    const length = key.end - key.start;
    if (length > ABI.STAGE_BYTES) return this.probe(key, ABI.ASK_NEVER);
    copyKey(key, this.stage, ABI.STAGE_AT);
    return this.findStaged(length);
  }

  findStaged(length: number): number {
    const { heap, address } = this;
    if (heap === undefined) return scanEntries(this.memory.view, address, this.lengthOffset, length);
    return heap.wasm.findStaged(address, length) >>> 0;
  }

  /** For a key of any length and kind. Unless it is too long for the stage, the table must have an index. */
  probe(key: KeyBytes, ask: number): number {
    const length = key.end - key.start;
    if (this.lacksSpareFor(length)) return ABI.ABSENT;
    return (this.heap as Heap).wasm.find(this.address, this.place(key), length, ask) >>> 0;
  }

  lacksSpareFor(length: number): boolean {
    return length > ABI.STAGE_BYTES && length + ABI.MAX_ENTRY_HEADER > this.field(HEADER.SPARE);
  }

  // Reading an entry

  ordinalOf(entry: number): number {
    return this.memory.view.getInt32(entry, true);
  }

  /** In a map. */
  integerOf(entry: number): number {
    return this.memory.view.getInt32(entry + ABI.ENTRY_VALUE, true);
  }

  /** In a counter. */
  countOf(entry: number): number {
    return this.memory.view.getFloat64(entry + ABI.ENTRY_VALUE, true);
  }

  /** Also where the next entry starts. */
  keyEnd(entry: number): number {
    const { view } = this.memory;
    const field = entry + this.lengthOffset;
    const length = view.getUint8(field);
    return length === ABI.LONG_LENGTH
      ? field + ABI.LONG_LENGTH_BYTES + view.getUint32(field + 1, true)
      : field + 1 + length;
  }

  keyOf(entry: number): KeyBytes {
    const { bytes, view } = this.memory;
    const field = entry + this.lengthOffset;
    const start = field + (view.getUint8(field) === ABI.LONG_LENGTH ? ABI.LONG_LENGTH_BYTES : 1);
    return { bytes, view, start, end: this.keyEnd(entry) };
  }

  /** Whether the whole key is opaque, as against data with opaque parts. */
  isOpaque(entry: number): boolean {
    return this.memory.view.getUint16(entry + this.lengthOffset, true) === (OPAQUE_BYTES | (TYPE_OPAQUE << 8));
  }

  // Changing an entry

  setInteger(entry: number, value: number): void {
    this.memory.view.setInt32(entry + ABI.ENTRY_VALUE, value, true);
    this.isEdited = true;
  }

  setCount(entry: number, count: number): void {
    this.memory.view.setFloat64(entry + ABI.ENTRY_VALUE, count, true);
    this.isEdited = true;
  }

  addToCount(entry: number, amount: number): void {
    const { view } = this.memory;
    view.setFloat64(entry + ABI.ENTRY_VALUE, view.getFloat64(entry + ABI.ENTRY_VALUE, true) + amount, true);
    this.isEdited = true;
  }

  /** Adds the absent key that is `at` its place, given room for it, and returns its entry. */
  append(at: number, length: number, value: number): number {
    const { heap, address, lengthOffset } = this;
    this.version = ++versions;
    if (heap !== undefined) return heap.wasm.append(address, at, length, value) >>> 0;
    const entry = this.end;
    if (lengthOffset === ABI.MAP_LENGTH_OFFSET) this.setInteger(entry, value);
    if (lengthOffset === ABI.COUNTER_LENGTH_OFFSET) this.setCount(entry, value);
    appendEntry(this.memory.view, address, lengthOffset, length);
    return entry;
  }

  remove(entry: number): void {
    const { heap, address } = this;
    this.version = ++versions;
    this.isEdited = true;
    if (heap !== undefined) {
      heap.wasm.remove(address, entry);
      return;
    }
    const { view } = this.memory;
    const holes = this.field(HEADER.HOLES) + 1;
    view.setInt32(address + HEADER.HOLE_BYTES, this.field(HEADER.HOLE_BYTES) + this.keyEnd(entry) - entry, true);
    view.setInt32(address + HEADER.HOLES, holes, true);
    view.setInt32(entry, ABI.NO_ORDINAL, true);
  }
}
