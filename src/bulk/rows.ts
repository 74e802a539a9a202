import { TYPE_ARRAY } from "../../assembly/key-format.js";
import { DATA } from "../keys/encoded-key.js";
import { Form } from "../keys/form.js";
import { missingField, type Selection } from "../keys/selection.js";
import { type Layout, layoutOf } from "../keys/shapes.js";
import { encodeValues } from "../keys/write.js";
import { type BulkLoad, LOAD } from "../store/bulk-load.js";
import { RETAIN_OBJECTS } from "../store/entries.js";
import { CodedColumn, countCodes } from "./coded-column.js";
import { loadFields, loadSelected } from "./load-selected.js";

export const READER: unique symbol = Symbol("keywise.reader");
export const COLUMN: unique symbol = Symbol("keywise.column");
export const TALLY: unique symbol = Symbol("keywise.tally");

type Values = ArrayLike<unknown>;

/** Parallel arrays seen as rows. Made by `columns()`. */
export class Rows<Row = unknown> implements Iterable<Row> {
  readonly #columns: ReadonlyMap<string, Values | CodedColumn>;
  /** `undefined` when rows are arrays. */
  readonly #layout: Layout | undefined;

  /** Without `named`, the names are the positions. */
  constructor(columns: ReadonlyMap<string, Values | CodedColumn>, named: boolean) {
    this.#columns = columns;
    this.#layout = named ? layoutOf([...columns.keys()]) : undefined;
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
  [READER](): (position: number) => Row {
    return rowReader(this.#ordered(this.#layout), this.#layout) as (position: number) => Row;
  }

  [COLUMN](name: string): Values | undefined {
    const column = this.#columns.get(name);
    return column instanceof CodedColumn ? column.values : column;
  }

  /** The keys that `selection` picks and their counts, if codes alone can tell them. Two of the keys may yet be equal. */
  [TALLY](
    selection: Selection | undefined,
  ): { layout: Layout | undefined; counts: [key: unknown, count: number][] } | undefined {
    const layout = selection === undefined ? this.#layout : selection.layout;
    const names = layout?.sorted ?? (selection === undefined ? [...this.#columns.keys()] : [selection.field]);
    const columns = names.map((name) => this.#columns.get(name as string));
    const rows = columns.every((column) => column instanceof CodedColumn) ? countCodes(columns) : undefined;
    const keyOf = (values: unknown[]): unknown =>
      layout?.build(values) ?? (selection === undefined ? values : values[0]);
    return rows && { layout, counts: rows.map(([values, count]) => [keyOf(values), count]) };
  }

  *[Symbol.iterator](): Iterator<Row> {
    const read = this[READER]();
    for (let position = 0, { length } = this; position < length; position++) yield read(position);
  }

  /** Loads the rows, or what `selection` picks of each. It builds a row only for a function, or to retain it. */
  [LOAD](load: BulkLoad, selection?: Selection): void {
    const { length } = this;
    const { keying, entries } = load.store;
    if (length === 0) return;
    const names = selection?.field === undefined ? selection?.layout?.names : [selection.field];
    // A function, or a path into the cells, takes whole rows.
    const takesRows = names?.some((name) => name.includes(".") && !this.#columns.has(name)) ?? selection !== undefined;
    if (selection !== undefined && takesRows) {
      loadSelected(load, this, selection);
    } else if (selection?.field !== undefined) {
      load.takeIndexed(this.#named(selection.field), undefined);
    } else if (!keying.itemsAreKeys) {
      for (const row of this) load.takeItem(row);
    } else {
      const layout = selection?.layout ?? this.#layout;
      const form = formOfColumns(this.#ordered(layout), layout, entries.retains === RETAIN_OBJECTS);
      if (load.addsKeys) entries.layout ??= layout;
      loadFields(load, { array: undefined, length }, form);
    }
  }

  /** In the order in which a row is encoded. */
  #ordered(layout: Layout | undefined): Values[] {
    return (layout?.sorted ?? [...this.#columns.keys()]).map((name) => this.#named(name));
  }

  #named(name: string): Values {
    const values = this[COLUMN](name);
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

/** Its objects are the rows' positions. */
function formOfColumns(columns: readonly Values[], layout: Layout | undefined, retainsObjects: boolean): Form {
  return new Form({
    header: layout?.header ?? Uint8Array.of(TYPE_ARRAY),
    steps: layout?.sorted ?? columns.map((_, position) => position),
    readers: columns.map((column) => (position: number) => column[position]),
    isArray: layout === undefined,
    source: { key: "undefined" },
    encodeValues(_position, values, form, rules) {
      const key = encodeValues(values, values, form, rules);
      const holdsObject = retainsObjects && values.some((cell) => typeof cell === "object" && cell !== null);
      key.value = key.kind !== DATA || holdsObject ? (layout?.build(values) ?? values) : undefined;
      return key;
    },
  });
}
