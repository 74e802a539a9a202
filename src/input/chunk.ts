import { BATCH_KEYS } from "../../assembly/abi.js";
import { Batch } from "../engine/batch.js";

/** Records as they were spelled. */
export interface Records {
  readonly count: number;
  readonly bytes: Uint8Array;
  readonly starts: Uint32Array;
  readonly ends: Uint32Array;
  /** KEYED or KEYLESS. */
  readonly kinds: Uint8Array;
  /** True only if their keys hold no text beyond ASCII. */
  isAscii(): boolean;
}

export const IN_ORDER: Float64Array = /* @__PURE__ */ Float64Array.from({ length: BATCH_KEYS }, (_, i) => i);

/**
 * Up to BATCH_KEYS rows, column by column. It is all that moves between the stages of a query, to disk and between
 * threads. A row is a record that has a key, or a group of them. A chunk is good until its maker gives the next.
 */
export class Chunk {
  /** As they were spelled. Their amounts say how many records each row stands for. */
  keys: Batch;
  /** Columns that are not in the key, as text. */
  values: Batch[] = [];
  /** Columns of numbers: each row's line, if the query asks for that, or else two for each column of `Cells`. */
  numbers: Float64Array[] = [];
  /** A row's id is this plus its position. Ids count the records of all inputs, from 0. It is a double from the start. */
  firstRow: number = -0;
  /** Where each row stands among `records`. */
  positions: Float64Array = IN_ORDER;
  /** The number of the input that the rows are from. */
  file: number = 0;
  /** Absent once the rows have been on disk, and from a thread that was not asked for them. */
  records: Records | undefined = undefined;

  constructor(keys: Batch = new Batch()) {
    this.keys = keys;
  }

  get count(): number {
    return this.keys.count;
  }

  idOf(row: number): number {
    return this.firstRow + (this.positions[row] as number);
  }

  /** Gives it so many columns of each kind. */
  setWidth(valueColumns: number, numberColumns: number): void {
    const { values, numbers } = this;
    if (values.length === valueColumns && numbers.length === numberColumns) return;
    while (values.length < valueColumns) values.push(new Batch());
    while (numbers.length < numberColumns) numbers.push(new Float64Array(BATCH_KEYS));
    values.length = valueColumns;
    numbers.length = numberColumns;
  }

  /** Empties it, to take rows like those of `model`. */
  clear(model: Chunk): this {
    if (this.positions === IN_ORDER) this.positions = new Float64Array(BATCH_KEYS);
    this.setWidth(model.values.length, model.numbers.length);
    for (const column of this.values) column.clear();
    this.keys.clear();
    this.firstRow = model.firstRow;
    this.file = model.file;
    this.records = model.records;
    return this;
  }

  append(from: Chunk, row: number): void {
    const { keys, values, numbers } = this;
    const { count } = keys;
    this.positions[count] = from.idOf(row) - this.firstRow;
    keys.amounts[count] = from.keys.amounts[row] as number;
    for (let i = 0; i < numbers.length; i++) (numbers[i] as Float64Array)[count] = from.numbers[i]?.[row] as number;
    for (let i = 0; i < values.length; i++) values[i]?.push((from.values[i] as Batch).keyAt(row));
    keys.push(from.keys.keyAt(row));
  }

  /** The bytes of one row's key and values. */
  bytesOf(row: number): number {
    const { keys, values } = this;
    let bytes = (keys.ends[row] as number) - keys.startOf(row);
    for (let i = 0; i < values.length; i++)
      bytes += (values[i]?.ends[row] as number) - (values[i] as Batch).startOf(row);
    return bytes;
  }

  /** One of its rows. No text is copied. */
  only(row: number): Chunk {
    const cut = (column: Batch): Batch => {
      const { bytes, start, end } = column.keyAt(row);
      const one = new Batch();
      one.setBytes(bytes.subarray(start));
      one.amounts[0] = column.amounts[row] as number;
      one.commit(end - start);
      return one;
    };
    const numbers = this.numbers.map((column) => column.subarray(row));
    const twin = this.with({ keys: cut(this.keys), values: this.values.map(cut), numbers });
    twin.positions = this.positions.subarray(row);
    return twin;
  }

  /** The same rows with other columns. Nothing is copied. */
  with(changes: Partial<Pick<Chunk, "keys" | "values" | "numbers" | "file">>): Chunk {
    const twin = new Chunk(changes.keys ?? this.keys);
    twin.values = changes.values ?? this.values;
    twin.numbers = changes.numbers ?? this.numbers;
    twin.file = changes.file ?? this.file;
    twin.firstRow = this.firstRow;
    twin.positions = this.positions;
    twin.records = this.records;
    return twin;
  }
}

export function byteLengthOf(batch: Batch): number {
  return batch.startOf(batch.count);
}
