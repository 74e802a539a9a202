// The groups of a query, within a budget. A table that has filled its share goes on serving the keys that it has, and
// sends each other row to disk. Afterwards it is emptied, and takes those rows one partition at a time.

import { ABSENT, BATCH_KEYS, COUNT, FIND, INSERT } from "../../assembly/abi.js";
import { openStore } from "../collections/options.js";
import { Batch } from "../engine/batch.js";
import { byteLengthOf, type Chunk } from "../input/chunk.js";
import type { Settings } from "../input/settings.js";
import { applyBatch, bytesWith, ordinalsOf, reuse } from "../store/batches.js";
import { expectItems } from "../store/bulk-load.js";
import { COUNTS, NOTHING } from "../store/entries.js";
import type { Store } from "../store/store.js";
import { type Aggregate, GroupState } from "./aggregate.js";
import { KeyNormalizer } from "./normalizer.js";
import type { LookAlikes } from "./notes/look-alikes.js";
import { Partitions } from "./partitions.js";
import type { Allowance, Runtime } from "./runtime.js";

/** A forecast may grow the index by over 100 MB at a leap, so a tight budget has none. */
const ROOMY_BYTES = 2 ** 30;
const SPARE_BYTES = 2 ** 20;
const ROOMY_SPARE_BYTES = 2 ** 28;

export interface TableOptions {
  /** Of the memory; by default, all that is left. */
  readonly share?: number | undefined;
  /** Whether it adds up its rows' amounts, and remembers how each key was first spelled. */
  readonly counts?: boolean;
  readonly aggregates?: readonly Aggregate[];
  /** Where they keep their numbers. */
  readonly state?: GroupState;
  /** What each group will take when the groups are sorted. */
  readonly sortBytes?: number;
  readonly lookAlikes?: LookAlikes | undefined;
}

export class GroupTable {
  /** Whether any row has ever gone to disk. */
  hasSpilled: boolean = false;
  /** The groups of the partitions that are done. */
  #earlierGroups: number = 0;
  readonly #groups: Store;
  /** Each group's first spelling, under the same number. Until a key is folded, the groups are their own. */
  #spellings: Store | undefined = undefined;
  readonly #firsts: Batch = new Batch();
  readonly #options: TableOptions;
  readonly #aggregates: readonly Aggregate[];
  readonly #state: GroupState;
  readonly #normalizer: KeyNormalizer | undefined;
  readonly #allowance: Allowance;
  readonly #partitions: Partitions;

  constructor(runtime: Runtime, settings: Settings, options: TableOptions) {
    this.#groups = openStore("keywise", undefined, options.counts ? COUNTS : NOTHING);
    this.#options = options;
    this.#aggregates = options.aggregates ?? [];
    this.#state = options.state ?? new GroupState();
    this.#normalizer = KeyNormalizer.for(settings);
    this.#allowance = runtime.allot(options.share);
    this.#partitions = new Partitions(runtime, this.#allowance);
  }

  /** The groups in memory. They are numbered from 0, in the order first seen. */
  get size(): number {
    return this.#groups.size;
  }

  /** Final after `replay`. */
  get distinct(): number {
    return this.#earlierGroups + this.size;
  }

