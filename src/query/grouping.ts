// A query that gives groups: a row for each key, with its count.

import { BATCH_KEYS } from "../../assembly/abi.js";
import { Chunk } from "../input/chunk.js";
import { copyEntries } from "../store/batches.js";
import type { Store } from "../store/store.js";
import { FirstOfGroup } from "./aggregate.js";
import type { GroupTable } from "./group-table.js";
import type { Order } from "./orders.js";
import type { Query } from "./query.js";
import { Runs } from "./runs.js";

export interface GroupingPlan {
  readonly order: Order;
  /** Only so many groups, of those with at least `min` records. */
  readonly top?: number | undefined;
  readonly min?: number | undefined;
}

export class Grouping {
  readonly table: GroupTable;
  readonly #query: Query;
  readonly #plan: GroupingPlan;

  constructor(query: Query, plan: GroupingPlan) {
    this.#query = query;
    this.#plan = plan;
    this.table = query.openTable({ counts: true, sortBytes: plan.order.bytes + Float64Array.BYTES_PER_ELEMENT });
  }

  async read(): Promise<void> {
    const { table } = this;
    const needs = { mayGroup: true, needsRecords: false, needsKeyless: false };
    await this.#query.run({ take: (chunk) => table.sink(chunk), needs: () => (table.hasSpilled ? undefined : needs) });
    this.#query.filter?.finish?.();
    this.#query.note("skipped");
  }

  /** The groups, as first spelled and with their counts as amounts. They can be read any number of times. */
  finish(): Iterable<Chunk> {
    const { table } = this;
    if (!table.hasSpilled) return this.#sorted(undefined);
    const runs = new Runs(this.#query.runtime, this.#plan.order.compare, this.#plan.top);
    // The groups that stayed in memory were seen before any on disk, so their own numbers serve as ids.
    let firstRows: FirstOfGroup | undefined;
    const take = (chunk: Chunk): void => {
      const known = table.size;
      const groups = table.sink(chunk);
      firstRows ??= new FirstOfGroup((rows, row) => rows.idOf(row));
      firstRows.update(chunk, groups, known, table.size);
    };
    for (const _ of table.replay(take)) runs.endRun(this.#sorted(firstRows?.numbers));
    return runs;
  }

  #sorted(ids: Float64Array | undefined): Iterable<Chunk> {
    const { order, top = Infinity, min = 0 } = this.#plan;
    const groups = this.table.finalize();
    const isCommon = (entry: number): boolean => (groups.entries.valueAt(entry) as number) >= min;
    const sorted = min > 1 ? order.sort(groups, Infinity).filter(isCommon).subarray(0, top) : order.sort(groups, top);
    return { [Symbol.iterator]: () => chunksOf(groups, sorted, ids) };
  }
}

/** A row for each of these entries. Its id is what `ids` has for its group, or else the group's number. */
export function* chunksOf(groups: Store, entries: Uint32Array, ids?: Float64Array): Generator<Chunk> {
  const chunk = new Chunk();
  const { keys } = chunk;
  chunk.positions = new Float64Array(BATCH_KEYS);
  for (let from = 0; from < entries.length; from += keys.count) {
    copyEntries(groups.entries, entries, from, keys);
    chunk.positions.set(keys.ordinals);
    for (let row = 0; ids !== undefined && row < keys.count; row++)
      chunk.positions[row] = ids[keys.ordinals[row] as number] as number;
    yield chunk;
  }
}
