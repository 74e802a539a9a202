// Between a program's keys and the bytes that Redis stores.

import type { Fields } from "../keys/rules.js";
import type { Layout } from "../keys/shapes.js";
import { ByteWriter } from "../portable/byte-writer.js";
import { CanonicalKeys } from "../portable/canonical.js";
import type { Classes } from "../portable/classes.js";

export class KeyCodec {
  readonly #canonical: CanonicalKeys;
  /** For a `by` list. Its names are stored once, in the settings, and each key is the array of its values. */
  readonly #layout: Layout | undefined;

  constructor(classes: Classes, layout: Layout | undefined) {
    this.#canonical = new CanonicalKeys(classes);
    this.#layout = layout;
  }

  /** The bytes are good until the next call. */
  encode(caller: string, key: unknown): Uint8Array {
    if (this.#layout === undefined) return this.#canonical.encode(caller, key);
    try {
      return this.#canonical.encode(
        caller,
        this.#layout.sorted.map((name) => (key as Fields)[name]),
      );
    } catch (error) {
      // The key itself fails too, with a message that names the field and not its position.
      this.#canonical.encode(caller, key);
      throw error;
    }
  }

  decode(bytes: Uint8Array): unknown {
    const stored = this.#canonical.decode(bytes);
    return this.#layout === undefined ? stored : this.#layout.build(stored as unknown[]);
  }
}

/** Encoded keys, end to end. Once a call has made one, nothing that the program does can change the call. */
export class KeyList {
  readonly out: ByteWriter = new ByteWriter();
  /** Key `i` lies between bounds `i` and `i + 1`. */
  readonly bounds: number[] = [0];
  /** What to add for each key, if this is for `addAll`. */
  amounts: number[] | undefined = undefined;

  get length(): number {
    return this.bounds.length - 1;
  }

  push(bytes: Uint8Array): void {
    this.out.raw(bytes);
    this.bounds.push(this.out.end);
  }

  at(index: number): Uint8Array {
    return this.out.bytes.subarray(this.bounds[index], this.bounds[index + 1]);
  }
}
