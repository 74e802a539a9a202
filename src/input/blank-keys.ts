// Keys with a blank field: an empty cell, an empty string or null, after `trim`.

import { TEXT_END, TYPE_END, TYPE_NULL } from "../../assembly/key-format.js";
import { SPACE } from "../../assembly/scan/ascii.js";
import type { Batch } from "../engine/batch.js";
import { readWtf8 } from "../keys/text.js";
import { keyIn } from "./key-batch.js";
import { isText, KeyFields, RARE, TEXT } from "./key-fields.js";
import type { Settings } from "./settings.js";

/** The first bytes of all the white space that `trim` takes. */
const MAY_START_SPACE = /* @__PURE__ */ new Uint8Array(256).map((_, byte) =>
  Number(byte <= SPACE || [0xc2, 0xe1, 0xe2, 0xe3, 0xef].includes(byte)),
);

export class Blanks {
  readonly #settings: Settings;
  readonly #fields: KeyFields = new KeyFields();

  /** Returns `undefined` for a key that is the whole record, which is never blank. */
  static for(settings: Settings): Blanks | undefined {
    return settings.fields.length > 0 || settings.fallback === "list" ? new Blanks(settings) : undefined;
  }

  private constructor(settings: Settings) {
    this.#settings = settings.fields.length > 0 ? settings : { ...settings, isBare: true };
  }

  /** How many of the key's fields are blank. */
  count(keys: Batch, position: number): number {
    const { isBare, trim } = this.#settings;
    const form = this.#fields.split(keys, position);
    if (form === RARE || (isBare && form !== TEXT)) {
      const key = keyIn(keys, position);
      const isBlank = (value: unknown): boolean =>
        value === null || (typeof value === "string" && (trim ? value.trim() : value) === "");
      return (isBare ? [key] : Object.values(key as object)).filter(isBlank).length;
    }
    const { bytes, view } = keys;
    const { starts, ends, count } = this.#fields;
    let blank = 0;
    for (let field = 0; field < count; field++) {
      const start = starts[field] as number;
      const end = ends[field] as number;
      const first = bytes[start] as number;
      if (start === end || first === TYPE_NULL) blank++;
      else if (trim && MAY_START_SPACE[first] === 1 && isText(view, start, end))
        blank += Number(readWtf8(bytes, start, end).trim() === "");
    }
    return blank;
  }

  /** Tells whether any key has a blank field, and if so sets `marks` to 1 for those that have. */
  mark(keys: Batch, marks: Uint8Array): boolean {
    if (this.#settings.fields.length === 1 && this.firstEmpty(keys, 0) < 0) return false;
    for (let i = 0; i < keys.count; i++) marks[i] = this.count(keys, i) > 0 ? 1 : 0;
    return marks.subarray(0, keys.count).includes(1);
  }

  /** The first key from `from` on whose fields are all blank, or -1. The last bytes of a key rule out nearly all. */
  firstEmpty(keys: Batch, from: number): number {
    const { isBare, trim, fields } = this.#settings;
    const { bytes, ends, count } = keys;
    for (let i = from; i < count; i++) {
      const end = ends[i] as number;
      // A string's last byte comes before its terminator, and in an array before the array's end too.
      const last = isBare ? end - 1 : end - (bytes[end - 1] === TYPE_END ? 3 : 2);
      const byte = bytes[last] as number;
      const isShort = end - keys.startOf(i) <= fields.length + 3;
      const mayBeBlank =
        isShort ||
        byte === TEXT_END ||
        byte === TYPE_NULL ||
        byte === TYPE_END ||
        (trim && (byte <= SPACE || byte >= 0x80));
      if (mayBeBlank && this.count(keys, i) === fields.length) return i;
    }
    return -1;
  }
}
