// Keys that count apart although a person would read them as one, such as "Rome" and "rome ".

import type { Batch } from "../../engine/batch.js";
import { type Folds, foldText } from "../../input/fold.js";
import { keyIn } from "../../input/key-batch.js";
import type { Notes } from "../../input/notes.js";
import type { Settings } from "../../input/settings.js";
import { escapeUnit, quote, UNSEEN } from "../../input/wording.js";

/** Only the first distinct keys are looked at, up to these limits, which keep the cost to a few milliseconds. */
const MAX_KEYS = 2000;
const MAX_BYTES = 128 * 1024;

const EVERY_FOLD: Folds = { ignoreCase: true, trim: true, normalize: "nfkc" };
const BEYOND_ASCII = /[\x80-\uffff]/g;

export type Pair = readonly [unknown, unknown];

/** Counts the keys that are looked at. */
export class Sample {
  keys: number = 0;
  #bytes: number = 0;

  get isFull(): boolean {
    return this.keys > MAX_KEYS || this.#bytes > MAX_BYTES;
  }

  admits(keys: Batch, position: number): boolean {
    this.keys++;
    this.#bytes += (keys.ends[position] as number) - keys.startOf(position);
    return !this.isFull;
  }
}

const NUMBER = /^\+?(-?)(\d*)(?:\.(\d*))?(?:e([+-]\d{1,3}))?$/i;

/** The same for every way to write a number, such as 1001, 01001, 1001.0 and 1.001E+3. Other text stays as it is. */
function plainNumber(text: string): string {
  const [, sign, whole = "", fraction = "", exponent = 0] = NUMBER.exec(text) ?? [];
  if (whole + fraction === "") return text;
  const digits = (whole + fraction).replace(/^0+/, "");
  const significant = digits.replace(/0+$/, "");
  return digits === ""
    ? "0"
    : `${sign}${significant}e${Number(exponent) - fraction.length + digits.length - significant.length}`;
}

