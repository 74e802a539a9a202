// A query that gives groups: a row for each key, with its count and any statistics.

import { BATCH_KEYS } from "../../assembly/abi.js";
import { Chunk } from "../input/chunk.js";
import { copyEntries } from "../store/batches.js";
import type { Store } from "../store/store.js";
import { FirstOfGroup, GroupState } from "./aggregate.js";
import type { GroupTable } from "./group-table.js";
import { firstSeen, type Order, SORT_BYTES } from "./orders.js";
import type { Query } from "./query.js";
import { Runs } from "./runs.js";
import { FirstPairs } from "./statistics/distinct.js";
import { Statistics } from "./statistics/index.js";
import type { StatisticName } from "./statistics/statistic.js";

/** Which groups come out: the `top` first in this order, of those with at least `min` records. */
export interface GroupChoice {
  readonly order: Order;
  readonly top?: number | undefined;
  readonly min?: number | undefined;
}

export class Grouping {
  readonly table: GroupTable;
  readonly #query: Query;
  readonly #names: readonly StatisticName[];
  readonly #statistics: Statistics;
  readonly #pairs: FirstPairs | undefined;
  /** It serves every partition, since it grows as long as the longest key. */
  readonly #chunk: Chunk = new Chunk();

  /** There is one statistic for each of the query's measures. */
  constructor(query: Query, statistics: readonly StatisticName[] = []) {
    this.#query = query;
    this.#names = statistics;
    this.#statistics = new Statistics(statistics);
    this.#pairs = FirstPairs.for(query.runtime, query.settings);
    this.table = query.openTable({
      counts: true,
      ...this.#statistics.kept,
      sortBytes: SORT_BYTES + Float64Array.BYTES_PER_ELEMENT,
    });
  }

  async read(): Promise<void> {
    const [{ table }, pairs] = [this, this.#pairs];
    const needs = { statistics: pairs ? undefined : this.#names, needsRecords: false, needsKeyless: false };
    await this.#query.run({
      take: (chunk) => table.sink(pairs?.mark(chunk) ?? chunk),
      needs: () => (table.hasSpilled ? undefined : needs),
    });
    pairs?.replay((chunk) => table.sink(chunk));
    this.#query.filter?.finish?.();
    this.#query.note("skipped");
  }

  /** The groups, as first spelled and with their counts as amounts. They can be read any number of times. */
  finish(choice: GroupChoice): Iterable<Chunk> {
    const [{ table }, { order, top }] = [this, choice];
    if (!table.hasSpilled && order.sort) return this.#chosen(choice, undefined);
    const runs = new Runs(this.#query.runtime, { ranking: order, limit: top, heldBytes: table.spareBytes });
    // The groups that stayed in memory were seen before any on disk, so their own numbers serve as ids.
    let firstRows: FirstOfGroup | undefined;
    const state = new GroupState();
    const take = (chunk: Chunk): void => {
      const known = table.size;
      const groups = table.sink(chunk);
      firstRows ??= new FirstOfGroup(state, (rows, row) => rows.idOf(row));
      state.grow(known, table.size);
      firstRows.update(chunk, groups, known, table.size);
    };
    for (const _ of table.replay(take)) runs[order.sort ? "endRun" : "sort"](this.#chosen(choice, firstRows));
    return runs;
  }

  /** In their order, if that has a way to sort them. */
  #chosen({ order, top = Infinity, min = 0 }: GroupChoice, ids: FirstOfGroup | undefined): Iterable<Chunk> {
    const groups = this.table.finalize();
    const [sort, limit] = order.sort ? [order.sort, top] : [firstSeen, Infinity];
    const isCommon = (entry: number): boolean => (groups.entries.valueAt(entry) as number) >= min;
    const chosen = min > 1 ? sort(groups, Infinity).filter(isCommon).subarray(0, limit) : sort(groups, limit);
    const fill = (chunk: Chunk): void => {
      this.#statistics.fill(chunk, true);
      for (let row = 0; ids !== undefined && row < chunk.count; row++) chunk.positions[row] = ids.of(chunk.idOf(row));
    };
    return { [Symbol.iterator]: () => chunksOf(groups, chosen, fill, this.#chunk) };
  }
}

/** A row for each of these entries, whose id is its group's number. `fill` may add to each chunk. */
export function* chunksOf(
  groups: Store,
  entries: Uint32Array,
  fill?: (chunk: Chunk) => void,
  chunk: Chunk = new Chunk(),
): Generator<Chunk> {
  const { keys } = chunk;
  chunk.positions = new Float64Array(BATCH_KEYS);
  for (let from = 0; from < entries.length; from += keys.count) {
    copyEntries(groups.entries, entries, from, keys);
    chunk.positions.set(keys.ordinals);
    fill?.(chunk);
    yield chunk;
  }
}
