// Noticing that a record is dropped or matched only because its key is as empty as another's.

import { Blanks } from "../../input/blank-keys.js";
import type { Reader } from "../../input/formats/reader.js";
import { keyIn } from "../../input/key-batch.js";
import type { Settings } from "../../input/settings.js";
import { foldedSpelling } from "./look-alikes.js";

/** What a note says of a blank key, and what `apart` would do. */
const OUTCOMES = {
  dropped: ["repeats an earlier one", "keep them all"],
  matched: ["matches a blank key of another file", "match none"],
} as const;

export type BlankOutcome = keyof typeof OUTCOMES;

export class BlankMatches {
  readonly #settings: Settings;
  readonly #blanks: Blanks;
  /** What the query does with a key that repeats, unless it only counts it. */
  readonly #ofRepeats: BlankOutcome | undefined;
  /** In JSON, "" and null are different keys. */
  readonly #taken: Set<string> = new Set();
  #note: string | undefined = undefined;

  /** Returns `undefined` if there can be nothing to say. */
  static for(settings: Settings, ofRepeats?: BlankOutcome): BlankMatches | undefined {
    const { onNote, blankKeys = "together" } = settings;
    const blanks = onNote !== undefined && blankKeys === "together" ? Blanks.for(settings) : undefined;
    return blanks && new BlankMatches(settings, blanks, ofRepeats);
  }

  private constructor(settings: Settings, blanks: Blanks, ofRepeats: BlankOutcome | undefined) {
    this.#settings = settings;
    this.#blanks = blanks;
    this.#ofRepeats = ofRepeats;
  }

  /** `passes` says of each key whether `filter` lets it through. */
  add(
    reader: Reader,
    passes?: Uint8Array,
    filter?: { readonly passesKeyless: boolean; readonly hasBlankKey?: boolean },
  ): void {
    const { passesKeyless = true, hasBlankKey = true } = filter ?? {};
    const { keys } = reader;
    for (let i = -1; this.isLooking; ) {
      i = this.#blanks.firstEmpty(keys, i + 1);
      if (i < 0) return;
      const isTaken = passes?.[i] !== 0;
      const spelling = foldedSpelling(keyIn(keys, i), this.#settings);
      if (isTaken !== passesKeyless && hasBlankKey) this.#explain(reader, i, "matched");
      else if (isTaken && this.#ofRepeats && this.#taken.has(spelling)) this.#explain(reader, i, this.#ofRepeats);
      else if (isTaken) this.#taken.add(spelling);
    }
  }

  get isLooking(): boolean {
    return this.#note === undefined;
  }

  note(): void {
    if (this.#note !== undefined) this.#settings.onNote?.(this.#note);
  }

  #explain(reader: Reader, row: number, outcome: BlankOutcome): void {
    const [match, effect] = OUTCOMES[outcome];
    const place = reader.placeOf(reader.chunk.positions[row] as number);
    this.#note = `${place}: this key is blank, and ${match}; ${this.#settings.choice("blankKeys", "apart")} would ${effect}`;
  }
}
