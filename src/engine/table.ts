import {
  ABSENT,
  AS_BYTES,
  AS_CODE,
  AS_INTEGER,
  ASK_NEVER,
  BUCKET_BYTES,
  COUNTER_LENGTH_OFFSET,
  ENTRY_VALUE,
  LONG_LENGTH,
  LONG_LENGTH_BYTES,
  MAP_LENGTH_OFFSET,
  MAX_ENTRY_HEADER,
  MEDIUM_KEY_BYTES,
  NO_ORDINAL,
  SHORT_KEY_BYTES,
  STAGE_AT,
  STAGE_BYTES,
} from "../../assembly/abi.js";
import { OPAQUE_BYTES, TYPE_OPAQUE } from "../../assembly/key-format.js";
import { Block, bucketsFor } from "./block.js";
import { CapacityError } from "./capacity-error.js";
import type { Epoch } from "./epoch.js";
import type { Forecast } from "./forecast.js";
import type { Heap } from "./heap.js";
import { copyKey, type KeyBytes } from "./key-bytes.js";
import { findBytesInList, findIntegersInList, writeListEntry } from "./list.js";
import { LIST_BYTES, LIST_KEYS, QUADRUPLE_BUCKETS } from "./tuning.js";

let versions = 0;

/** A key that starts at 0. It remembers its last lookup, so that a `set` after a `get` need not look again. */
export interface SoughtKey extends KeyBytes {
  /** AS_BYTES, or how `first` and `second` stand for the key, which may then have no bytes yet. */
  readonly travels: number;
  readonly first: number;
  readonly second: number;
  /** The version of the table that gave `entry`. */
  version: number;
  entry: number;
}

/**
 * A handle on one table of byte keys. assembly/table/table.ts has the glossary and the layout. An entry is an
 * address, good until the table next changes.
 *
 * Like the other hot classes it has `private` in place of `#`, which makes bytecode that V8 is readier to inline.
 */
export class Table {
  readonly block: Block = new Block();
  readonly lengthOffset: number;
  /** Entries, holes included: the ordinal of the next new key. */
  ordinals: number = 0;
  /** The bytes that they fill. */
  used: number = 0;
  holes: number = 0;
  /** Changes whenever a key comes or goes or entries move. No two tables ever have the same. */
  version: number = ++versions;
  /** Room that stays free for the longest key, if the stage is too small for it, so that even a full table finds it. */
  spare: number = 0;
  /** Present once a cursor has been made. */
  epoch: Epoch | undefined = undefined;
  /** Present while a long data set goes in. */
  forecast: Forecast | undefined = undefined;
  holeBytes: number = 0;
  /** Whether a key has gone or a value has been written since `editions` was last counted up. */
  isEdited: boolean = false;
  editions: number = 0;
  // The last lookup of a key that travelled as integers.
  private lastVersion: number = 0;
  private lastTravels: number = 0;
  private lastFirst: number = 0;
  private lastSecond: number = 0;
  private lastEntry: number = 0;

  constructor(lengthOffset: number) {
    this.lengthOffset = lengthOffset;
    this.block.growList(this, 0);
  }

  get size(): number {
    return this.ordinals - this.holes;
  }

  /** The memory that the index and the entries fill. Room beyond them is not touched, and costs nothing. */
  get bytes(): number {
    return this.block.buckets * BUCKET_BYTES + this.used;
  }

  // Finding

  /**
   * Returns the entry with these very bytes, or ABSENT. For a whole opaque key, it returns the first entry that
   * `findAsking` would ask about.
   */
  find(key: SoughtKey): number {
    const { travels } = key;
    if (travels !== AS_BYTES) return this.findIntegers(travels, key.first, key.second);
    if (key.version !== this.version) {
      key.entry = this.probeBytes(key);
      key.version = this.version;
    }
    return key.entry;
  }

  findIntegers(travels: number, first: number, second: number): number {
    if (
      this.lastFirst !== first ||
      this.lastSecond !== second ||
      this.lastTravels !== travels ||
      this.lastVersion !== this.version
    ) {
      this.lastEntry = this.probeIntegers(travels, first, second);
      this.lastVersion = this.version;
      this.lastTravels = travels;
      this.lastFirst = first;
      this.lastSecond = second;
    }
    return this.lastEntry;
  }

  private probeIntegers(travels: number, first: number, second: number): number {
    const { heap, address } = this.block;
    if (heap === undefined) return this.findIntegersInList(travels, first, second);
    if (travels === AS_INTEGER) return heap.wasm.findInteger(address, first) >>> 0;
    if (travels === AS_CODE) return heap.wasm.findCandidate(address, first) >>> 0;
    return heap.wasm.findPair(address, travels, first, second) >>> 0;
  }

