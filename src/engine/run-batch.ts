// Many keys in one call to the module.

import {
  ABSENT,
  AMOUNTS_AT,
  ASK_NEVER,
  BATCH_KEYS,
  COUNT,
  COUNTED_FIELD,
  ENDS_AT,
  ENTRIES_FIELD,
  FIND,
  HASHES_AT,
  INTEGERS_AT,
  MAX_ENTRY_HEADER,
  STAGE_AT,
  STAGE_BYTES,
} from "../../assembly/abi.js";
import { MAX_NUMBER_BYTES } from "../../assembly/key-format.js";
import type { Batch } from "./batch.js";
import { indexed, makeRoomFor, tryReserve } from "./growth.js";
import { codeOfBytes } from "./hash-bytes.js";
import type { Table } from "./table.js";
import { MEMO_MAX_KEYS } from "./tuning.js";

/** Comes before each batch, so that the module can tell it from the last one being run again. */
export function beginBatch(table: Table): void {
  if (table.heap !== undefined) table.setField(COUNTED_FIELD, 0);
}

/**
 * Applies FIND, INSERT or COUNT to every key of a batch, and fills in its entries. If the batch fits the stage
 * and the table has room for it, it can be run again.
 */
export function runBatch(table: Table, operation: number, batch: Batch): void {
  const { count, ends } = batch;
  table.forecast?.saw(count);
  for (let from = 0; from < count; ) {
    const { wasm, memory, entries } = indexed(table);
    const start = batch.startOf(from);
    let to = count;
    while (to > from && (ends[to - 1] as number) - start > STAGE_BYTES) to--;
    if (to === from) {
      runLongKey(table, operation, batch, from++);
      continue;
    }
    if (operation !== FIND) table.changed();
    if (operation === COUNT) table.isEdited = true;
    memory.bytes.set(batch.inputs, ENDS_AT);
    memory.bytes.set(batch.bytes.subarray(start, ends[to - 1]), STAGE_AT);
    const done = wasm.runBatch(table.address, operation, from, to, start);
    batch.entries.set(from === 0 ? entries : entries.subarray(from), from);
    if (operation === FIND)
      batch.hashes.set(new Int32Array(memory.bytes.buffer, HASHES_AT + 4 * from, to - from), from);
    if (done < to) makeRoom(table, batch, done);
    from = done;
  }
}

function runLongKey(table: Table, operation: number, batch: Batch, position: number): void {
  const key = batch.keyAt(position);
  let entry = table.probe(key, ASK_NEVER);
  if (entry === ABSENT && operation !== FIND) {
    makeRoom(table, batch, position);
    entry = table.append(table.place(key), key.end - key.start, 0);
  }
  if (operation === COUNT) table.addToCount(entry, batch.amounts[position] as number);
  if (operation === FIND) batch.hashes[position] = codeOfBytes(key);
  batch.entries[position] = entry;
}

/** Makes room for the key at `position`. The entries of those before it move along. */
function makeRoom(table: Table, batch: Batch, position: number): void {
  const before = table.field(ENTRIES_FIELD);
  makeRoomFor(table, (batch.ends[position] as number) - batch.startOf(position));
  const shift = table.field(ENTRIES_FIELD) - before;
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
 * `accept` gets each one's entry, or ABSENT, and must run no user code.
 */
export function runIntegers(
  table: Table,
  operation: number,
  { array, isUnsigned, amount }: Integers,
  accept: ((entry: number, value: undefined) => void) | undefined,
): number {
  // As the heap lays them out. A batch that is finished later needs its own copy.
  const inputs = new Uint8Array(STAGE_AT - INTEGERS_AT);
  const integers = new Int32Array(inputs.buffer, 0, BATCH_KEYS);
  new Float64Array(inputs.buffer, AMOUNTS_AT - INTEGERS_AT).fill(amount);
  let from = 0;
  // Growth moves the entries, so each round has a memo of its own.
  while (from < array.length && table.size <= MEMO_MAX_KEYS) {
    const heap = indexed(table) && tryReserve(table, 1, MAX_ENTRY_HEADER + MAX_NUMBER_BYTES) ? table.heap : undefined;
    const memo = heap?.wasm.openMemo();
    if (!heap || !memo) break;
    let done = BATCH_KEYS;
    const run = (): void => {
      heap.memory.bytes.set(inputs, INTEGERS_AT);
      if (operation === COUNT) table.isEdited = true;
      done = heap.wasm.runIntegers(table.address, operation, memo, done, isUnsigned);
    };
    for (; done === BATCH_KEYS && table.size <= MEMO_MAX_KEYS; from += done) {
      const piece = array.subarray(from, from + BATCH_KEYS);
      integers.set(piece);
      done = piece.length;
      beginBatch(table);
      if (operation === FIND) run();
      else table.perform(run);
      table.forecast?.saw(done);
      if (accept !== undefined) for (let i = 0; i < done; i++) accept(heap.entries[i] as number, undefined);
    }
    heap.wasm.closeMemo(memo);
  }
  return from;
}
