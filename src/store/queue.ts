import { BATCH_KEYS, COUNT, MAX_ENTRY_HEADER, STAGE_BYTES } from "../../assembly/abi.js";
import { Batch } from "../engine/batch.js";
import { type KeyBytes, sameBytes } from "../engine/key-bytes.js";
import type { Table } from "../engine/table.js";
import { encodeKey } from "../keys/encode.js";
import { RecordType } from "../keys/record-type.js";
import { KeyWriter, returnWriter, takeWriter } from "../keys/writer.js";
import type { Belongings } from "./belongings.js";
import type { Task } from "./task.js";
import { WaitingOriginals } from "./waiting-originals.js";

/** A queue is full once it holds this much, and takes no longer key, so it always fits the stage. */
export const MAX_QUEUED_BYTES: number = STAGE_BYTES / 2;
/** The most that a queue can add to a table's entries. */
export const QUEUE_ROOM: number = STAGE_BYTES + BATCH_KEYS * MAX_ENTRY_HEADER;

/** Keys that are encoded and have room reserved, but have yet to reach the table. It gives a plain loop batch speed. */
export class Queue extends Batch {
  task: Task;
  /** A key is half written: its user code is running, or threw. */
  busy: boolean = false;
  readonly writer: KeyWriter;
  readonly originals: WaitingOriginals = new WaitingOriginals();
  private readonly payloads: unknown[] = new Array(BATCH_KEYS).fill(undefined);
  /** Whether any payload is other than what every place holds to begin with: an amount of 1, or `undefined`. */
  private hasPayloads: boolean = false;

  constructor(task: Task) {
    const writer = new KeyWriter();
    super(writer.bytes);
    this.writer = writer;
    this.task = task;
  }

  /** Takes the key that the writer has just finished. Returns whether the queue is now full. */
  push(payload: unknown): boolean {
    const position = this.count++;
    const { end } = this.writer;
    this.ends[position] = end;
    if (payload !== (this.task.operation === COUNT ? 1 : undefined)) this.keepPayload(position, payload);
    return position === BATCH_KEYS - 1 || end >= MAX_QUEUED_BYTES;
  }

  private keepPayload(position: number, payload: unknown): void {
    if (this.task.operation === COUNT) this.amounts[position] = payload as number;
    else if (this.task.accept !== undefined) this.payloads[position] = payload;
    this.hasPayloads = true;
  }

  /** Applies the queued keys. A half-written one stays in the writer, for its own call to finish. */
  drainInto(table: Table, belongings: Belongings): void {
    const { count, ordinals, payloads } = this;
    const { operation, accept } = this.task;
    const firstNew = table.ordinals;
    this.bytes = this.writer.bytes;
    table.run(operation, this);
    this.count = 0;
    if (!this.busy) this.writer.end = 0;

    if (accept !== undefined) {
      for (let position = 0; position < count; position++) accept(ordinals[position] as number, payloads[position]);
    }
    if (this.hasPayloads) {
      if (operation === COUNT) this.amounts.fill(1, 0, count);
      else payloads.fill(undefined, 0, count);
      this.hasPayloads = false;
    }
    if (!this.originals.isEmpty) this.keepOriginals(table, belongings, firstNew, count);
  }

  private keepOriginals(table: Table, belongings: Belongings, firstNew: number, count: number): void {
    const { ordinals } = this;
    const { version, ordinals: end } = table;
    for (let position = 0, next = firstNew; position < count && next < end; position++) {
      if (ordinals[position] !== next) continue;
      const original = this.originalAt(position);
      // Only a proxy's trap or a getter can have changed the table, and then our ordinals are stale. The rest are rebuilt.
      if (table.version !== version) break;
      belongings.setOriginal(next++, original);
    }
    this.originals.clear();
  }

  /** A reused object that no longer spells its key must not stand for it. */
  private originalAt(position: number): unknown {
    const original = this.originals.get(position);
    if (original === undefined || original instanceof RecordType || !this.originals.isLate(position)) return original;
    const { bytes, view } = this.writer;
    const key = { bytes, view, start: this.startOf(position), end: this.ends[position] as number };
    return stillSpells(original, key) ? original : undefined;
  }
}

function stillSpells(original: unknown, key: KeyBytes): boolean {
  const writer = takeWriter(false);
  try {
    encodeKey(writer, original);
  } catch {
    return false;
  }
  const same = sameBytes(writer, key);
  returnWriter(writer);
  return same;
}
