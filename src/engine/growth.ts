// Giving a table room, and taking it back. A table starts in a slab, gets an index in a shared heap, and when it is
// large moves to a heap of its own. Its entries keep their ordinals and their offsets.

import * as ABI from "../../assembly/abi.js";
import * as HEADER from "../../assembly/header.js";
import { CapacityError } from "./capacity-error.js";
import { Heap } from "./heap.js";
import { copyKey, type Memory } from "./key-bytes.js";
import { destroyAfter, sharedHeap } from "./shared-heaps.js";
import type { Table } from "./table.js";
import { FULL_HEAP_BYTES, OWN_HEAP_BYTES, QUADRUPLE_BUCKETS, UNINDEXED_BYTES, UNINDEXED_KEYS } from "./tuning.js";
import { allocateInSlab } from "./unindexed.js";

const LARGEST_CAPACITY = 2 ** 32 - 2 ** 17;
/** Eight integer pairs. */
const SMALLEST_ROOM = 112;

export function bucketsFor(keys: number): number {
  let buckets = 1;
  while (buckets * (buckets <= ABI.SPARSE_BUCKETS ? ABI.KEYS_PER_SPARSE_BUCKET : ABI.KEYS_PER_BUCKET) < keys)
    buckets *= 2;
  return buckets;
}

/** The table's heap. If it has none, it first moves to one, and gets an index. */
export function indexed(table: Table): Heap {
  if (table.heap === undefined && !growIndex(table, 0, table.roomWith(0))) throw outOfRoom(table, "get an index");
  return table.heap as Heap;
}

/** Makes room for `keys` more entries of `bytes` in all, or throws CapacityError. */
export function reserve(table: Table, keys: number, bytes: number): void {
  if (!tryReserve(table, keys, bytes)) throw outOfRoom(table, `grow by ${keys === 1 ? "another" : keys}`);
}

export function tryReserve(table: Table, keys: number, bytes: number): boolean {
  if (table.hasRoom(keys, bytes)) return true;
  const room = table.roomWith(bytes);
  if (table.heap !== undefined || table.ordinals + keys > UNINDEXED_KEYS || room > UNINDEXED_BYTES) {
    return growIndex(table, keys, room);
  }
  moveToSlab(table, table, room);
  return true;
}

export function entryBytes(table: Table, length: number): number {
  return table.lengthOffset + (length < ABI.LONG_LENGTH ? 1 : ABI.LONG_LENGTH_BYTES) + length;
}

/** Lets `append` take a key of this length, or throws CapacityError. */
export function makeRoomFor(table: Table, length: number): void {
  keepSpareFor(table, length);
  if (length >= ABI.LONG_LENGTH) indexed(table);
  reserve(table, 1, entryBytes(table, length));
}

export function keepSpareFor(table: Table, length: number): void {
  if (!table.lacksSpareFor(length)) return;
  reserve(table, 0, length + ABI.MAX_ENTRY_HEADER - table.field(HEADER.SPARE));
  table.setField(HEADER.SPARE, length + ABI.MAX_ENTRY_HEADER);
}

/** Makes `table`, which is new, a copy of `source`, with the same ordinals. */
export function copyTable(table: Table, source: Table): void {
  const room = source.roomWith(0);
  if (source.heap === undefined) moveToSlab(table, source, room);
  else if (!copyToHeap(table, source, source.buckets, room)) throw outOfRoom(source, "be copied");
}

/** Hands memory back if the table has far more than it needs. A heap cannot shrink, so the table moves. */
export function trim(table: Table): void {
  const { buckets } = table;
  const [best = Number.POSITIVE_INFINITY] = capacitiesFor(buckets, 2 * table.roomWith(0));
  if (table.heap !== undefined && best * 4 <= table.field(HEADER.CAPACITY)) moveToHeap(table, table, buckets, best);
}

function growIndex(table: Table, keys: number, room: number): boolean {
  const { buckets, ordinals } = table;
  const least = Math.max(buckets, bucketsFor(ordinals + keys));
  if (least > buckets) {
    const quadrupled = buckets * 4 <= QUADRUPLE_BUCKETS ? Math.max(buckets, keys > 0 ? 1 : 0) * 4 : 0;
    const ample = Math.max(quadrupled, bucketsFor(table.forecast?.roomFor(ordinals) ?? 0));
    if (ample > least && grow(table, ample, room)) return true;
  }
  return grow(table, least, room);
}

/** The capacities to ask for, best first: near the end of memory, any room beats a round number. */
function capacitiesFor(buckets: number, room: number): number[] {
  const needed = buckets * ABI.BUCKET_BYTES + room + ABI.OVERRUN_BYTES;
  if (needed > LARGEST_CAPACITY) return [];
  const wishes = [2 ** (32 - Math.clz32(needed - 1)), needed * 1.125, needed];
  return wishes.map((wish) => Math.min(LARGEST_CAPACITY, Math.ceil(wish / ABI.BUCKET_BYTES) * ABI.BUCKET_BYTES) >>> 0);
}

