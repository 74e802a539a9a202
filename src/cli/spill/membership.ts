// Which keys are in every required file and in no excluded one, for files of any size.

import { ABSENT, FIND, INSERT } from "../../../assembly/abi.js";
import { openStore } from "../../collections/options.js";
import type { Batch } from "../../engine/batch.js";
import { applyBatch, bytesWith, reuse } from "../../store/batches.js";
import { MAP_VALUES } from "../../store/entries.js";
import type { Store } from "../../store/store.js";
import { Bitmap } from "./bitmap.js";
import { Overflow } from "./overflow.js";
import { POSITIONS } from "./rows.js";
import type { Allowance, Workspace } from "./workspace.js";

const EXCLUDED = -1;

/**
 * The required files come first. If there are any, the table has the keys of the first, each with the number of the
 * last file up to which all had it. If there are none, it has the excluded keys.
 *
 * Once it has spilled, every key has to be put to `ask`, and then `answer` called, before `test` is given the same keys.
 */
export class Membership {
  readonly #store: Store = openStore("keywise", undefined, MAP_VALUES);
  readonly #overflow: Overflow;
  #files: number = 0;
  #required: number = 0;
  /** The number of the next key to be asked about or tested. On disk, a file's keys have -1 less its number instead. */
  #position: number = 0;
  readonly #passing: Bitmap = new Bitmap();
  #isAnswered: boolean = false;

  constructor(workspace: Workspace, allowance: Allowance) {
    this.#overflow = new Overflow(workspace, allowance, POSITIONS);
  }

  get hasSpilled(): boolean {
    return this.#overflow.isOpen;
  }

  beginFile(role: "required" | "excluded"): void {
    this.#overflow.flush();
    this.#files++;
    if (role === "required") this.#required++;
  }

  /** Takes keys of the present file, as they are compared. */
  add(keys: Batch): void {
    this.#add(keys, this.#files - 1);
  }

  ask(keys: Batch): void {
    const first = this.#position;
    if (first === 0) this.#overflow.flush();
    this.#ask(keys, (i) => first + i);
    this.#position += keys.count;
  }

  answer(): void {
    for (const [partition, count] of this.#overflow.partitions()) {
      reuse(this.#store, count);
      let lastFile: number | undefined;
      for (const rows of partition) {
        const file = Math.max(-1, -1 - (rows.positions[0] as number));
        if (file !== lastFile) this.#overflow.flush();
        lastFile = file;
        if (file >= 0) this.#add(rows, file);
        else this.#ask(rows, (i) => rows.positions[i] as number);
      }
    }
    this.#isAnswered = true;
  }

  restart(): void {
    this.#position = 0;
  }

  /** Sets `passes` to 0 for each key that fails. */
  test(keys: Batch, passes: Uint8Array): void {
    if (this.#isAnswered) {
      for (let i = 0; i < keys.count; i++) if (this.#passing.at(this.#position++) === 0) passes[i] = 0;
      return;
    }
    applyBatch(this.#store, FIND, keys);
    for (let i = 0; i < keys.count; i++) if (!this.#passes(keys.entries[i] as number)) passes[i] = 0;
  }

  #passes(entry: number): boolean {
    if (entry === ABSENT) return this.#required === 0;
    // With one file there is no value to read, which would be a cache miss.
    return this.#required > 0 && (this.#files === 1 || this.#store.entries.valueAt(entry) === this.#required - 1);
  }

  #add(keys: Batch, file: number): void {
    const store = this.#store;
    const overflow = this.#overflow;
    const brings = file === 0 || this.#required === 0;
    if (brings && overflow.admits(store.size, bytesWith(store, keys))) {
      applyBatch(store, INSERT, keys);
      return;
    }
    applyBatch(store, FIND, keys);
    if (brings || overflow.isOpen) overflow.addAbsent(keys, keys, () => -1 - file);
    for (let i = 0; i < keys.count && !brings; i++) {
      const entry = keys.entries[i] as number;
      if (entry === ABSENT) continue;
      if (file >= this.#required) store.entries.setValueAt(entry, EXCLUDED);
      else if (store.entries.valueAt(entry) === file - 1) store.entries.setValueAt(entry, file);
    }
  }

  #ask(keys: Batch, positionOf: (index: number) => number): void {
    const { isOpen } = this.#overflow;
    applyBatch(this.#store, FIND, keys);
    for (let i = 0; i < keys.count; i++) {
      const entry = keys.entries[i] as number;
      if (entry === ABSENT && isOpen) this.#overflow.add(keys, keys, i, positionOf(i));
      else if (this.#passes(entry)) this.#passing.add(positionOf(i));
    }
  }
}
