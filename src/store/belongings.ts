import type { OrdinalKeeper } from "../engine/table.js";
import { Column } from "./column.js";

/** What `equals` is asked about for a key that is or holds something opaque, as it was when added. */
export interface Witness {
  readonly key: unknown;
  readonly parts: unknown[] | undefined;
}

/** The JavaScript side of a table's entries. A column exists only once something is put in it. */
export class Belongings implements OrdinalKeeper {
  /** What iteration gives in place of a rebuilt key. */
  originals: Column | undefined = undefined;
  values: Column | undefined = undefined;
  /** Absent where the original itself serves. */
  witnesses: Column | undefined = undefined;

  get keepsAny(): boolean {
    return (this.originals ?? this.values ?? this.witnesses) !== undefined;
  }

  setOriginal(ordinal: number, original: unknown): void {
    if (original === undefined) return;
    this.originals ??= new Column();
    this.originals.set(ordinal, original);
  }

  setValue(ordinal: number, value: unknown): void {
    this.values ??= new Column();
    this.values.set(ordinal, value);
  }

  setWitness(ordinal: number, witness: Witness): void {
    this.witnesses ??= new Column();
    this.witnesses.set(ordinal, witness);
  }

  witness(ordinal: number): Witness | undefined {
    return this.witnesses?.get(ordinal) as Witness | undefined;
  }

  release(ordinal: number): void {
    this.originals?.unset(ordinal);
    this.values?.unset(ordinal);
    this.witnesses?.unset(ordinal);
  }

  closeHoles(holes: Uint32Array, ordinals: number): void {
    this.originals?.closeHoles(holes, ordinals);
    this.values?.closeHoles(holes, ordinals);
    this.witnesses?.closeHoles(holes, ordinals);
  }

  /** With no source, empties this. */
  copyFrom(source: Belongings | undefined): void {
    this.originals = source?.originals?.clone();
    this.values = source?.values?.clone();
    this.witnesses = source?.witnesses?.clone();
  }
}
