import type { EncodedKey, Rules } from "./encoded-key.js";

/**
 * Generated code for keys of one form or class. Whoever encodes many keys tries the one that fitted the last.
 *
 * It has a `find` and a `write` of its own because engines inline by what each function has seen. Code that all kinds
 * of key share is laid out for whichever kinds came first, and this for one.
 */
export interface Specialist {
  /** Returns `undefined`, having read no field, for a key that it does not fit; unless told that it `fits`. */
  encode(value: unknown, rules: Rules, fits: boolean): EncodedKey | undefined;
  find(store: KeyReceiver, item: unknown): number;
  write(store: KeyReceiver, item: unknown, value: unknown): void;
  /** For two opaque keys of its class: what `equals` says. For any others: `undefined`, having asked nothing. */
  equals(stored: unknown, sought: unknown): boolean | undefined;
}

/** Takes a key that a specialist has read, by the way that it travels. `findAny` and `writeAny` take an unfit one. */
export interface KeyReceiver {
  readonly keying: { readonly rules: Rules };
  readonly rules: Rules;
  findIntegers(travels: number, first: number, second: number, item: unknown): number;
  findEncoded(key: EncodedKey, item: unknown): number;
  findOpaque(code: number, item: unknown): number;
  findAny(item: unknown): number;
  writeIntegers(travels: number, first: number, second: number, item: unknown, value: unknown): void;
  writeEncoded(key: EncodedKey, item: unknown, value: unknown): void;
  writeOpaque(code: number, item: unknown, value: unknown): void;
  writeAny(item: unknown, value: unknown): void;
}
