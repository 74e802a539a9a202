// Keys as JSON, straight from their bytes. The text is always what `toJson` gives for the decoded key.

import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  SPACE,
  SURROGATE_LEAD,
  ZERO,
} from "../../assembly/scan/ascii.js";
import type { Batch } from "../engine/batch.js";
import { ARRAY, isText, KeyFields, RARE, TEXT } from "../input/key-fields.js";
import { layoutOfShape } from "../keys/shapes.js";
import { readWtf8 } from "../keys/text.js";
import { toJson } from "./cells.js";
import type { Groups } from "./groups.js";
import { type ByteClasses, constant, type RowBuffer } from "./row-buffer.js";

const TAKES_BACKSLASH = 1;
const MAY_BE_RESPELLED = 2;
const CLASSES: ByteClasses = new Uint8Array(256).fill(MAY_BE_RESPELLED, 0, SPACE);
CLASSES[SURROGATE_LEAD] = MAY_BE_RESPELLED;
CLASSES[QUOTE] = CLASSES[BACKSLASH] = TAKES_BACKSLASH;

interface Property {
  /** All that comes between the value before and this one. */
  readonly label: RowBuffer;
  readonly field: number;
}

export class JsonKeys {
  readonly #groups: Groups;
  readonly #fields: KeyFields = new KeyFields();
  readonly #propertiesOfShape: Property[][] = [];

  constructor(groups: Groups) {
    this.#groups = groups;
  }

  add(rows: RowBuffer, batch: Batch, position: number): void {
    const form = this.#fields.split(batch, position);
    if (form === RARE && this.#isDictionary(batch, position)) this.#addDictionary(rows, batch);
    else if (form === RARE) rows.addText(toJson(this.#groups.keyIn(batch, position)));
    else if (form === TEXT) this.#addField(rows, batch, 0);
    else if (form === ARRAY) this.#addArray(rows, batch);
    else this.#addObject(rows, batch, form);
  }

  /** An object lists names such as "2024" first, so only a real one knows their order. */
  #isDictionary(batch: Batch, position: number): boolean {
    const fields = this.#fields;
    if (this.#groups.layout !== undefined || !fields.splitNamed(batch, position) || fields.count % 2 === 1)
      return false;
    return fields.starts.slice(0, fields.count / 2).every((start) => ((batch.bytes[start] as number) - ZERO) >>> 0 > 9);
  }

  #addDictionary(rows: RowBuffer, batch: Batch): void {
    const names = this.#fields.count / 2;
    for (let name = 0; name < names; name++) {
      rows.addByte(name === 0 ? OPEN_BRACE : COMMA);
      this.#addField(rows, batch, name);
      rows.addByte(COLON);
      this.#addField(rows, batch, names + name);
    }
    rows.addByte(CLOSE_BRACE);
  }

  #addArray(rows: RowBuffer, batch: Batch): void {
    rows.addByte(OPEN_BRACKET);
    for (let field = 0; field < this.#fields.count; field++) {
      if (field > 0) rows.addByte(COMMA);
      this.#addField(rows, batch, field);
    }
    rows.addByte(CLOSE_BRACKET);
  }

  #addObject(rows: RowBuffer, batch: Batch, shape: number): void {
    this.#propertiesOfShape[shape] ??= this.#propertiesOf(shape);
    rows.addByte(OPEN_BRACE);
    for (const { label, field } of this.#propertiesOfShape[shape]) {
      rows.addAll(label);
      this.#addField(rows, batch, field);
    }
    rows.addByte(CLOSE_BRACE);
  }

  #propertiesOf(shape: number): Property[] {
    const layout = this.#groups.layout?.shape === shape ? this.#groups.layout : layoutOfShape(shape);
    // A real object gives the order, since it lists names such as "2024" first.
    const fields = layout.build(layout.sorted.map((_, field) => field));
    return Object.entries(fields).map(([name, field], i) => ({
      label: constant(`${i === 0 ? "" : ","}${JSON.stringify(name)}:`),
      field: field as number,
    }));
  }

  #addField(rows: RowBuffer, batch: Batch, field: number): void {
    const start = this.#fields.starts[field] as number;
    const end = this.#fields.ends[field] as number;
    if (isText(batch.view, start, end)) addString(rows, batch, start, end);
    else rows.addScalar(batch, start, end);
  }
}

function addString(rows: RowBuffer, batch: Batch, start: number, end: number): void {
  const before = rows.end;
  rows.addByte(QUOTE);
  const classes = rows.addClassified(batch, start, end, CLASSES);
  rows.addByte(QUOTE);
  if (classes === 0) return;
  rows.end = before;
  if (classes === TAKES_BACKSLASH) rows.addQuoted(batch, start, end, BACKSLASH);
  else rows.addText(JSON.stringify(readWtf8(batch.bytes, start, end)));
}
