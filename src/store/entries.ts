import { ABSENT, COUNTER_LENGTH_OFFSET, LONG_LENGTH, MAP_LENGTH_OFFSET } from "../../assembly/abi.js";
import * as HEADER from "../../assembly/header.js";
import { clear, compact, holesOf, isMostlyHoles, repaysCompaction } from "../engine/compaction.js";
import { Cursor } from "../engine/cursor.js";
import { copyTable, entryBytes, makeRoomFor, reserve, trim, tryReserve } from "../engine/growth.js";
import { codeOfBytes } from "../engine/hash-bytes.js";
import { pinHiddenClass } from "../engine/hidden-classes.js";
import type { KeyBytes } from "../engine/key-bytes.js";
import { beginBatch } from "../engine/run-batch.js";
import { Table } from "../engine/table.js";
import { retainedWhenCopying } from "../keys/copy-loss.js";
import { decodeKey } from "../keys/decode.js";
import { DATA, type EncodedKey, LOSSY, OPAQUE_KEY, PARTLY_OPAQUE, takeKey } from "../keys/encoded-key.js";
import { RecordType } from "../keys/record-type.js";
import { DEFAULT_RULES } from "../keys/rules.js";
import { type Layout, layoutOf } from "../keys/shapes.js";
import { detached } from "../keys/text.js";
import { Column } from "./column.js";

// What a store holds beside each key.
export {
  COUNTER_LENGTH_OFFSET as COUNTS,
  MAP_LENGTH_OFFSET as MAP_VALUES,
  SET_LENGTH_OFFSET as NOTHING,
} from "../../assembly/abi.js";

// What a store retains of each new key, besides its bytes. A key that is not DATA is always retained.
/** The item, of which the key is only a part or a function. */
export const RETAIN_ITEMS = 0;
/** The key, if it is an object. */
export const RETAIN_OBJECTS = 1;
/** The key, only if a copy would lose something. */
export const RETAIN_UNCOPYABLE = 2;
/** Nothing more, for a store that is never iterated. */
export const RETAIN_LEAST = 3;

/** A map's 32-bit integers stand in the entry itself, which saves a cache miss. This one says "see the column". */
const IN_COLUMN = -(2 ** 31);

function fitsEntry(value: unknown): value is number {
  return typeof value === "number" && (value | 0) === value && value !== IN_COLUMN && (value !== 0 || 1 / value > 0);
}

/** What `equals` is asked about for a key that is or holds something opaque, as it was when added. */
type OpaqueKey = Pick<EncodedKey, "value" | "parts">;

/**
 * A table's entries, as JavaScript values. Whatever the table cannot hold is in a side column, under the entry's
 * ordinal. A column exists only once something is put in it. Only `retainedOf` can run user code.
 */
export class Entries {
  readonly table: Table;
  readonly retains: number;
  /** The order in which rebuilt objects get their properties. */
  layout: Layout | undefined = undefined;
  /** An opaque key may equal any data key, so while this holds every lookup may have to ask, and none is batched. */
  holdsOpaque: boolean = false;
  private retained: Column | undefined = undefined;
  private values: Column | undefined = undefined;
  /** Absent where the retained key itself serves. */
  private opaqueKeys: Column | undefined = undefined;

  constructor(table: Table, retains: number) {
    this.table = table;
    this.retains = retains;
  }

  static {
    const { table } = pinHiddenClass(new Entries(new Table(MAP_LENGTH_OFFSET), RETAIN_OBJECTS));
    pinHiddenClass(new Cursor(table));
  }

  ordinalAt(entry: number): number {
    return this.table.ordinalOf(entry);
  }

  retainedAt(entry: number): unknown {
    return this.retained?.get(this.table.ordinalOf(entry));
  }

  bytesAt(entry: number): KeyBytes {
    return this.table.keyOf(entry);
  }

  /** What iteration gives: the retained key, or else a rebuilt one. */
  keyAt(entry: number): unknown {
    const retained = this.retainedAt(entry);
    return retained !== undefined && this.retains !== RETAIN_UNCOPYABLE ? retained : this.rebuildKeyAt(entry, retained);
  }