  /** Says how many more rows will come, so that the table grows less often. */
  expect(rows: number): void {
    if (this.#allowance(ROOMY_BYTES)) expectItems(this.#groups, rows);
  }

  /** Whether so many new keys, of so many bytes in all, would stay in memory. */
  hasRoomFor(keys: number, bytes: number): boolean {
    const { counts, sortBytes = 0, lookAlikes } = this.#options;
    // Do not spill while sampling look-alikes, so that the note does not depend on the budget.
    if (lookAlikes?.isLooking && keys <= BATCH_KEYS) return true;
    // Spellings may at any time take as much again as the groups.
    const spelled = counts && this.#normalizer ? bytesWith(this.#spellings ?? this.#groups, keys, bytes) : 0;
    let needed = bytesWith(this.#groups, keys, bytes) + spelled + sortBytes * this.size;
    needed += this.#state.bytesFor(this.size + keys);
    for (const aggregate of this.#aggregates) needed += aggregate.bytesFor?.(this.size + keys) ?? 0;
    return !this.#partitions.isOpen && this.#allowance(needed);
  }

  /** How much of a query's other data may wait in memory beside the table. */
  get spareBytes(): number {
    return this.hasRoomFor(BATCH_KEYS + 1, 4 * ROOMY_SPARE_BYTES) ? ROOMY_SPARE_BYTES : SPARE_BYTES;
  }

  /** Adds the rows to their groups, and returns each one's. That is negative for a row that has gone to disk. */
  sink(chunk: Chunk): Int32Array {
    const { keys, count } = chunk;
    const known = this.size;
    // An empty table always has room, so that each round gets somewhere.
    if (known > 0 && !this.hasRoomFor(count, byteLengthOf(keys))) return this.#sinkKnown(chunk);
    const compared = this.#normalizer?.fold(keys, chunk.records) ?? keys;
    const { counts, lookAlikes } = this.#options;
    if (counts && compared !== keys) this.#spellings ??= this.#groups.clone();
    applyBatch(this.#groups, counts ? COUNT : INSERT, compared);
    const { size } = this;
    // A plain count has no use for the groups' numbers.
    if (counts && size === known && this.#aggregates.length === 0) return compared.ordinals;
    const groups = ordinalsOf(this.#groups, compared);
    lookAlikes?.add(keys, groups, size);
    if (this.#spellings !== undefined && size > known) this.#addSpellings(keys, groups, known);
    this.#update(chunk, groups, known, size);
    return groups;
  }

  /** Finds each row's group, and adds nothing. While `isPartial`, a row that has none goes to disk. */
  probe(chunk: Chunk): Int32Array {
    return ordinalsOf(this.#groups, this.#find(chunk, this.isPartial));
  }

  /** Whether a key that the table lacks may be on disk. */
  get isPartial(): boolean {
    return this.#partitions.isOpen;
  }

  /**
   * Follows the last chunk. It pauses for the groups that are in memory. Then it gives the rows of each partition to
   * `take`, which passes them to `sink` or `probe` as it did before, and pauses for their groups.
   */
  *replay(take: (chunk: Chunk) => void): Generator<void> {
    yield;
    expectItems(this.#groups, 0);
    for (const partition of this.#partitions.drain()) {
      this.#earlierGroups += this.size;
      this.clear(partition.rows);
      for (const chunk of partition.read()) take(chunk);
      yield;
    }
  }

  /** Empties it, for about so many rows. */
  clear(rows: number): void {
    for (const store of [this.#groups, this.#spellings]) if (store !== undefined) reuse(store, rows);
  }

  /** The groups in memory as first spelled, with their counts. */
  finalize(): Store {
    const [groups, spellings] = [this.#groups, this.#spellings];
    if (spellings === undefined) return groups;
    const cursor = spellings.cursor();
    groups.eachEntry((group) => spellings.entries.setValueAt(cursor.next(), groups.entries.valueAt(group)));
    return spellings;
  }

  #find(chunk: Chunk, spillsMisses: boolean): Batch {
    const compared = this.#normalizer?.fold(chunk.keys, chunk.records) ?? chunk.keys;
    applyBatch(this.#groups, FIND, compared);
    for (let row = 0; spillsMisses && row < compared.count; row++) {
      if (compared.entries[row] === ABSENT) this.#partitions.add(chunk, row, compared.hashes[row] as number);
    }
    this.hasSpilled ||= this.isPartial;
    return compared;
  }

  #sinkKnown(chunk: Chunk): Int32Array {
    const compared = this.#find(chunk, true);
    const { entries } = this.#groups;
    for (let row = 0; this.#options.counts && row < compared.count; row++) {
      const entry = compared.entries[row] as number;
      if (entry !== ABSENT) entries.write(entry, compared.amounts[row]);
    }
    const groups = ordinalsOf(this.#groups, compared);
    this.#update(chunk, groups, this.size, this.size);
    return groups;
  }

  #update(chunk: Chunk, groups: Int32Array, known: number, size: number): void {
    if (known < size) this.#state.grow(known, size);
    if (size - known < chunk.count) this.#state.prefetch(groups, chunk.count, size);
    for (const aggregate of this.#aggregates) aggregate.update(chunk, groups, known, size);
  }

  #addSpellings(keys: Batch, groups: Int32Array, known: number): void {
    const firsts = this.#firsts;
    firsts.clear();
    for (let row = 0; row < keys.count; row++) if (groups[row] === known + firsts.count) firsts.push(keys.keyAt(row));
    applyBatch(this.#spellings as Store, INSERT, firsts);
  }
}
