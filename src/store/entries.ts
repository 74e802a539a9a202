import { type KeyBytes, sameBytes } from "../engine/key-bytes.js";
import { Table } from "../engine/table.js";
import { decodeKey, UNDECODABLE } from "../keys/decode.js";
import { encodeKey } from "../keys/encode.js";
import { equals } from "../keys/equals.js";
import type { Keying } from "../keys/keying.js";
import { RecordType } from "../keys/record-type.js";
import type { Layout } from "../keys/shapes.js";
import { type KeyWriter, returnWriter, takeWriter } from "../keys/writer.js";
import { Belongings } from "./belongings.js";

// What a store keeps of each new key, besides its bytes.
/** The item, of which the key is only a part or a function. */
export const KEEP_ITEMS = 0;
/** The key, unless it is a primitive that the bytes give back. */
export const KEEP_OBJECTS = 1;
/** The key, only if a copy would lose something. */
export const KEEP_UNCOPYABLE = 2;
/** Only what `equals` may be asked about, for a store that is never iterated. */
export const KEEP_LEAST = 3;

/** A table seen in JavaScript values: what a given entry holds. KeyStore adds finding and adding them. */
export class Entries {
  readonly belongings: Belongings = new Belongings();
  readonly table: Table;
  readonly keying: Keying;
  readonly keeps: number;
  readonly counted: boolean;
  /** The order in which rebuilt objects get their properties. */
  layout: Layout | undefined = undefined;

  constructor(keying: Keying, keeps: number, counted: boolean) {
    this.table = new Table(counted, this.belongings);
    this.keying = keying;
    this.keeps = keeps;
    this.counted = counted;
  }

  /** What iteration gives: the original, or else a rebuilt key. */
  keyAt(entry: number): unknown {
    const original = this.originalAt(entry);
    if (this.keeps === KEEP_ITEMS) return original;
    if (original === undefined) return this.decode(this.table.keyOf(entry));
    return original instanceof RecordType
      ? original.rebuild?.(this.decode(this.table.keyOf(entry)) as unknown[])
      : original;
  }

  originalAt(entry: number): unknown {
    return this.belongings.originals?.get(this.table.ordinalOf(entry));
  }

  /** A map's value or a counter's count. */
  valueAt(entry: number): unknown {
    return this.counted ? this.table.countOf(entry) : this.belongings.values?.get(this.table.ordinalOf(entry));
  }

  setValueAt(entry: number, value: unknown): void {
    this.belongings.setValue(this.table.ordinalOf(entry), value);
  }

  decode(key: KeyBytes): unknown {
    return decodeKey(key, this.layout);
  }

  /** The key's value as it was when added, as nearly as an object can show it. May run user code. */
  rememberedKeyAt(entry: number): unknown {
    const ordinal = this.table.ordinalOf(entry);
    const witness = this.belongings.witness(ordinal);
    if (witness !== undefined) return witness.key;
    return this.table.isOpaque(entry) ? this.belongings.originals?.get(ordinal) : this.#rememberedDataAt(entry);
  }

  #rememberedDataAt(entry: number): unknown {
    const original = this.keyAt(entry);
    if (this.keeps !== KEEP_ITEMS && typeof original !== "object") return original;
    const rebuilt = this.decode(this.table.keyOf(entry));
    if (this.keeps !== KEEP_ITEMS) return rebuilt === UNDECODABLE || !this.hasChanged(entry) ? original : rebuilt;
    return rebuilt === UNDECODABLE ? this.#keyOfItem(original) : rebuilt;
  }

  #keyOfItem(item: unknown): unknown {
    const writer = takeWriter(false);
    const key = this.keying.encode(writer, item);
    returnWriter(writer);
    return key;
  }

  /** Whether the original would now be a different key, or none at all. Runs user code. */
  hasChanged(entry: number): boolean {
    const original = this.originalAt(entry);
    if (Object(original) !== original || original instanceof RecordType) return false;
    const witness = this.belongings.witness(this.table.ordinalOf(entry));
    const before = takeWriter(false);
    before.copy(this.table.keyOf(entry));
    const now = takeWriter(false);
    let key: unknown;
    try {
      key = (this.keeps === KEEP_ITEMS ? this.keying.encode : encodeKey)(now, original);
    } catch (error) {
      if (error instanceof TypeError || error instanceof RangeError) return true;
      throw error;
    }
    const same =
      sameBytes(before, now) &&
      (witness === undefined ||
        (now.parts ? sameParts(witness.parts, now.parts) : this.keying.equals(witness.key, key)));
    returnWriter(now);
    returnWriter(before);
    return !same;
  }

  /** Decides what the bytes could not: whether `entry` holds the key that `writer` has spelled. Runs user code. */
  protected matches(entry: number, writer: KeyWriter, item: unknown, key: unknown): boolean {
    const { table } = this;
    if (writer.parts !== undefined && !table.isOpaque(entry)) {
      return sameParts(this.belongings.witness(table.ordinalOf(entry))?.parts, writer.parts);
    }
    const stored = this.rememberedKeyAt(entry);
    const sought = key !== undefined || writer.opaque ? key : this.decode(writer);
    return this.keying.equals(stored, sought === UNDECODABLE ? this.#keyOfItem(item) : sought);
  }
}

/** For keys with the same bytes, which therefore have as many parts. */
function sameParts(stored: readonly unknown[] | undefined, sought: readonly unknown[]): boolean {
  return sought.every((part, i) => equals(stored?.[i], part));
}
