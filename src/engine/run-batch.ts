// Many keys in one call to the module.

import * as ABI from "../../assembly/abi.js";
import * as HEADER from "../../assembly/header.js";
import { MAX_NUMBER_BYTES } from "../../assembly/key-format.js";
import type { Batch } from "./batch.js";
import { indexed, makeRoomFor, tryReserve } from "./growth.js";
import { codeOfBytes } from "./hash-bytes.js";
import type { Table } from "./table.js";
import { MEMO_MAX_KEYS } from "./tuning.js";

/** Comes before each batch, so that the module can tell it from the last one being run again. */
export function beginBatch(table: Table): void {
  if (table.heap !== undefined) table.setField(HEADER.COUNTED, 0);
}

/**
 * Applies FIND, INSERT or COUNT to the keys from `from` up to `to`, which fit the stage, and fills in their entries.
 * Returns `to`, or the position of a key that found no room. It can be run again.
 */
export function runStaged(table: Table, operation: number, batch: Batch, from: number, to: number): number {
  const { wasm, memory, entries } = indexed(table);
  const start = batch.startOf(from);
  if (operation !== ABI.FIND) table.changed();
  if (operation === ABI.COUNT) table.isEdited = true;
  memory.bytes.set(batch.inputs, ABI.ENDS_AT);
  memory.bytes.set(batch.bytes.subarray(start, batch.startOf(to)), ABI.STAGE_AT);
  const done = wasm.runBatch(table.address, operation, from, to, start);
  batch.entries.set(from === 0 ? entries : entries.subarray(from), from);
  table.forecast?.saw(done - from);
  return done;
}

/** The same for a whole batch of any keys, for which it makes room. A FIND also fills in their hashes. */
export function runBatch(table: Table, operation: number, batch: Batch): void {
  const { count, ends } = batch;
  for (let from = 0; from < count; ) {
    let to = count;
    while (to > from && (ends[to - 1] as number) - batch.startOf(from) > ABI.STAGE_BYTES) to--;
    if (to === from) {
      runLongKey(table, operation, batch, from++);
      continue;
    }
    const done = runStaged(table, operation, batch, from, to);
    if (operation === ABI.FIND)
      batch.hashes.set(new Int32Array(table.memory.bytes.buffer, ABI.HASHES_AT + 4 * from, to - from), from);
    if (done < to) makeRoom(table, batch, done);
    from = done;
  }
}

function runLongKey(table: Table, operation: number, batch: Batch, position: number): void {
  const key = batch.keyAt(position);
  let entry = table.probe(key, ABI.ASK_NEVER);
  if (entry === ABI.ABSENT && operation !== ABI.FIND) {
    makeRoom(table, batch, position);
    entry = table.append(table.place(key), key.end - key.start, 0);
  }
  if (operation === ABI.COUNT) table.addToCount(entry, batch.amounts[position] as number);
  if (operation === ABI.FIND) batch.hashes[position] = codeOfBytes(key);
  batch.entries[position] = entry;
}

/** Makes room for the key at `position`. The entries of those before it move along. */
function makeRoom(table: Table, batch: Batch, position: number): void {
  const before = table.field(HEADER.ENTRIES);
  makeRoomFor(table, (batch.ends[position] as number) - batch.startOf(position));
  const shift = table.field(HEADER.ENTRIES) - before;
  for (let i = 0; i < position; i++) (batch.entries[i] as number) += shift;
}

/** A typed array of integers, which the module takes as they are. assembly/table/integers.ts says why that is fast. */
export interface Integers {
  /** Its elements have at most 32 bits. */
  readonly array: Int32Array;
  readonly isUnsigned: boolean;
  /** What a COUNT adds for each. */
  readonly amount: number;
}

/**
 * Runs the integers for as long as the table has few enough keys to gain by it, and returns how many that was.
 * `accept` gets each one's entry, and must run no user code.
 */
export function runIntegers(
  table: Table,
  operation: number,
  { array, isUnsigned, amount }: Integers,
  accept: ((entry: number, value: undefined) => void) | undefined,
): number {
  // As the heap lays them out. A batch that is finished later needs its own copy.
  const inputs = new Uint8Array(ABI.STAGE_AT - ABI.INTEGERS_AT);
  const integers = new Int32Array(inputs.buffer, 0, ABI.BATCH_KEYS);
  new Float64Array(inputs.buffer, ABI.AMOUNTS_AT - ABI.INTEGERS_AT).fill(amount);
  let from = 0;
  // Growth moves the entries, so each round has a memo of its own.
  while (from < array.length && table.size <= MEMO_MAX_KEYS) {
    const heap =
      indexed(table) && tryReserve(table, 1, ABI.MAX_ENTRY_HEADER + MAX_NUMBER_BYTES) ? table.heap : undefined;
    const memo = heap?.wasm.openMemo();
    if (!heap || !memo) break;
    let done = ABI.BATCH_KEYS;
    const run = (): void => {
      heap.memory.bytes.set(inputs, ABI.INTEGERS_AT);
      if (operation === ABI.COUNT) table.isEdited = true;
      done = heap.wasm.runIntegers(table.address, operation, memo, done, isUnsigned);
    };
    for (; done === ABI.BATCH_KEYS && table.size <= MEMO_MAX_KEYS; from += done) {
      const piece = array.subarray(from, from + ABI.BATCH_KEYS);
      integers.set(piece);
      done = piece.length;
      beginBatch(table);
      table.perform(run);
      table.forecast?.saw(done);
      if (accept !== undefined) for (let i = 0; i < done; i++) accept(heap.entries[i] as number, undefined);
    }
    heap.wasm.closeMemo(memo);
  }
  return from;
}
