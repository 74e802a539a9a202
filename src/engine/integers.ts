// Typed arrays of integers, which the module takes as they are. assembly/table/integers.ts says why that is fast.

import { AMOUNTS_AT, BATCH_KEYS, INTEGERS_AT, MAX_ENTRY_HEADER } from "../../assembly/abi.js";
import { MAX_NUMBER_BYTES } from "../../assembly/key-format.js";
import type { Table } from "./table.js";
import { MEMO_MAX_KEYS } from "./tuning.js";

export interface IntegerRun {
  /** A typed array whose elements have at most 32 bits. */
  readonly integers: Int32Array;
  readonly unsigned: boolean;
  readonly operation: number;
  /** What a COUNT adds for each. */
  readonly amount: number;
  /** Gets each one's ordinal, or NO_ORDINAL, in order. It must run no user code. Not for a COUNT. */
  readonly accept: ((ordinal: number, payload: undefined) => void) | undefined;
}

/** Runs the integers for as long as the table has few enough keys to gain by it. Returns how many that was. */
export function runIntegers(table: Table, run: IntegerRun): number {
  let from = 0;
  while (from < run.integers.length && table.size <= MEMO_MAX_KEYS) {
    // Growth moves the entries, so each round has a memo of its own.
    if (!table.tryReserve(1, MAX_ENTRY_HEADER + MAX_NUMBER_BYTES)) break;
    const { wasm } = table.heap;
    const memo = wasm.openMemo();
    if (memo === 0) break;
    try {
      from = runUntilFull(table, run, memo, from);
    } finally {
      wasm.closeMemo(memo);
    }
  }
  return from;
}

function runUntilFull(table: Table, run: IntegerRun, memo: number, start: number): number {
  const { integers, unsigned, operation, accept } = run;
  const { heap } = table;
  const inputs = new Int32Array(heap.bytes.buffer, INTEGERS_AT, BATCH_KEYS);
  new Float64Array(heap.bytes.buffer, AMOUNTS_AT, BATCH_KEYS).fill(run.amount);
  heap.forgetLastLookup();
  let from = start;
  for (let done = BATCH_KEYS; done === BATCH_KEYS && table.size <= MEMO_MAX_KEYS; from += done) {
    const piece = integers.subarray(from, from + BATCH_KEYS);
    inputs.set(piece);
    done = heap.wasm.runIntegers(table.address, operation, memo, piece.length, unsigned);
    table.noteBatch(done);
    if (accept !== undefined) for (let i = 0; i < done; i++) accept(heap.ordinals[i] as number, undefined);
  }
  return from;
}