/** Differences that no option undoes, each with what takes it out of a text. */
const OTHER_DIFFERENCES: readonly (readonly [difference: string, without: (text: string) => string])[] = [
  ["a character that cannot be seen", (text) => text.replace(UNSEEN, "")],
  ["an apostrophe", (text) => text.replace(/^'(?=\s*[=+\-@])/, "")],
  ["how a number is written", plainNumber],
];

/** A key under every fold, and without the other differences. */
type Forms = readonly [folded: string, looks: string];

/** Keys, to be found by any that look like them. */
export class Resemblances {
  /** The first pair that options would merge. */
  foldable: Pair | undefined = undefined;
  /** Pairs that differ in another way, by the spelling of the key that was added. */
  readonly others: Map<string, Pair> = new Map();
  readonly #settings: Settings;
  readonly #byFolds: Map<string, unknown> = new Map();
  readonly #byLooks: Map<string, unknown> = new Map();

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  get size(): number {
    return this.#byFolds.size;
  }

  add(key: unknown, forms: Forms = this.formsOf(key)): void {
    this.#byFolds.set(forms[0], key);
    this.#byLooks.set(forms[1], key);
  }

  /** Looks for a key that is like this one, and yet another under the options in use. */
  compare(key: unknown, forms: Forms = this.formsOf(key)): void {
    const folded = this.#byFolds.get(forms[0]);
    const other = folded ?? this.#byLooks.get(forms[1]);
    const spelling = other === undefined ? undefined : foldedSpelling(other, this.#settings);
    if (spelling === undefined || spelling === foldedSpelling(key, this.#settings)) return;
    if (other === folded) this.foldable = [key, other];
    else if (!this.others.has(spelling)) this.others.set(spelling, [key, other]);
  }

  formsOf(key: unknown): Forms {
    // Whoever compares numbers as text means their spellings to differ.
    const differences = OTHER_DIFFERENCES.slice(0, this.#settings.numbersAsText ? -1 : undefined);
    const looks = spellingOf(key, (text) =>
      differences.reduce((rest, [, without]) => without(rest), foldText(text, this.#settings)),
    );
    return [foldedSpelling(key), looks];
  }
}

export class LookAlikes {
  readonly #settings: Settings;
  readonly #keys: Resemblances;
  readonly #sample: Sample = new Sample();
  #isLooking: boolean;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#keys = new Resemblances(settings);
    this.#isLooking = settings.onNote !== undefined && settings.fields.length > 0;
  }

  /** While it is, it has to be given every new group. */
  get isLooking(): boolean {
    return this.#isLooking;
  }

  stop(): void {
    this.#isLooking = false;
  }

  /** Takes keys as they were spelled, the group of each, and the number of groups so far. */
  add(keys: Batch, groups: Int32Array, groupCount: number): void {
    const sample = this.#sample;
    for (let i = 0; this.#isLooking && sample.keys < groupCount && i < keys.count; i++) {
      if (groups[i] !== sample.keys) continue;
      if (sample.admits(keys, i)) this.#compare(keyIn(keys, i));
      else this.#isLooking = false;
    }
  }

  /** Gives the note, if a pair was found. `notes` are those of the pass that read the keys. */
  note(notes: Notes): void {
    const [other] = this.#keys.others.values();
    const pair = (this.#keys.foldable ?? other)?.toReversed() as Pair | undefined;
    const difference = pair && describeDifference(pair, this.#settings, [notes], "merge");
    if (difference !== undefined) this.#settings.onNote?.(`some keys ${difference}`);
  }

  #compare(key: unknown): void {
    const forms = this.#keys.formsOf(key);
    this.#keys.compare(key, forms);
    this.#keys.add(key, forms);
    this.#isLooking = this.#keys.foldable === undefined;
  }
}

/** How a pair differs, and then any options that undo that. It is `undefined` if one of `notes` has named them. */
export function describeDifference(
  pair: Pair,
  settings: Settings,
  notes: readonly Notes[],
  verb: string,
): string | undefined {
  const { spell, choice } = settings;
  if (foldedSpelling(pair[0]) !== foldedSpelling(pair[1])) return describeOtherDifference(pair, settings, verb);
  const [first, second] = pair.map(textsIn) as [string[], string[]];
  const { ignoreCase, trim, normalize } = foldsThatMerge(first, second, settings);
  const needs: [difference: string, flag: string][] = [];
  if (ignoreCase && !settings.ignoreCase) needs.push(["case", spell("ignoreCase")]);
  if (trim && !settings.trim) needs.push(["surrounding space", spell("trim")]);
  const differsInForm = normalize !== settings.normalize;
  if (differsInForm) needs.push(["Unicode form", choice("normalize", `${normalize}`)]);
  const isOnlySpace = needs.length === 1 && trim && !settings.trim;
  if (isOnlySpace && notes.some(({ given }) => given.has("spaces") || given.has("innerBom"))) return undefined;

  const show = (texts: string[]): string => {
    const shown = texts
      .filter((_, i) => first[i] !== second[i])
      .slice(0, 3)
      .map(quote)
      .join(", ");
    // Two forms of a letter look the same.
    return differsInForm ? shown.replace(BEYOND_ASCII, escapeUnit) : shown;
  };
  const differences = needs.map(([difference]) => difference).join(" and ");
  const flags = needs.map(([, flag]) => flag).join(" with ");
  return `differ only by ${differences}, such as ${show(first)} and ${show(second)}; ${flags} would ${verb} them`;
}

function describeOtherDifference(pair: Pair, { spell }: Settings, verb: string): string {
  const [firsts, seconds] = pair.map(leavesOf) as [unknown[], unknown[]];
  const at = firsts.findIndex((leaf, i) => foldedSpelling(leaf) !== foldedSpelling(seconds[i]));
  const leaves = [firsts[at], seconds[at]];
  const [a, b] = leaves.map((leaf) => foldText(String(leaf), EVERY_FOLD)) as [string, string];
  const [difference = "their type"] =
    a === b ? [] : (OTHER_DIFFERENCES.find(([, without]) => without(a) === without(b)) ?? ["their spelling"]);
  let advice = "they are different keys";
  if (difference === "an apostrophe") advice = "`keywise count` writes one for spreadsheets, unless it has --verbatim";
  if (a === b && /^-?\d/.test(a)) advice = `${spell("numbersAsText")} would ${verb} them`;
  const [first, second] = leaves.map((leaf) => (typeof leaf === "string" ? quote(leaf) : String(leaf)));
  return `differ only by ${difference}, such as ${first} and ${second}; ${advice}`;
}

/** Equal for two keys exactly when they are equal under the folds. Decoded keys list their names in one order. */
export function foldedSpelling(value: unknown, folds: Folds = EVERY_FOLD): string {
  return spellingOf(value, (text, isString) => (isString ? JSON.stringify(foldText(text, folds)) : text));
}

function spellingOf(value: unknown, spell: (text: string, isString: boolean) => string): string {
  if (typeof value !== "object" || value === null) return spell(String(value), typeof value === "string");
  let spelling = Array.isArray(value) ? "[" : `{${JSON.stringify(Object.keys(value))}`;
  for (const field of Object.values(value)) spelling += `${spellingOf(field, spell)}\0`;
  return `${spelling}]`;
}

function leavesOf(value: unknown): unknown[] {
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(leavesOf) : [value];
}

function textsIn(value: unknown): string[] {
  return leavesOf(value).filter((leaf) => typeof leaf === "string");
}

/** The folds in use, with as little added as makes the texts equal. */
function foldsThatMerge(first: readonly string[], second: readonly string[], inUse: Folds): Folds {
  let folds = EVERY_FOLD;
  const lesserFolds: Folds[] = [
    { normalize: inUse.normalize ?? "nfc" },
    { normalize: inUse.normalize },
    { ignoreCase: inUse.ignoreCase },
    { trim: inUse.trim },
  ];
  for (const lesser of lesserFolds) {
    const tried = { ...folds, ...lesser };
    if (first.every((text, i) => foldText(text, tried) === foldText(second[i] as string, tried))) folds = tried;
  }
  return folds;
}