/** Makes the index `buckets` long, with `room` for entries. Returns false, and changes nothing, if it cannot. */
function grow(table: Table, buckets: number, room: number): boolean {
  const { heap, ownsHeap } = table;
  if (heap === undefined) return copyToHeap(table, table, buckets, room);
  const capacity = table.field(HEADER.CAPACITY);
  const needed = buckets * ABI.BUCKET_BYTES + room + ABI.OVERRUN_BYTES;
  if (needed <= capacity) return resize(table, heap, buckets, capacity);
  const capacities = capacitiesFor(buckets, room);
  const [best] = capacities;
  if (best === undefined) return false;
  // Many tables that start small and grow together would otherwise fill one heap to its ceiling.
  const { length } = heap.memory.bytes;
  const crowded = length > 4 * FULL_HEAP_BYTES;
  if (!ownsHeap && (best > OWN_HEAP_BYTES || crowded) && moveToHeap(table, table, buckets, best)) return true;
  // Growing the memory is costly, so first use up what it has.
  const rest = length - table.field(HEADER.INDEX) - ABI.OVERREAD_BYTES;
  if (ownsHeap && needed <= rest && rest < best) capacities.unshift(rest);
  return capacities.some((wish) => resize(table, heap, buckets, wish));
}

function resize(table: Table, { wasm }: Heap, buckets: number, capacity: number): boolean {
  const keepsIndex = buckets === table.buckets;
  let isResized = false;
  table.perform(() => {
    isResized = wasm.resize(table.address, buckets, capacity) !== 0;
    if (isResized && !keepsIndex) wasm.rebuildIndex(table.address);
  });
  return isResized;
}

// A move fills the new place first, and then points the table to it with plain assignments.

function moveToSlab(table: Table, source: Table, needed: number): void {
  const room = Math.min(Math.max(2 * needed, SMALLEST_ROOM), UNINDEXED_BYTES);
  const { memory, address } = allocateInSlab(room);
  memory.view.setInt32(address + HEADER.ENTRIES, address + HEADER.UNINDEXED_BYTES, true);
  memory.view.setInt32(address + HEADER.MAX_ORDINALS, UNINDEXED_KEYS, true);
  memory.view.setInt32(address + HEADER.ROOM, room, true);
  copyContents(source, memory, address);
  table.changed();
  table.memory = memory;
  table.address = address;
}

function copyToHeap(table: Table, source: Table, buckets: number, room: number): boolean {
  return capacitiesFor(buckets, room).some((capacity) => moveToHeap(table, source, buckets, capacity));
}

/** Takes a new place, in whichever heap suits its size, and fills it with the entries of `source`. */
function moveToHeap(table: Table, source: Table, buckets: number, capacity: number): boolean {
  const { heap: oldHeap, address: oldAddress } = table;
  const own = capacity > OWN_HEAP_BYTES ? Heap.create() : undefined;
  const heap = own ?? sharedHeap(capacity);
  // Refused a heap of its own: growing where it is may need no copy.
  if (heap === oldHeap && capacity > table.field(HEADER.CAPACITY)) return false;
  const address = heap.wasm.create(source.lengthOffset, buckets, capacity) >>> 0;
  if (address === 0) return false;
  if (own === undefined) destroyAfter(table, heap, address);
  copyContents(source, heap.memory, address);
  heap.wasm.rebuildIndex(address);
  table.changed();
  table.heap = heap;
  table.ownsHeap = own !== undefined;
  table.memory = heap.memory;
  table.address = address;
  oldHeap?.wasm.vacate(oldAddress);
  return true;
}

function copyContents(source: Table, target: Memory, address: number): void {
  if (source.ordinals + source.field(HEADER.SPARE) === 0) return;
  const { bytes, view } = source.memory;
  const entries = target.view.getUint32(address + HEADER.ENTRIES, true);
  copyKey({ bytes, view, start: source.field(HEADER.ENTRIES), end: source.end }, target, entries);
  for (let offset = HEADER.USED; offset < HEADER.UNINDEXED_BYTES; offset += 4)
    target.view.setUint32(address + offset, source.field(offset), true);
}

function outOfRoom({ size, bytes }: Table, wish: string): CapacityError {
  return new CapacityError(
    `a collection of ${size} keys cannot ${wish}: it takes ${Math.ceil(bytes / 2 ** 20)} MiB, and ` +
      "WebAssembly memory, which ends at 4 GiB, has no more room",
  );
}
