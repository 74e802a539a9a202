import { COUNT, INSERT } from "../../assembly/abi.js";
import { Counter } from "../collections/counter.js";
import { asOptions, openStore } from "../collections/options.js";
import { rank } from "../collections/ranking.js";
import { eachEntry } from "../collections/shared.js";
import type { Batch } from "../engine/batch.js";
import { checkOptions } from "../keys/options.js";
import type { KeyStore } from "../store/store.js";
import { Folder } from "./fold.js";
import type { Family } from "./formats/reader.js";
import { type Input, inputFrom, type Source } from "./input.js";
import { KeyBatch } from "./key-batch.js";
import { type CountStreamOptions, type Settings, SHARED_OPTIONS, settingsFrom } from "./options.js";
import { Pass } from "./pass.js";

/**
 * Counts the lines or records in a stream of bytes, which may be gzip. Keys have the shapes that `countBy` gives,
 * and `Key` is your word for them. With `ignoreCase` or `trim`, each key is as it was first spelled.
 *
 * @example
 * const routes = await countStream(createReadStream("flights.csv"), { by: ["origin", "destination"] });
 * routes.get({ origin: "LAX", destination: "LAS" });
 */
export async function countStream<Key = unknown>(source: Source, options?: CountStreamOptions): Promise<Counter<Key>> {
  checkOptions("countStream", options, [...SHARED_OPTIONS, "top", "min"]);
  const settings = settingsFrom(options);
  const tally = await countInputs([inputFrom("countStream", source)], settings);
  return tally.toCounter() as Counter<Key>;
}

export async function countInputs(inputs: readonly Input[], settings: Settings): Promise<Tally> {
  const pass = new Pass(settings);
  const store = openCounts();
  const folder = Folder.for(settings);
  if (folder === undefined) {
    await pass.run(inputs, { take: ({ keys }) => store.table.run(COUNT, keys) });
  } else {
    const groups = new FoldedCounts(folder, store);
    await pass.run(inputs, { take: ({ keys }) => groups.add(keys) });
    groups.finish();
  }
  pass.noteKeyless("skipped");
  store.layout = pass.layout;
  return new Tally(store, pass, settings);
}

function openCounts(): KeyStore {
  return openStore("countStream", undefined, true);
}

/** Counts folded keys, and files the first spelling of each, under the same ordinal, in another store. */
class FoldedCounts {
  readonly #folder: Folder;
  readonly #spellings: KeyStore;
  readonly #groups: KeyStore = openCounts();
  readonly #firsts: KeyBatch = new KeyBatch();

  constructor(folder: Folder, spellings: KeyStore) {
    this.#folder = folder;
    this.#spellings = spellings;
  }

  add(keys: Batch): void {
    const folded = this.#folder.fold(keys);
    const firsts = this.#firsts;
    const known = this.#groups.table.ordinals;
    this.#groups.table.run(COUNT, folded);
    firsts.clear();
    for (let i = 0; i < keys.count; i++) if (folded.ordinals[i] === known + firsts.count) firsts.copy(keys, i);
    this.#spellings.table.run(INSERT, firsts);
  }

  /** Moves the counts to the spellings. */
  finish(): void {
    const groups = this.#groups;
    const spellings = this.#spellings;
    const cursor = spellings.cursor();
    eachEntry(groups, (group) => spellings.table.setCount(cursor.next(), groups.table.countOf(group)));
  }
}

/** The result of counting. */
export class Tally {
  readonly family: Family | undefined;
  /** The names in every key, if keys are objects of chosen fields or of CSV columns. */
  readonly names: readonly string[] | undefined;
  /** Those that were counted. */
  readonly records: number;
  readonly distinct: number;
  readonly #store: KeyStore;
  readonly #settings: Settings;
  #ranked: Uint32Array | undefined = undefined;

  constructor(store: KeyStore, pass: Pass, settings: Settings) {
    this.family = pass.family;
    this.names = pass.layout?.names;
    this.records = pass.records - pass.keyless;
    this.distinct = store.size;
    this.#store = store;
    this.#settings = settings;
  }

  /** The keys that `top` and `min` leave, the most common first. Each is rebuilt only when it is reached. */
  *mostCommon(): Generator<[key: unknown, count: number]> {
    const store = this.#store;
    const { top = Infinity, min = 0 } = this.#settings;
    this.#ranked ??= rank(store, top);
    for (const entry of this.#ranked) {
      const count = store.table.countOf(entry);
      if (count < min) return;
      yield [store.keyAt(entry), count];
    }
  }

  toCounter(): Counter<unknown> {
    const { top, min } = this.#settings;
    if (top !== undefined || min !== undefined) return Counter.fromEntries(this.mostCommon());
    return new Counter(undefined, asOptions(this.#store));
  }
}
