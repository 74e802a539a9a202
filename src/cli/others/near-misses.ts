// Keys that fail to match another file's although a person would read them as the same, such as "Rome" and "rome ".

import type { Batch } from "../../engine/batch.js";
import { CsvReader } from "../../input/formats/csv.js";
import type { Reader } from "../../input/formats/reader.js";
import { keyIn } from "../../input/key-batch.js";
import type { Notes } from "../../input/notes.js";
import type { Settings } from "../../input/settings.js";
import { quote } from "../../input/wording.js";
import { describeDifference, foldedSpelling, Resemblances, Sample } from "../../query/notes/look-alikes.js";
import { Misreading } from "./misreading.js";

const APOSTROPHE = 0x27;

function mayBeCounts(reader: Reader): boolean {
  return reader instanceof CsvReader && reader.header?.indexOf("count") !== undefined;
}

/** If the file looks like the output of `count`: what its first key with an apostrophe before a formula says. */
function guardedKey(reader: Reader | undefined): string | undefined {
  if (reader === undefined || !mayBeCounts(reader)) return undefined;
  const { keys, text } = reader;
  for (let i = 0; i < keys.count; i++) {
    if (!keys.bytes.subarray(keys.startOf(i), keys.ends[i]).includes(APOSTROPHE)) continue;
    const cell = Object.values(keyIn(keys, i) as object).find((value) => /^'(?:\s*[=+\-@]|[\t\r])/.test(value));
    if (cell !== undefined) return `${text.name} has keys such as ${quote(cell)}, whose apostrophe is part of the key`;
  }
  return undefined;
}

/** Compares the first keys of one other file with the first of the main input that it may have failed to match. */
export class NearMisses {
  readonly #name: string;
  readonly #settings: Settings;
  readonly #notes: Set<Notes> = new Set();
  readonly #others: Resemblances;
  /** The spellings of the main input's first keys. */
  readonly #mains: Set<string> = new Set();
  readonly #otherSample: Sample = new Sample();
  readonly #mainSample: Sample = new Sample();
  readonly #misreading: Misreading = new Misreading();
  #guardedOther: string | undefined = undefined;
  #mainMayBeCounts: boolean = false;
  #guardedMain: string | undefined = undefined;

  constructor(name: string, settings: Settings) {
    this.#name = name;
    this.#settings = settings;
    this.#others = new Resemblances(settings);
  }

  /** Both methods take keys as they were spelled. */
  addOther(keys: Batch, reader: Reader): void {
    this.#notes.add(reader.notes);
    this.#guardedOther ??= guardedKey(reader);
    for (let i = 0; i < keys.count && this.#otherSample.admits(keys, i); i++) {
      const key = keyIn(keys, i);
      this.#others.add(key);
      this.#misreading.addOther(key, reader);
    }
  }

  get #isLooking(): boolean {
    return this.#others.foldable === undefined && this.#others.size > 0 && !this.#mainSample.isFull;
  }

  /** Whether a row of the main input may still call for a note. */
  get needsEveryRow(): boolean {
    return this.#isLooking || (this.#mainMayBeCounts && this.#guardedMain === undefined);
  }

  addMain(spelled: () => Batch, reader: Reader | undefined, mayHaveMissed: (position: number) => boolean): void {
    this.#mainMayBeCounts ||= reader !== undefined && mayBeCounts(reader);
    this.#guardedMain ??= guardedKey(reader);
    if (!this.#isLooking) return;
    if (reader !== undefined) this.#notes.add(reader.notes);
    const keys = spelled();
    for (let i = 0; i < keys.count && this.#isLooking && this.#mainSample.admits(keys, i); i++) {
      const key = keyIn(keys, i);
      this.#mains.add(foldedSpelling(key, this.#settings));
      this.#misreading.addMain(key, mayHaveMissed(i));
      if (mayHaveMissed(i)) this.#others.compare(key);
    }
  }

  /** Gives the note, if there is cause, and tells whether there was. */
  note(): boolean {
    // An input that has both "1" and "1.0" tells them apart on purpose.
    const pair =
      this.#others.foldable ?? [...this.#others.others].find(([spelling]) => !this.#mains.has(spelling))?.[1];
    const difference = pair && describeDifference(pair, this.#settings, [...this.#notes], "match");
    const guarded = this.#guardedMain && this.#guardedOther ? undefined : (this.#guardedMain ?? this.#guardedOther);
    const note =
      (guarded && `${guarded}; count writes none with --verbatim`) ??
      (difference && `some keys of the input and of ${this.#name} ${difference}`) ??
      this.#misreading.note;
    if (note !== undefined) this.#settings.onNote?.(note);
    return note !== undefined;
  }
}
