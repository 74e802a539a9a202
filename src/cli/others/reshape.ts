// Giving one file's keys the form that another's have, so that equal keys have equal bytes.

import { TEXT_END, TYPE_ARRAY, TYPE_END } from "../../../assembly/key-format.js";
import { Batch } from "../../engine/batch.js";
import { copyKey } from "../../engine/key-bytes.js";
import { keyIn, pushValue } from "../../input/key-batch.js";
import { ARRAY, isText, KeyFields, RARE, TEXT } from "../../input/key-fields.js";
import { isJsonRecord, layoutOfSchema, widthOf } from "../../input/schema.js";
import { positionOf } from "../../input/settings.js";
import type { Fields } from "../../keys/rules.js";
import { type Layout, layoutOfShape } from "../../keys/shapes.js";
import type { KeySchema } from "../../snapshot/header.js";
import { chooseNames, sameNames } from "./names.js";

const UNFIT = Symbol("unfit");

/** For each field of the new key, in the order of its bytes, the field of the old one. */
type Plan = readonly number[];

export class Reshaper {
  readonly #from: KeySchema | undefined;
  readonly #to: KeySchema;
  readonly #asText: boolean;
  readonly #chosen: readonly string[] | undefined;
  readonly #layout: Layout | undefined;
  /** What comes before the new key's fields. */
  readonly #header: Uint8Array;
  readonly #fields: KeyFields = new KeyFields();
  /** By the form of a flat key; for an array, by ARRAY less one less its length. */
  readonly #plans: Map<number, Plan | undefined> = new Map();
  readonly #converted: Batch = new Batch();
  /** Otherwise a field must be text, as a cell is. */
  readonly #takesAnyValue: boolean;
  /** Whether `convert` would change nothing in keys that are as `from` says. */
  readonly isIdle: boolean;
  #given: number = 0;
  #fitting: number = 0;

  /**
   * `from` is absent for a program's keys, which may be of any form. With `asText`, a number, a boolean or null becomes
   * its text. `chosen` are the fields to take from a key that has them.
   */
  constructor(from: KeySchema | undefined, to: KeySchema, asText: boolean, chosen?: readonly string[]) {
    this.#from = from;
    this.#to = to;
    this.#asText = asText;
    this.#chosen = chosen;
    this.#layout = layoutOfSchema(to);
    this.#header = this.#layout?.header ?? Uint8Array.of(...(to.noHeader ? [TYPE_ARRAY] : []));
    this.#takesAnyValue = to.format === "json" || (from?.format === "json" && !asText);
    this.isIdle =
      from !== undefined && chosen === undefined && !(asText && from.format === "json") && isAlike(from, to);
  }

  /** Whether `convert` has been given keys, and has had to leave out all of them. */
  get hasOnlyMisfits(): boolean {
    return this.#given > 0 && this.#fitting === 0;
  }

  /** As `convert`, but it may give back the same batch. */
  reshaped(keys: Batch): Batch {
    return this.isIdle ? keys : this.convert(keys);
  }