  private probeBytes(key: SoughtKey): number {
    const { heap, address } = this.block;
    const { view, end } = key;
    if (heap === undefined) return findBytesInList(this, view, end);
    if (end > MEDIUM_KEY_BYTES) return this.probeStaged(heap, key, ASK_NEVER);
    const a = view.getInt32(0, true);
    const b = view.getInt32(4, true);
    const c = view.getInt32(8, true);
    const d = view.getInt32(12, true);
    if (end <= SHORT_KEY_BYTES) return heap.wasm.findShort(address, end, a, b, c, d) >>> 0;
    const e = view.getInt32(16, true);
    const f = view.getInt32(20, true);
    return heap.wasm.findMedium(address, end, a, b, c, d, e, f, view.getInt32(24, true), view.getInt32(28, true)) >>> 0;
  }

  probeStaged(heap: Heap, key: KeyBytes, ask: number): number {
    const length = key.end - key.start;
    if (length > STAGE_BYTES && length + MAX_ENTRY_HEADER > this.spare) return ABSENT;
    return heap.wasm.find(this.block.address, this.stage(key), length, ask) >>> 0;
  }

  private findIntegersInList(travels: number, first: number, second: number): number {
    // Only a hash can tell which data keys an opaque one may equal.
    if (travels === AS_CODE) return this.indexed().wasm.findCandidate(this.block.address, first) >>> 0;
    return findIntegersInList(this, travels, first, second);
  }

  /** Puts a key where the module can read it, and returns that address. */
  stage(key: KeyBytes): number {
    const { memory, entries } = this.block;
    const at = key.end - key.start <= STAGE_BYTES ? STAGE_AT : entries + this.used + MAX_ENTRY_HEADER;
    copyKey(key, memory, at);
    return at;
  }

  // Reading an entry

  ordinalOf(entry: number): number {
    return this.block.memory.view.getInt32(entry, true);
  }

  /** In a map. */
  integerOf(entry: number): number {
    return this.block.memory.view.getInt32(entry + ENTRY_VALUE, true);
  }

  /** In a counter. */
  countOf(entry: number): number {
    return this.block.memory.view.getFloat64(entry + ENTRY_VALUE, true);
  }

  /** Also where the next entry starts. */
  keyEnd(entry: number): number {
    const { view } = this.block.memory;
    const field = entry + this.lengthOffset;
    const length = view.getUint8(field);
    return length === LONG_LENGTH ? field + LONG_LENGTH_BYTES + view.getUint32(field + 1, true) : field + 1 + length;
  }

  keyOf(entry: number): KeyBytes {
    const { bytes, view } = this.block.memory;
    const field = entry + this.lengthOffset;
    const start = field + (view.getUint8(field) === LONG_LENGTH ? LONG_LENGTH_BYTES : 1);
    return { bytes, view, start, end: this.keyEnd(entry) };
  }

  /** Whether the whole key is opaque, as against data with opaque parts. */
  isOpaque(entry: number): boolean {
    return this.block.memory.view.getUint16(entry + this.lengthOffset, true) === (OPAQUE_BYTES | (TYPE_OPAQUE << 8));
  }

  // Changing

  setInteger(entry: number, value: number): void {
    this.block.memory.view.setInt32(entry + ENTRY_VALUE, value, true);
    this.isEdited = true;
  }

  setCount(entry: number, count: number): void {
    this.block.memory.view.setFloat64(entry + ENTRY_VALUE, count, true);
    this.isEdited = true;
  }

  addToCount(entry: number, amount: number): void {
    const { view } = this.block.memory;
    view.setFloat64(entry + ENTRY_VALUE, view.getFloat64(entry + ENTRY_VALUE, true) + amount, true);
    this.isEdited = true;
  }

  entryBytes(length: number): number {
    return this.lengthOffset + (length < LONG_LENGTH ? 1 : LONG_LENGTH_BYTES) + length;
  }

  /** Whether `append` can take the key as things are. */
  hasRoomFor({ travels, end }: SoughtKey): boolean {
    const length = travels === AS_BYTES ? end : SHORT_KEY_BYTES;
    return length < LONG_LENGTH && this.hasRoom(1, this.lengthOffset + 1 + length);
  }

  /** Makes it so, or throws CapacityError. */
  makeRoomFor(length: number): void {
    this.keepSpareFor(length);
    if (length >= LONG_LENGTH) this.indexed();
    this.reserve(1, this.entryBytes(length));
  }