  private rebuildKeyAt(entry: number, retained: unknown): unknown {
    const isTuple = retained !== undefined && RecordType.is(retained);
    if (this.retains === RETAIN_ITEMS || (retained !== undefined && !isTuple)) return retained;
    const key = decodeKey(this.table.keyOf(entry), this.layout);
    return isTuple ? retained.rebuild?.(key as unknown[]) : key;
  }

  /** A map's value or a counter's count. */
  valueAt(entry: number): unknown {
    const { table } = this;
    if (table.lengthOffset === COUNTER_LENGTH_OFFSET) return table.countOf(entry);
    const integer = table.integerOf(entry);
    return integer === IN_COLUMN ? (this.values as Column).get(table.ordinalOf(entry)) : integer;
  }

  setValueAt(entry: number, value: unknown): void {
    const { table } = this;
    if (table.lengthOffset === COUNTER_LENGTH_OFFSET) table.setCount(entry, value as number);
    else if (this.values === undefined && fitsEntry(value)) table.setInteger(entry, value | 0);
    else this.setValueInColumn(entry, value);
  }

  /** An entry points to the column only while that has its value. */
  private setValueInColumn(entry: number, value: unknown): void {
    const { table } = this;
    if (fitsEntry(value)) table.setInteger(entry, value);
    table.setInteger(entry, this.fileValue(table.ordinalOf(entry), value));
  }

  /** Sets a map's value, or adds to a counter's count. */
  write(entry: number, value: unknown): void {
    const { table } = this;
    if (table.lengthOffset === MAP_LENGTH_OFFSET) this.setValueAt(entry, value);
    else if (table.lengthOffset === COUNTER_LENGTH_OFFSET) table.addToCount(entry, value as number);
  }

  /** Returns the number that stands for the value in its entry. */
  private fileValue(ordinal: number, value: unknown): number {
    const fits = fitsEntry(value);
    if (!fits) this.values ??= new Column();
    this.values?.set(ordinal, fits ? undefined : value);
    return fits ? value : IN_COLUMN;
  }

  /** The key of an entry whose whole key is opaque. */
  opaqueKeyAt(entry: number): unknown {
    const opaque = this.opaqueKeys?.get(this.table.ordinalOf(entry)) as OpaqueKey | undefined;
    return opaque === undefined ? this.retainedAt(entry) : opaque.value;
  }

  /** What `hash` gives for the key as it was when added. */
  codeAt(entry: number): number {
    return codeOfBytes(this.table.keyOf(entry));
  }

  /** The stored key, in a form that stays good whatever happens to the table. The caller releases it. */
  recall(entry: number): EncodedKey {
    const { table } = this;
    const key = takeKey(undefined, DEFAULT_RULES);
    const retained = this.retainedAt(entry);
    const opaque = this.opaqueKeys?.get(table.ordinalOf(entry)) as OpaqueKey | undefined;
    key.setBytes(table.keyOf(entry));
    if (this.retains === RETAIN_ITEMS) key.item = retained;
    else if (retained !== undefined) key.value = this.keyAt(entry);
    if (opaque !== undefined || table.isOpaque(entry)) {
      key.value = this.opaqueKeyAt(entry);
      key.parts = opaque?.parts;
      key.kind = table.isOpaque(entry) ? OPAQUE_KEY : PARTLY_OPAQUE;
    } else if (key.value === retained && retained !== undefined) {
      // Whatever this store had to retain, so does the next.
      key.kind = LOSSY;
    }
    return key;
  }

  /** Whether a copy of the key may lose something. That is slow to find out, so it waits until the key proves new. */
  needsExamining({ kind, value }: EncodedKey): boolean {
    return this.retains === RETAIN_UNCOPYABLE && kind === DATA && typeof value === "object" && value !== null;
  }

  /** What to retain if the key proves new. If it needs examining, a proxy's traps may run, and they are user code. */
  retainedOf(key: EncodedKey): unknown {
    const { retains } = this;
    const { kind, value, names } = key;
    if (retains === RETAIN_ITEMS) return detached(key.item);
    if (kind !== DATA) return value;
    if (typeof value !== "object" || value === null || retains === RETAIN_LEAST) return undefined;
    if (retains === RETAIN_OBJECTS) return value;
    this.layout ??= names && layoutOf(names);
    return retainedWhenCopying(value);
  }

