// Which rows a selection keeps.

import { BATCH_KEYS } from "../../assembly/abi.js";
import type { Chunk } from "../input/chunk.js";
import { type Aggregate, GroupState } from "./aggregate.js";
import type { Bitmap } from "./bitmap.js";
import type { GroupTable } from "./group-table.js";
import type { Query } from "./query.js";

export const DROPPED = 0;
export const KEPT = 1;
export const UNDECIDED = 2;

export interface RowSelector {
  /** Whether it decides no row until it has seen them all. */
  readonly waitsForAll: boolean;
  /** Sets each row's place in `selection` to DROPPED, KEPT or UNDECIDED. */
  select(chunk: Chunk, selection: Uint8Array): void;
  /** Follows the last chunk. It adds the ids of the undecided rows that it keeps. */
  finish(kept: Bitmap): void;
}

export type Rule = (query: Query) => RowSelector;

export function keepSelected(chunk: Chunk, selection: Uint8Array, kept: Bitmap): void {
  for (let row = 0, { count } = chunk; row < count; row++) if (selection[row] === KEPT) kept.add(chunk.idOf(row));
}

export const keepAll: Rule = () => ({
  waitsForAll: false,
  select: (_, selection) => selection.fill(KEPT),
  finish() {},
});

export const keepFirst: Rule = (query) => {
  const table = query.openTable({}, "dropped");
  const select = (chunk: Chunk, selection: Uint8Array): void => {
    let next = table.size;
    const groups = table.sink(chunk);
    for (let row = 0, { count } = chunk; row < count; row++) {
      const group = groups[row] as number;
      const isFirst = group === next ? 1 : 0;
      selection[row] = group < 0 ? UNDECIDED : isFirst;
      next += isFirst;
    }
  };
  return {
    waitsForAll: false,
    select,
    finish(kept) {
      const selection = new Uint8Array(BATCH_KEYS);
      const take = (chunk: Chunk): void => {
        select(chunk, selection);
        keepSelected(chunk, selection, kept);
      };
      for (const _ of table.replay(take));
    },
  };
};

export interface Winners extends Aggregate {
  /** The id of the row that the group keeps, or -1. */
  winnerOf(group: number): number;
}

export function keepWinners(makeWinners: (state: GroupState) => Winners): Rule {
  return (query) => {
    const state = new GroupState();
    const winners = makeWinners(state);
    const table: GroupTable = query.openTable({ aggregates: [winners], state }, "dropped");
    return {
      waitsForAll: true,
      select(chunk, selection) {
        table.sink(chunk);
        selection.fill(UNDECIDED);
      },
      finish(kept) {
        for (const _ of table.replay((chunk) => table.sink(chunk))) {
          for (let group = 0; group < table.size; group++)
            if (winners.winnerOf(group) >= 0) kept.add(winners.winnerOf(group));
        }
      },
    };
  };
}

/** A later row takes the place of an earlier one, or else neither stays. */
class LastRows implements Winners {
  readonly #state: GroupState;
  readonly #offset: number;
  readonly #laterWins: boolean;

  constructor(state: GroupState, laterWins: boolean) {
    this.#state = state;
    this.#offset = state.addFields(1);
    this.#laterWins = laterWins;
  }

  winnerOf(group: number): number {
    return this.#state.numbers[this.#state.indexOf(group, this.#offset)] as number;
  }

  update(chunk: Chunk, groups: Int32Array, known: number): void {
    const state = this.#state;
    for (let row = 0, next = known; row < chunk.count; row++) {
      const group = groups[row] as number;
      state.numbers[state.indexOf(group, this.#offset)] = group === next || this.#laterWins ? chunk.idOf(row) : -1;
      if (group === next) next++;
    }
  }
}

export const KEEP_RULES: Record<"first" | "last" | "none", Rule> = {
  first: keepFirst,
  last: /* @__PURE__ */ keepWinners((state) => new LastRows(state, true)),
  none: /* @__PURE__ */ keepWinners((state) => new LastRows(state, false)),
};