  /** Adds an absent key for which there is room, and returns its entry. */
  append(key: Omit<SoughtKey, "version" | "entry">, value: number): number {
    const { heap, address, entries } = this.block;
    const { travels } = key;
    const entry = entries + this.used;
    if (heap === undefined) {
      if (this.lengthOffset === MAP_LENGTH_OFFSET) this.setInteger(entry, value);
      if (this.lengthOffset === COUNTER_LENGTH_OFFSET) this.setCount(entry, value);
      this.used = writeListEntry(this, key);
    } else if (travels === AS_BYTES) {
      this.used = heap.wasm.append(address, this.stage(key), key.end - key.start, value) >>> 0;
    } else {
      this.used = heap.wasm.appendIntegers(address, travels, key.first, key.second, value) >>> 0;
    }
    this.ordinals++;
    this.version = ++versions;
    return entry;
  }

  remove(entry: number): void {
    const { heap, address, memory } = this.block;
    const size = this.keyEnd(entry) - entry;
    if (heap === undefined) memory.view.setInt32(entry, NO_ORDINAL, true);
    else heap.wasm.remove(address, entry);
    this.holeBytes += size;
    this.holes++;
    this.isEdited = true;
    this.version = ++versions;
  }

  /** Call it before a change that moves entries, and after one that the module has made by itself. */
  changed(): void {
    this.version = ++versions;
  }

  clear(keepsMemory: boolean = false): void {
    const { block } = this;
    const { heap } = block;
    this.epoch = this.epoch?.end(undefined);
    heap?.wasm.adopt(block.address, 1, 0, 0);
    this.ordinals = this.used = this.holes = this.holeBytes = this.spare = 0;
    this.isEdited = true;
    this.version = ++versions;
    if (heap === undefined) return;
    block.shrunkTo(1);
    if (!keepsMemory) block.trim(this, 0);
  }

  /** Makes this table, which is new, a copy of `source`, with the same ordinals. */
  copyFrom(source: Table): void {
    const { heap, buckets } = source.block;
    if (heap === undefined) this.block.growList(source, source.used);
    else if (!this.block.copy(source, buckets, source.used + source.spare)) throw source.outOfRoom("be copied");
    this.ordinals = source.ordinals;
    this.used = source.used;
    this.holes = source.holes;
    this.holeBytes = source.holeBytes;
    this.spare = source.spare;
  }

  // Growing. It moves entries, but keeps their ordinals and their offsets.

  /** The table's heap. A list first moves to one, and gets an index. */
  indexed(): Heap {
    if (this.block.heap === undefined && !this.growIndex(0, this.used)) throw this.outOfRoom("get an index");
    return this.block.heap as Heap;
  }

  hasRoom(keys: number, bytes: number): boolean {
    return this.ordinals + keys <= this.block.maxOrdinals && this.used + bytes + this.spare <= this.block.room;
  }

  /** Makes room for `keys` more entries of `bytes` in all, or throws CapacityError. */
  reserve(keys: number, bytes: number): void {
    if (!this.tryReserve(keys, bytes)) throw this.outOfRoom(`grow by ${keys === 1 ? "another" : keys}`);
  }

  tryReserve(keys: number, bytes: number): boolean {
    if (this.hasRoom(keys, bytes)) return true;
    const room = this.used + bytes + this.spare;
    if (this.block.heap !== undefined || this.ordinals + keys > LIST_KEYS || room > LIST_BYTES) {
      return this.growIndex(keys, room);
    }
    this.changed();
    this.block.growList(this, room);
    return true;
  }

  private growIndex(keys: number, room: number): boolean {
    const { block } = this;
    const least = Math.max(block.buckets, bucketsFor(this.ordinals + keys));
    this.changed();
    if (least > block.buckets) {
      const quadrupled = block.buckets * 4 <= QUADRUPLE_BUCKETS ? Math.max(block.buckets, keys > 0 ? 1 : 0) * 4 : 0;
      const ample = Math.max(quadrupled, bucketsFor(this.forecast?.roomFor(this.ordinals) ?? 0));
      if (ample > least && block.grow(this, ample, room)) return true;
    }
    return block.grow(this, least, room);
  }

  keepSpareFor(length: number): void {
    const spare = length + MAX_ENTRY_HEADER;
    if (length <= STAGE_BYTES || spare <= this.spare) return;
    this.reserve(0, spare - this.spare);
    this.spare = spare;
  }

  private outOfRoom(wish: string): CapacityError {
    return new CapacityError(
      `a collection of ${this.size} keys cannot ${wish}: it takes ${Math.ceil(this.bytes / 2 ** 20)} MiB, and ` +
        "WebAssembly memory, which ends at 4 GiB, has no more room",
    );
  }
}
