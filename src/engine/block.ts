import {
  BUCKET_BYTES,
  ENTRY_COUNT,
  KEYS_PER_BUCKET,
  KEYS_PER_SPARSE_BUCKET,
  LONG_LENGTH,
  LONG_LENGTH_BYTES,
  OVERREAD_BYTES,
  OVERRUN_BYTES,
  SPARSE_BUCKETS,
} from "../../assembly/abi.js";
import { OPAQUE_BYTES, TAG_OPAQUE } from "../../assembly/key-format.js";
import { CapacityError } from "./capacity-error.js";
import { Heap } from "./heap.js";
import type { KeyBytes } from "./key-bytes.js";
import { destroyAfter, sharedHeap } from "./shared-heaps.js";
import { FULL_HEAP_BYTES, OWN_HEAP_BYTES } from "./tuning.js";

/** One bucket, and entries for three short keys. */
const SMALLEST_CAPACITY = 128;
const LARGEST_CAPACITY = 2 ** 32 - 2 ** 17;

export function keysIn(buckets: number): number {
  return buckets * (buckets <= SPARSE_BUCKETS ? KEYS_PER_SPARSE_BUCKET : KEYS_PER_BUCKET);
}

export function bucketsFor(keys: number): number {
  let buckets = 1;
  while (keysIn(buckets) < keys) buckets *= 2;
  return buckets;
}

/** The sizes to ask for, best first: near the end of memory, any room beats a round number. */
function capacitiesFor(needed: number): number[] {
  if (needed > LARGEST_CAPACITY) return [];
  const wishes = [2 ** (32 - Math.clz32(needed - 1)), needed * 1.125, needed];
  return wishes.map((wish) => Math.min(LARGEST_CAPACITY, Math.ceil(wish / BUCKET_BYTES) * BUCKET_BYTES));
}

/**
 * A table's place in memory: which heap, where, how large, and what an entry there says.
 * An entry is an address, good until the table next changes.
 */
export class Block {
  heap: Heap;
  address: number;
  /** The address of the first entry. */
  entries: number;
  buckets: number = 1;
  capacity: number = SMALLEST_CAPACITY;
  readonly lengthOffset: number;
  #ownsHeap: boolean = false;

  constructor(lengthOffset: number) {
    const heap = sharedHeap(SMALLEST_CAPACITY);
    const address = heap.wasm.create(lengthOffset, 1, SMALLEST_CAPACITY) >>> 0;
    if (address === 0) throw new CapacityError("cannot create a collection: WebAssembly memory cannot grow");
    heap.wasm.adopt(address, 0, 0);
    heap.forgetLastLookup();
    this.heap = heap;
    this.address = address;
    this.entries = heap.wasm.entriesOf(address) >>> 0;
    this.lengthOffset = lengthOffset;
    destroyAfter(this, heap, address);
  }

  get used(): number {
    return this.heap.wasm.usedBy(this.address) >>> 0;
  }

  ordinalOf(entry: number): number {
    return this.heap.view.getInt32(entry, true);
  }

  countOf(entry: number): number {
    return this.heap.view.getFloat64(entry + ENTRY_COUNT, true);
  }

  setCount(entry: number, count: number): void {
    this.heap.view.setFloat64(entry + ENTRY_COUNT, count, true);
  }

  keyStart(entry: number): number {
    const field = entry + this.lengthOffset;
    return field + (this.heap.bytes[field] === LONG_LENGTH ? LONG_LENGTH_BYTES : 1);
  }

  /** Also where the next entry starts. */
  keyEnd(entry: number): number {
    const field = entry + this.lengthOffset;
    const length = this.heap.bytes[field] as number;
    if (length !== LONG_LENGTH) return field + 1 + length;
    return field + LONG_LENGTH_BYTES + this.heap.view.getUint32(field + 1, true);
  }

  keyOf(entry: number): KeyBytes {
    return { bytes: this.heap.bytes, view: this.heap.view, start: this.keyStart(entry), end: this.keyEnd(entry) };
  }

  /** Whether the whole key is opaque, as against data with opaque parts. */
  isOpaque(entry: number): boolean {
    const field = entry + this.lengthOffset;
    return this.heap.bytes[field] === OPAQUE_BYTES && this.heap.bytes[field + 1] === TAG_OPAQUE;
  }

  /** Makes the index `buckets` long, with `bytes` for entries. Returns false, and changes nothing, if it cannot. */
  protected grow(buckets: number, bytes: number): boolean {
    const needed = neededCapacity(buckets, bytes);
    if (needed <= this.capacity) return buckets === this.buckets || this.#resize(buckets, this.capacity);
    const capacities = capacitiesFor(needed);
    const [best] = capacities;
    if (best === undefined) return false;
    // Many tables that start small and grow together would otherwise fill one heap to its ceiling.
    const crowded = this.heap.bytes.length > 4 * FULL_HEAP_BYTES;
    if (!this.#ownsHeap && (best > OWN_HEAP_BYTES || crowded) && this.#move(this, buckets, best)) return true;
    // Growing the memory is costly, so first use up what it has.
    const rest = this.heap.bytes.length - (this.entries - this.buckets * BUCKET_BYTES) - OVERREAD_BYTES;
    if (this.#ownsHeap && needed <= rest && rest < best) capacities.unshift(rest);
    return capacities.some((capacity) => this.#resize(buckets, capacity));
  }

  /** Hands memory back if the block is far larger than the table. A heap cannot shrink, so the table moves. */
  protected trim(bytes: number): void {
    const [best] = capacitiesFor(neededCapacity(this.buckets, 2 * bytes));
    if (best !== undefined && best * 4 <= this.capacity) this.#move(this, this.buckets, best);
  }

  /** Replaces this block's entries with a copy of another's, holes included. */
  protected copyEntries(source: Block, bytes: number): boolean {
    const capacities = capacitiesFor(neededCapacity(source.buckets, bytes));
    return capacities.some((capacity) => this.#move(source, source.buckets, capacity));
  }

  #resize(buckets: number, capacity: number): boolean {
    if (!this.heap.wasm.resize(this.address, buckets, capacity)) return false;
    this.resized(buckets, capacity);
    return true;
  }

  /** Takes a new block, in whichever heap suits its size, and fills it with the entries of `source`. */
  #move(source: Block, buckets: number, capacity: number): boolean {
    const own = capacity > OWN_HEAP_BYTES ? Heap.create() : undefined;
    const heap = own ?? sharedHeap(capacity);
    // Refused a heap of its own: growing where it is may need no copy.
    if (heap === this.heap && source === this && capacity > this.capacity) return false;
    const address = heap.wasm.create(this.lengthOffset, buckets, capacity) >>> 0;
    if (address === 0) return false;
    const { used, entries } = source;
    heap.bytes.set(source.heap.bytes.subarray(entries, entries + used), heap.wasm.entriesOf(address) >>> 0);
    heap.wasm.adopt(address, used, source.heap.wasm.ordinalsOf(source.address));
    heap.forgetLastLookup();

    this.heap.wasm.vacate(this.address);
    this.heap = heap;
    this.address = address;
    this.#ownsHeap = own !== undefined;
    this.resized(buckets, capacity);
    if (own === undefined) destroyAfter(this, heap, address);
    return true;
  }

  protected resized(buckets: number, capacity: number): void {
    this.buckets = buckets;
    this.capacity = capacity;
    this.entries = this.heap.wasm.entriesOf(this.address) >>> 0;
  }
}

function neededCapacity(buckets: number, entryBytes: number): number {
  return buckets * BUCKET_BYTES + entryBytes + OVERRUN_BYTES;
}
