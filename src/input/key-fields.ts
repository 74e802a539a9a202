import {
  FIRST_TYPE,
  LAST_TYPE,
  TYPE_ARRAY,
  TYPE_END,
  TYPE_FALSE,
  TYPE_FLOAT,
  TYPE_INT,
  TYPE_NAMES,
  TYPE_NULL,
  TYPE_SHAPE,
  TYPE_TRUE,
} from "../../assembly/key-format.js";
import type { Batch } from "../engine/batch.js";
import { firstMarked, textEndsIn, WORD_BYTES } from "./words.js";

// The forms of a key. An object's is the number of its shape.
/** A string that is the whole key, and so its only field. */
export const TEXT = -1;
export const ARRAY = -2;
/** Anything else, such as a key with a nested value, a bigint or a line that is not UTF-8. */
export const RARE = -3;

const SHAPE_HEADER_BYTES = 3;

/** Finds the fields of a flat key in its bytes. Those of an object are in the order of its sorted names. */
export class KeyFields {
  count: number = 0;
  /** Where each field starts and ends in its batch. A string's terminator is left out. */
  readonly starts: number[] = [0];
  readonly ends: number[] = [0];

  /** Returns the key's form. */
  split(batch: Batch, position: number): number {
    const { view } = batch;
    const start = batch.startOf(position) | 0;
    const end = (batch.ends[position] as number) | 0;
    if (isText(view, start, end)) {
      this.count = 1;
      this.starts[0] = start;
      this.ends[0] = end;
      return TEXT;
    }
    const type = view.getUint8(start);
    if (type === TYPE_ARRAY) return this.#splitValues(view, start + 1, end - 1) ? ARRAY : RARE;
    const isFlat = type === TYPE_SHAPE && this.#splitValues(view, start + SHAPE_HEADER_BYTES, end);
    return isFlat ? view.getUint16(start + 1, true) : RARE;
  }

  /** For a RARE key: whether it is a flat object that carries its names. The fields are then those, and its values. */
  splitNamed(batch: Batch, position: number): boolean {
    const start = batch.startOf(position);
    const end = batch.ends[position] as number;
    return batch.bytes[start] === TYPE_NAMES && end - start > 2 && this.#splitValues(batch.view, start + 1, end, 1);
  }

  /** It passes over so many TYPE_END. */
  #splitValues(view: DataView, start: number, end: number, skipped: number = 0): boolean {
    const { starts, ends } = this;
    let count = 0;
    for (let at = start; at < end; count++) {
      if (skipped > 0 && view.getUint8(at) === TYPE_END) at += skipped--;
      starts[count] = at;
      if (isText(view, at, end)) {
        at = textEnd(view, at);
        ends[count] = at++;
      } else {
        const length = scalarLength(view.getUint8(at));
        if (length === 0) return false;
        at += length;
        ends[count] = at;
      }
    }
    this.count = count;
    return true;
  }
}

/** Whether a key or a field is a string. */
export function isText(view: DataView, start: number, end: number): boolean {
  const first = view.getUint8(start);
  return first < FIRST_TYPE || first > LAST_TYPE || start === end;
}

function textEnd(view: DataView, start: number): number {
  for (let at = start; ; at += WORD_BYTES) {
    const mask = textEndsIn(view.getInt32(at, true));
    if (mask !== 0) return at + firstMarked(mask);
  }
}

/** Of a number, a boolean or null, with its type byte. For any other type, 0. */
function scalarLength(type: number): number {
  if (type < TYPE_FLOAT) return 1 + type - TYPE_INT;
  if (type === TYPE_FLOAT) return 1 + Float64Array.BYTES_PER_ELEMENT;
  return type === TYPE_NULL || type === TYPE_FALSE || type === TYPE_TRUE ? 1 : 0;
}
