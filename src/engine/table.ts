import {
  ABSENT,
  ASK_CALLER,
  ASK_NEVER,
  BUCKET_BYTES,
  COUNT,
  COUNTED_LENGTH_OFFSET,
  DIFFERENT,
  ENDS_AT,
  FIND,
  MAX_ENTRY_HEADER,
  NO_ORDINAL,
  NO_ROOM,
  OVERRUN_BYTES,
  PLAIN_LENGTH_OFFSET,
  RESTART,
  SAME,
  STAGE_AT,
  STAGE_BYTES,
} from "../../assembly/abi.js";
import type { Batch } from "./batch.js";
import { Block, bucketsFor, keysIn } from "./block.js";
import { CapacityError } from "./capacity-error.js";
import type { Epoch } from "./epoch.js";
import type { Forecast } from "./forecast.js";
import type { KeyBytes } from "./key-bytes.js";
import { EAGER_COMPACTION_ENTRIES, MIN_COMPACTED_BYTES, QUADRUPLE_BUCKETS } from "./tuning.js";

/** How often one lookup starts over because `equals` changed the table. */
const MAX_RESTARTS = 64;

/** Whatever is filed under a table's ordinals, and so must follow when they change. */
export interface OrdinalKeeper {
  /** Whether anything is filed at all. */
  readonly keepsAny: boolean;
  /** Of `ordinals` in all, drops these, given in ascending order; later ones move down. */
  closeHoles(holes: Uint32Array, ordinals: number): void;
}

/** A handle on one table of byte keys. assembly/table/table.ts has the glossary and the layout. */
export class Table extends Block {
  /** Entries, holes included: the ordinal of the next new key. */
  ordinals: number = 0;
  holes: number = 0;
  /** Changes whenever a key comes or goes or entries move. It wraps, so compare it only for equality. */
  version: number = 0;
  /** Present once a cursor has been made. */
  epoch: Epoch | undefined = undefined;
  /** Present while a long data set goes in. */
  forecast: Forecast | undefined = undefined;
  #holeBytes: number = 0;
  #spare: number = 0;
  readonly #keeper: OrdinalKeeper;

  constructor(counted: boolean, keeper: OrdinalKeeper) {
    super(counted ? COUNTED_LENGTH_OFFSET : PLAIN_LENGTH_OFFSET);
    this.#keeper = keeper;
  }

  get size(): number {
    return this.ordinals - this.holes;
  }