  /** Leaves out the keys that cannot take the form. The batch has their amounts, and is good until the next. */
  convert(keys: Batch): Batch {
    const converted = this.#converted;
    converted.clear();
    for (let i = 0; i < keys.count; i++) {
      converted.amounts[converted.count] = keys.amounts[i] as number;
      const plan = this.#planFor(this.#fields.split(keys, i));
      if (plan !== undefined && this.#copyFields(keys, plan)) continue;
      const key = this.#reshape(keyIn(keys, i));
      if (key !== UNFIT) pushValue(converted, key);
    }
    this.#given += keys.count;
    this.#fitting += converted.count;
    return converted;
  }

  /** Returns false, having added nothing, if a field has to be converted. */
  #copyFields({ bytes, view }: Batch, plan: Plan): boolean {
    const { starts, ends, count } = this.#fields;
    const converted = this.#converted;
    const header = this.#header;
    const takesScalars = this.#takesAnyValue && !this.#asText;
    converted.reserve(header.length + (ends[count - 1] as number) - (starts[0] as number) + plan.length + 1);
    let at = converted.end;
    for (let i = 0; i < header.length; i++) converted.bytes[at++] = header[i] as number;
    for (const field of plan) {
      const start = starts[field] as number;
      const end = ends[field] as number;
      const isString = isText(view, start, end);
      if (!isString && !takesScalars) return false;
      copyKey({ bytes, view, start, end }, converted, at);
      at += end - start;
      if (isString && header.length > 0) converted.bytes[at++] = TEXT_END;
    }
    if (this.#to.noHeader) converted.bytes[at++] = TYPE_END;
    converted.commit(at);
    return true;
  }

  /** It is found by reshaping a key of this form whose fields are their own numbers. */
  #planFor(form: number): Plan | undefined {
    const { count } = this.#fields;
    if (form === RARE || count === 0 || isJsonRecord(this.#to)) return undefined;
    const id = form === ARRAY ? RARE - count : form;
    const known = this.#plans.get(id);
    if (known !== undefined || this.#plans.has(id)) return known;
    const numbers = Array.from({ length: count }, (_, field) => field);
    const fields = this.#fieldsOf(form === TEXT ? 0 : form === ARRAY ? numbers : layoutOfShape(form).build(numbers));
    const plan = fields?.every(Number.isInteger) ? (this.#inKeyOrder(fields) as Plan) : undefined;
    this.#plans.set(id, plan);
    return plan;
  }

  #reshape(value: unknown): unknown {
    const to = this.#to;
    const key = this.#asText ? withScalarsAsText(value) : value;
    if (isJsonRecord(to)) return key;
    const fields = this.#fieldsOf(key);
    const isCell = (field: unknown): boolean => typeof field === "string" || field instanceof Uint8Array;
    if (fields === undefined || !(this.#takesAnyValue || fields.every(isCell))) return UNFIT;
    return to.format === "lines" ? fields[0] : (this.#layout?.build(this.#inKeyOrder(fields)) ?? fields);
  }

  #inKeyOrder(fields: readonly unknown[]): readonly unknown[] {
    if (this.#layout === undefined) return fields;
    const byName = new Map(this.#to.fields.map((name, i) => [name, fields[i]]));
    return this.#layout.sorted.map((name) => byName.get(name));
  }

  /** In the order of the new key's names, or `undefined` if they are too many or too few. */
  #fieldsOf(key: unknown): readonly unknown[] | undefined {
    const width = widthOf(this.#to);
    const from = this.#from;
    let fields: readonly unknown[] | undefined;
    if (isPlain(key)) fields = this.#namesIn(Object.keys(key))?.map((name) => key[name]);
    else if (Array.isArray(key) && (from === undefined || from.noHeader)) fields = this.#cellsIn(key);
    if (fields !== undefined && fields.length === (width ?? fields.length)) return fields;
    return (width ?? 1) === 1 && (from === undefined || from.format === "lines") ? [key] : undefined;
  }

  #cellsIn(row: readonly unknown[]): readonly unknown[] {
    const numbers = this.#from?.fields ?? [];
    const indexes = this.#chosen?.map((name) => (numbers.length > 0 ? numbers.indexOf(name) : positionOf(name)) ?? -1);
    return indexes?.every((index) => index in row) ? indexes.map((index) => row[index]) : row;
  }

  #namesIn(own: readonly string[]): readonly string[] | undefined {
    const [from, to, chosen] = [this.#from, this.#to, this.#chosen];
    const found = chosen && chooseNames(own, chosen);
    if (found !== undefined) return found;
    const named = from === undefined || (from.wholeRecord && to.wholeRecord) ? sameNames(own, to.fields) : undefined;
    // An object's properties have no order to match by.
    if (named !== undefined || from === undefined) return named ?? (own.length === 1 ? own : undefined);
    return from.fields.length > 0 && sameNames(own, from.fields) !== undefined ? from.fields : undefined;
  }
}

function isAlike(from: KeySchema, to: KeySchema): boolean {
  const hasSameForm = from.noHeader === to.noHeader && (from.format === "lines") === (to.format === "lines");
  return hasSameForm && JSON.stringify(from.fields) === JSON.stringify(to.fields);
}

export function isPlain(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

function withScalarsAsText(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withScalarsAsText);
  if (isPlain(value))
    return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, withScalarsAsText(field)]));
  return value === null || ["number", "bigint", "boolean"].includes(typeof value) ? String(value) : value;
}
