// Keys as the rows of a CSV file, straight from their bytes. The cells are always those of `Columns.cellsOf`.

import { COMMA, LF } from "../../assembly/scan/ascii.js";
import type { Batch } from "../engine/batch.js";
import { type Rewriter, sharedRewriter } from "../engine/rewriter.js";
import { ARRAY, isText, KeyFields, RARE, TEXT } from "../input/key-fields.js";
import type { Columns } from "./cells.js";
import { addSafeCell, toSafeCell, toVerbatimCell } from "./csv-cells.js";
import type { Groups } from "./groups.js";
import { JsonKeys } from "./json-keys.js";
import { RowBuffer } from "./row-buffer.js";

export class CsvKeys {
  readonly #groups: Groups;
  readonly #columns: Columns;
  readonly #fields: KeyFields = new KeyFields();
  /** The form that the keys have, unless they are rare. */
  readonly #form: number;
  readonly #fieldOfColumn: readonly number[];
  /** Present if each key is a whole JSON record, which fills one cell. */
  readonly #records: JsonKeys | undefined;
  readonly #json: RowBuffer = new RowBuffer();
  /** Present if the keys are objects of one shape. */
  readonly #rewriter: Rewriter | undefined;

  readonly #isVerbatim: boolean;

  constructor(groups: Groups, columns: Columns, isVerbatim: boolean) {
    this.#isVerbatim = isVerbatim;
    const { layout } = groups;
    const { format } = groups.schema;
    this.#groups = groups;
    this.#columns = columns;
    if (layout === undefined) this.#form = format === "lines" ? TEXT : ARRAY;
    else this.#form = layout.isNumbered ? layout.shape : RARE;
    this.#rewriter = this.#form >= 0 ? sharedRewriter() : undefined;
    const fieldOfName = new Map(layout?.sorted.map((name, field) => [name, field]));
    this.#fieldOfColumn = columns.names.map((name, column) => fieldOfName.get(name) ?? column);
    this.#records = format === "json" && layout === undefined ? new JsonKeys(groups) : undefined;
  }

  /** Adds each key's row, with its count. `addMore` adds what follows that. */
  addRows(rows: RowBuffer, batch: Batch, addMore?: (position: number) => void): void {
    const rewriter = this.#rewriter;
    rewriter?.printRows(batch, this.#form, this.#fieldOfColumn);
    for (let from = 0, left = -1; from < batch.count; ) {
      if (left < from) left = rewriter?.firstLeft(from) ?? from;
      const to = left === from || addMore ? from + 1 : left;
      if (left === from) {
        this.#addCells(rows, batch, from);
        rows.addNumber(batch.amounts[from] as number);
      } else {
        const run = (rewriter as Rewriter).results(from, to);
        rows.add(run, run.start, run.end - 1);
      }
      addMore?.(from);
      rows.addByte(LF);
      from = to;
    }
  }

  /** Adds a comma after each cell. */
  #addCells(rows: RowBuffer, batch: Batch, position: number): void {
    if (this.#records !== undefined) {
      this.#json.end = 0;
      this.#records.add(this.#json, batch, position);
      addSafeCell(rows, this.#json, 0, this.#json.end, this.#isVerbatim);
      rows.addByte(COMMA);
    } else if (this.#form !== RARE && this.#fields.split(batch, position) === this.#form) {
      this.#addFields(rows, batch);
    } else {
      const cells = this.#columns.cellsOf(this.#groups.keyIn(batch, position));
      rows.addText(cells.map((cell) => `${(this.#isVerbatim ? toVerbatimCell : toSafeCell)(cell)},`).join(""));
    }
  }

  #addFields(rows: RowBuffer, batch: Batch): void {
    const { starts, ends, count } = this.#fields;
    const fieldOfColumn = this.#fieldOfColumn;
    for (let column = 0; column < fieldOfColumn.length; column++) {
      const field = fieldOfColumn[column] as number;
      // Without a header, a row may be shorter than others.
      if (field < count) {
        const start = starts[field] as number;
        const end = ends[field] as number;
        if (isText(batch.view, start, end)) addSafeCell(rows, batch, start, end, this.#isVerbatim);
        else rows.addScalar(batch, start, end);
      }
      rows.addByte(COMMA);
    }
  }
}
