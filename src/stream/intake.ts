// Which of a reader's records are taken at all: `in`, `notIn` and `seen`.

import { BATCH_KEYS } from "../../assembly/abi.js";
import { KEYED, KEYLESS } from "../../assembly/scan/abi.js";
import { Batch } from "../engine/batch.js";
import type { BlankMatches } from "./blank-matches.js";
import type { Reader } from "./formats/reader.js";

/** Beside KEYED and KEYLESS. */
export const LEFT_OUT = 255;

/** Tests keys against those of other files or collections. */
export interface Filter {
  /** A record that lacks a key field is in no other file, so it passes only if it need be in none. */
  readonly passesKeyless: boolean;
  /** False if no other file has a key of only blank fields. */
  readonly hasBlankKey?: boolean;
  /** Comes before each reading of the inputs. */
  restart(): void;
  /** Sets `passes` to 0 for each key that fails. The keys are as they were spelled, by `reader` if there is one. */
  test(keys: Batch, passes: Uint8Array, reader: Reader | undefined): void;
}

/** For one reading of the inputs. */
export class Intake {
  /** For each record of the last batch: KEYED, KEYLESS or LEFT_OUT. */
  kinds: Uint8Array = new Uint8Array(BATCH_KEYS);
  /** The sum of the amounts of the keys that have been left out. */
  leftOut: number = 0;
  readonly #filter: Filter | undefined;
  readonly #passes: Uint8Array = new Uint8Array(BATCH_KEYS);
  readonly #taken: Batch = new Batch();

  readonly #blankMatches: BlankMatches | undefined;

  constructor(filter: Filter | undefined, blankMatches?: BlankMatches) {
    this.#blankMatches = blankMatches;
    this.#filter = filter;
    filter?.restart();
  }

  /** Returns the keys of the records that are taken. */
  take(reader: Reader): Batch {
    const filter = this.#filter;
    const { kinds } = reader.scanner;
    if (filter === undefined) {
      this.kinds = kinds;
      this.#blankMatches?.add(reader);
      return reader.keys;
    }
    const taken = this.takeKeys(reader.keys, reader);
    this.#blankMatches?.add(reader, this.#passes, filter);
    for (let position = 0, keyed = 0; position < reader.count; position++) {
      if (kinds[position] === KEYLESS) this.kinds[position] = filter.passesKeyless ? KEYLESS : LEFT_OUT;
      else this.kinds[position] = this.#passes[keyed++] === 1 ? KEYED : LEFT_OUT;
    }
    return taken;
  }

  /** The keys that pass, with their amounts. */
  takeKeys(keys: Batch, reader?: Reader): Batch {
    if (this.#filter === undefined) return keys;
    const passes = this.#passes.fill(1);
    this.#filter.test(keys, passes, reader);
    if (!passes.includes(0)) return keys;
    const taken = this.#taken;
    taken.clear();
    for (let i = 0; i < keys.count; i++) {
      if (passes[i] === 0) {
        this.leftOut += keys.amounts[i] as number;
      } else {
        taken.amounts[taken.count] = keys.amounts[i] as number;
        taken.push(keys.keyAt(i));
      }
    }
    return taken;
  }
}
