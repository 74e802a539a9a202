// A frozen record's hash, kept where spreading, printing and comparing cannot see it.

import { Adopter } from "../keys/identity.js";

/** A private field is several times faster than a WeakMap, and stays so with millions of records. */
class CodeField extends Adopter {
  readonly #code: number;

  constructor(record: object, code: number) {
    super(record);
    this.#code = code;
  }

  static read(record: object): number | undefined {
    return #code in record ? record.#code : undefined;
  }
}

/** For engines that refuse a frozen object new private fields. */
let codes: WeakMap<object, number> | undefined;

export function cachedCode(record: object): number | undefined {
  return codes === undefined ? CodeField.read(record) : codes.get(record);
}

export function cacheCode(record: object, code: number): void {
  try {
    if (codes === undefined) new CodeField(record, code);
  } catch {
    codes = new WeakMap();
  }
  codes?.set(record, code);
}