  /** Adds an absent key, and returns its entry. */
  appendKey(key: EncodedKey, retained: unknown, value: unknown): number {
    const { kind, parts, end } = key;
    this.makeRoomFor(end);
    const isFiled = kind >= PARTLY_OPAQUE && (parts !== undefined || key.value !== retained);
    if (isFiled) this.opaqueKeys ??= new Column();
    return this.append(this.table.place(key), end, retained, value, isFiled ? { value: key.value, parts } : undefined);
  }

  /** The same for a key that is `at` its place, and has room. No entry is ever without its side columns, so they come first. */
  append(at: number, length: number, retained: unknown, value: unknown, opaque?: OpaqueKey): number {
    const { table } = this;
    const { ordinals, lengthOffset } = table;
    this.retain(ordinals, retained);
    if (this.opaqueKeys !== undefined) this.opaqueKeys.set(ordinals, opaque);
    if (lengthOffset === MAP_LENGTH_OFFSET) return table.append(at, length, this.fileValue(ordinals, value));
    return table.append(at, length, lengthOffset === COUNTER_LENGTH_OFFSET ? (value as number) : 0);
  }

  /** Comes before the module adds keys by itself. */
  beginBatch(): void {
    this.table.settle();
    // An append that overflowed the stack may have left its side columns filled.
    this.release(this.table.ordinals);
    beginBatch(this.table);
  }

  retain(ordinal: number, retained: unknown): void {
    if (this.retained === undefined && retained !== undefined) this.retained = new Column();
    if (this.retained !== undefined) this.retained.set(ordinal, retained);
  }

  /** Lets go of what is filed under an ordinal. */
  private release(ordinal: number): void {
    this.retained?.set(ordinal, undefined);
    this.values?.set(ordinal, undefined);
    this.opaqueKeys?.set(ordinal, undefined);
  }

  /** Deletes an entry, unless it is ABSENT, and tells which. */
  delete(entry: number): boolean {
    if (entry === ABSENT) return false;
    const ordinal = this.table.ordinalOf(entry);
    this.table.remove(entry);
    this.release(ordinal);
    if (isMostlyHoles(this.table)) this.compact(true);
    return true;
  }

  clear(): void {
    this.table.settle();
    clear(this.table, () => {
      this.retained = this.values = this.opaqueKeys = undefined;
      this.holdsOpaque = false;
    });
    trim(this.table);
  }

  clone(): Entries {
    const copy = new Entries(new Table(this.table.lengthOffset), this.retains);
    this.table.settle();
    copyTable(copy.table, this.table);
    copy.layout = this.layout;
    copy.holdsOpaque = this.holdsOpaque;
    copy.retained = this.retained?.clone();
    copy.values = this.values?.clone();
    copy.opaqueKeys = this.opaqueKeys?.clone();
    return copy;
  }

  /** Makes room for `keys` more entries of `bytes` in all, or throws CapacityError. */
  reserve(keys: number, bytes: number): void {
    reserve(this.table, keys, bytes);
  }

  /** The same for one key of this length. */
  makeRoomFor(length: number): void {
    if (length < LONG_LENGTH && this.table.hasRoom(1, this.table.lengthOffset + 1 + length)) return;
    this.tryReserve(1, entryBytes(this.table, length));
    makeRoomFor(this.table, length);
  }

  tryReserve(keys: number, bytes: number): boolean {
    const { table } = this;
    if (table.hasRoom(keys, bytes)) return true;
    if (repaysCompaction(table)) this.compact(false);
    if (tryReserve(table, keys, bytes)) return true;
    if (table.field(HEADER.HOLES) > 0) this.compact(false);
    return tryReserve(table, keys, bytes);
  }

  /** Entries that are not yet holes may be among `holes`, if `punch` makes them so. That is part of the change. */
  compact(shrinks: boolean, holes: Uint32Array = holesOf(this.table), punch?: () => void): void {
    const { table } = this;
    const columns = [this.retained, this.values, this.opaqueKeys].map((old) => old?.without(holes, table.ordinals));
    compact(table, holes, shrinks, () => {
      punch?.();
      [this.retained, this.values, this.opaqueKeys] = columns;
    });
    if (shrinks) trim(table);
  }
}
