// `ignoreCase`, `trim` and `normalize`: from keys as they were spelled to the keys that are compared.

import { CASE_BIT, CR, SPACE, TAB, UPPER_A, UPPER_Z } from "../../assembly/scan/ascii.js";
import { Batch } from "../engine/batch.js";
import { gatherResults, type Rewriter, sharedRewriter } from "../engine/rewriter.js";
import { foldText } from "../input/fold.js";
import { keyIn, pushValue } from "../input/key-batch.js";
import type { Settings } from "../input/settings.js";

export class KeyNormalizer {
  readonly #ignoreCase: boolean;
  readonly #trim: boolean;
  readonly #folded: Batch = new Batch();
  readonly #settings: Settings;
  #rewriter: Rewriter | undefined = undefined;
  #hasNotedBytes: boolean = false;

  /** Returns `undefined` if keys are compared as they are spelled. */
  static for(settings: Settings): KeyNormalizer | undefined {
    return settings.ignoreCase || settings.trim || settings.normalize ? new KeyNormalizer(settings) : undefined;
  }

  private constructor(settings: Settings) {
    this.#ignoreCase = settings.ignoreCase ?? false;
    this.#trim = settings.trim ?? false;
    this.#settings = settings;
  }

  /**
   * The keys as they are compared, with their amounts. That may be the very same batch, and is good until the next
   * call. `source` is the reader of the keys, if they have one, which can tell quickly that they are all ASCII.
   */
  fold(keys: Batch, source?: { isAscii(): boolean }): Batch {
    // ASCII is in every normal form already.
    if (!this.#ignoreCase && !this.#trim && source?.isAscii()) return keys;
    this.#rewriter ??= sharedRewriter();
    const rewriter = this.#rewriter;
    if (rewriter?.fold(keys, this.#ignoreCase, this.#trim) === false) return keys;
    const folded = this.#folded;
    folded.amounts.set(keys.amounts);
    return gatherResults(folded, rewriter, keys.count, (left) => pushValue(folded, this.#foldValue(keyIn(keys, left))));
  }

  /** Property names stay as they are. */
  #foldValue(value: unknown): unknown {
    if (typeof value === "string") return foldText(value, this.#settings);
    if (typeof value !== "object" || value === null) return value;
    if (value instanceof Uint8Array) return this.#foldRawLine(value);
    if (Array.isArray(value)) return value.map((element) => this.#foldValue(element));
    if (Object.getPrototypeOf(value) !== Object.prototype) return value;
    return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, this.#foldValue(field)]));
  }

  #foldRawLine(line: Uint8Array): Uint8Array {
    const { normalize, onNote, spell } = this.#settings;
    if ((this.#ignoreCase || normalize) && !this.#hasNotedBytes) {
      this.#hasNotedBytes = true;
      const limit = this.#ignoreCase ? "case is ignored for ASCII only" : "text cannot be normalized";
      onNote?.(`in lines that are not UTF-8, ${limit}; name the encoding with ${spell("encoding")}`);
    }
    const start = this.#trim ? line.findIndex((byte) => !isSpace(byte)) : 0;
    const end = this.#trim ? line.findLastIndex((byte) => !isSpace(byte)) + 1 : line.length;
    const kept = line.subarray(Math.max(start, 0), end);
    return this.#ignoreCase ? kept.map((byte) => (byte >= UPPER_A && byte <= UPPER_Z ? byte | CASE_BIT : byte)) : kept;
  }
}

function isSpace(byte: number): boolean {
  return byte === SPACE || (byte >= TAB && byte <= CR);
}
