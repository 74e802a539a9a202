import { TAG_ARRAY, TAG_END } from "../../assembly/key-format.js";
import { type Encoder, encodeKey, writeChild } from "../keys/encode.js";
import { missingField, type Selection } from "../keys/selection.js";
import { type Layout, layoutOf } from "../keys/shapes.js";

type Values = ArrayLike<unknown>;

/** Parallel arrays seen as rows. Made by `columns()`. */
export class Rows<Row = unknown> implements Iterable<Row> {
  readonly #columns: ReadonlyMap<string, Values>;
  /** `undefined` when rows are arrays. */
  readonly layout: Layout | undefined;

  /** Without `named`, the names are the positions. */
  constructor(columns: ReadonlyMap<string, Values>, named: boolean) {
    this.#columns = columns;
    this.layout = named ? layoutOf([...columns.keys()]) : undefined;
    this.#measure();
  }

  /** Checked on every use, since the arrays are the user's. */
  get length(): number {
    return this.#measure();
  }

  #measure(): number {
    const lengths = new Set(Array.from(this.#columns.values(), (values) => values.length));
    if (lengths.size <= 1) return [...lengths][0] ?? 0;
    const each = Array.from(this.#columns, ([name, values]) => `${JSON.stringify(name)} has ${values.length}`);
    throw new RangeError(`columns must have the same length, but ${each.join(", ")}`);
  }

  /** Builds the row at a position. */
  reader(): (position: number) => Row {
    return rowReader(this.#ordered(this.layout), this.layout) as (position: number) => Row;
  }

  *[Symbol.iterator](): Iterator<Row> {
    const read = this.reader();
    for (let position = 0, { length } = this; position < length; position++) yield read(position);
  }

  /** The column that `selection` picks, if it is one field. */
  column(selection: Selection | undefined): Values | undefined {
    return selection?.field === undefined ? undefined : this.#named(selection.field);
  }

  /** Encodes the key at a position, building a row only for a function or for a key that must be kept. */
  encoder(selection: Selection | undefined, keepsObjects: boolean): Encoder<number> {
    if (selection?.keyOf !== undefined) {
      const read = this.reader();
      const { keyOf } = selection;
      return (writer, position) => encodeKey(writer, keyOf(read(position)));
    }
    const layout = selection?.layout ?? this.layout;
    const columns = this.#ordered(layout);
    const steps = layout?.sorted ?? columns.map((_, position) => position);
    const read = rowReader(columns, layout);
    return (writer, position) => {
      if (layout === undefined) writer.byte(TAG_ARRAY);
      else layout.writeHeader(writer);
      let holdsObject = false;
      for (let i = 0; i < columns.length; i++) {
        const cell = (columns[i] as Values)[position];
        if (typeof cell === "object" && cell !== null) holdsObject = true;
        writeChild(writer, this, steps[i] as string, cell);
      }
      if (layout === undefined) writer.byte(TAG_END);
      writer.checkLength();
      return writer.lossy || (holdsObject && keepsObjects) ? read(position) : undefined;
    };
  }

  /** In the order in which a row is encoded. */
  #ordered(layout: Layout | undefined): Values[] {
    return layout?.sorted.map((name) => this.#named(name)) ?? [...this.#columns.values()];
  }

  #named(name: string): Values {
    const values = this.#columns.get(name);
    if (values !== undefined) return values;
    throw missingField(Object.fromEntries(this.#columns), name);
  }
}

function rowReader(columns: readonly Values[], layout: Layout | undefined): (position: number) => unknown {
  return (position) => {
    const values = columns.map((column) => column[position]);
    return layout === undefined ? values : layout.build(values);
  };
}