  /** Returns the entry with these very bytes, or ABSENT. */
  find(key: KeyBytes): number {
    const length = key.end - key.start;
    if (length <= STAGE_BYTES) return this.heap.find(this.address, this.version, key, ASK_NEVER);
    if (length + MAX_ENTRY_HEADER > this.#spare) return ABSENT;
    return this.heap.wasm.find(this.address, this.#stage(key), length, ASK_NEVER) >>> 0;
  }

  /** For a whole opaque key: the first entry that `findAsking` would ask about, or ABSENT. */
  candidateFor(key: KeyBytes): number {
    return this.heap.find(this.address, this.version, key, ASK_CALLER);
  }

  /** Like `find`, where `matches`, which runs user code, decides what bytes cannot. */
  findAsking(key: KeyBytes, ask: number, matches: (entry: number) => boolean): number {
    const length = key.end - key.start;
    for (let restarts = 0; restarts < MAX_RESTARTS; restarts++) {
      this.#keepSpareFor(length);
      const { heap, version } = this;
      const outer = heap.answerer;
      heap.answerer = (entry) => {
        const same = matches(entry);
        if (this.version !== version) return RESTART;
        if (same) return SAME;
        // A nested call may have used the stage.
        this.#stage(key);
        return DIFFERENT;
      };
      try {
        const entry = heap.wasm.find(this.address, this.#stage(key), length, ask) >>> 0;
        if (entry !== RESTART) return entry;
      } finally {
        heap.answerer = outer;
      }
    }
    throw keptChanging();
  }

  /** Adds a key that `find` has just missed, and returns its entry. */
  append(key: KeyBytes): number {
    const length = key.end - key.start;
    this.#keepSpareFor(length);
    let entry = this.heap.wasm.append(this.address, this.#stage(key), length) >>> 0;
    if (entry === NO_ROOM) {
      this.reserve(1, length + MAX_ENTRY_HEADER);
      entry = this.heap.wasm.append(this.address, this.#stage(key), length) >>> 0;
    }
    this.ordinals++;
    this.#changed();
    return entry;
  }

  remove(entry: number): void {
    this.#holeBytes += this.keyEnd(entry) - entry;
    this.heap.wasm.remove(this.address, entry);
    this.holes++;
    this.#changed();
    if (this.ordinals >= EAGER_COMPACTION_ENTRIES && this.holes > this.ordinals * 0.75) {
      this.#compact(Math.min(this.buckets, bucketsFor(2 * this.size)));
      this.trim(this.used + this.#spare);
    }
  }

  /**
   * Applies FIND, INSERT or COUNT to every key of a batch, and fills in its ordinals.
   * Those hold as long as the table has no holes, or room was reserved.
   */
  run(operation: number, batch: Batch): void {
    const { count, ends } = batch;
    for (let from = 0; from < count; ) {
      const start = batch.startOf(from);
      let to = count;
      while (to > from && (ends[to - 1] as number) - start > STAGE_BYTES) to--;
      if (to === from) {
        this.#runLongKey(operation, batch, from++);
        continue;
      }
      const { heap } = this;
      heap.bytes.set(batch.inputs, ENDS_AT);
      heap.stageBytes(batch.bytes.subarray(start, ends[to - 1]));
      const done = heap.wasm.runBatch(this.address, operation, from, to, start);
      if (from === 0) batch.ordinals.set(heap.ordinals);
      else batch.ordinals.set(heap.ordinals.subarray(from), from);
      this.noteBatch(done - from);
      if (done < to) this.reserve(1, (ends[done] as number) - batch.startOf(done) + MAX_ENTRY_HEADER);
      from = done;
    }
  }

  /** Catches up with a batch of this many keys that the module has run. */
  noteBatch(keys: number): void {
    this.forecast?.saw(keys);
    const ordinals = this.heap.wasm.ordinalsOf(this.address);
    if (ordinals !== this.ordinals) this.#changed();
    this.ordinals = ordinals;
  }

  #runLongKey(operation: number, batch: Batch, position: number): void {
    const { bytes } = batch;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const key = { bytes, view, start: batch.startOf(position), end: batch.ends[position] as number };
    let entry = this.find(key);
    if (entry === ABSENT && operation !== FIND) entry = this.append(key);
    if (operation === COUNT) this.setCount(entry, this.countOf(entry) + (batch.amounts[position] as number));
    batch.ordinals[position] = entry === ABSENT ? NO_ORDINAL : this.ordinalOf(entry);
  }

  /** Makes room for `keys` more entries of `bytes` in all, or throws CapacityError. */
  reserve(keys: number, bytes: number): void {
    if (this.tryReserve(keys, bytes)) return;
    throw new CapacityError(
      `a collection of ${this.size} keys cannot grow by ${keys === 1 ? "another" : keys}: it takes ` +
        `${Math.ceil(this.bytes / 2 ** 20)} MiB, and WebAssembly memory, which ends at 4 GiB, has no more room`,
    );
  }

  tryReserve(keys: number, bytes: number): boolean {
    if (this.#hasRoom(keys, bytes)) return true;
    if (this.#repaysCompaction()) this.#compact(this.buckets);
    if (this.#growFor(keys, bytes)) return true;
    if (this.holes === 0) return false;
    this.#compact(this.buckets);
    return this.#growFor(keys, bytes);
  }

  /** The memory that the index and the entries fill. Room beyond them is not touched, and costs nothing. */
  get bytes(): number {
    return this.buckets * BUCKET_BYTES + this.used;
  }

  /** The buckets that a lookup of `entry` reads, plus the other keys that it compares. */
  probeLength(entry: number): number {
    return this.heap.wasm.trace(this.address, entry);
  }

  clear(): void {
    this.heap.wasm.adopt(this.address, 0, 0);
    this.ordinals = 0;
    this.holes = 0;
    this.#holeBytes = 0;
    this.#spare = 0;
    this.epoch = this.epoch?.end(undefined);
    this.#compact(1);
    this.trim(0);
    this.heap.wasm.setSpare(this.address, 0);
  }

  /** Makes this table, which is new, a copy of `source`, with the same ordinals. */
  copyFrom(source: Table): void {
    this.#spare = source.#spare;
    if (!this.copyEntries(source, source.used + source.#spare)) {
      throw new CapacityError(`cannot copy a collection of ${source.size} keys: WebAssembly memory cannot grow`);
    }
    this.ordinals = source.ordinals;
    this.holes = source.holes;
    this.#holeBytes = source.#holeBytes;
  }

  protected override resized(buckets: number, capacity: number): void {
    super.resized(buckets, capacity);
    if (this.#spare > 0) this.heap.wasm.setSpare(this.address, this.#spare);
    this.#changed();
  }

  #changed(): void {
    this.version = (this.version + 1) & 0x3fffffff;
  }

  /** Puts a key where the module can read it, and returns that address. */
  #stage(key: KeyBytes): number {
    if (key.end - key.start <= STAGE_BYTES) {
      this.heap.stage(key);
      return STAGE_AT;
    }
    const spare = this.entries + this.used + MAX_ENTRY_HEADER;
    this.heap.bytes.set(key.bytes.subarray(key.start, key.end), spare);
    return spare;
  }

  /** Room for the longest key is always kept, so that even a full table can look it up. */
  #keepSpareFor(length: number): void {
    const spare = length + MAX_ENTRY_HEADER;
    if (length <= STAGE_BYTES || spare <= this.#spare) return;
    this.reserve(0, spare - this.#spare);
    this.#spare = spare;
    this.heap.wasm.setSpare(this.address, spare);
  }

  /** With fewer holes, the next compaction would come too soon to pay for itself. */
  #repaysCompaction(): boolean {
    const bytes = this.#holeBytes;
    return bytes >= MIN_COMPACTED_BYTES && (this.holes * 4 >= this.ordinals || bytes * 4 >= this.used);
  }

  #hasRoom(keys: number, bytes: number): boolean {
    const fits = this.bytes + bytes + this.#spare + OVERRUN_BYTES <= this.capacity;
    return fits && this.ordinals + keys <= keysIn(this.buckets);
  }

  #growFor(keys: number, bytes: number): boolean {
    const entryBytes = this.used + bytes + this.#spare;
    const least = Math.max(this.buckets, bucketsFor(this.ordinals + keys));
    return (least > this.buckets && this.#growAhead(least, entryBytes)) || this.grow(least, entryBytes);
  }

  #growAhead(least: number, entryBytes: number): boolean {
    const quadrupled = this.buckets > 1 && this.buckets * 4 <= QUADRUPLE_BUCKETS ? this.buckets * 4 : 0;
    const ample = Math.max(quadrupled, bucketsFor(this.forecast?.roomFor(this.ordinals) ?? 0));
    return ample > least && this.grow(ample, entryBytes);
  }

  #compact(buckets: number): void {
    if (this.holes > 0 && (this.epoch !== undefined || this.#keeper.keepsAny)) {
      const holes = this.#listHoles();
      this.#keeper.closeHoles(holes, this.ordinals);
      this.epoch = this.epoch?.end(holes);
    }
    this.heap.wasm.compact(this.address, buckets);
    this.ordinals -= this.holes;
    this.holes = 0;
    this.#holeBytes = 0;
    this.resized(buckets, this.capacity);
  }

  #listHoles(): Uint32Array {
    const holes = new Uint32Array(this.holes);
    for (let ordinal = 0, found = 0, entry = this.entries; found < holes.length; ordinal++) {
      if (this.ordinalOf(entry) === NO_ORDINAL) holes[found++] = ordinal;
      entry = this.keyEnd(entry);
    }
    return holes;
  }
}

function keptChanging(): Error {
  return new Error(`a key's \`equals\` changed the collection during each of ${MAX_RESTARTS} tries at one lookup`);
}
