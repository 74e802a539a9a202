// A query that gives records: those that a rule selects, as they were spelled and in their order.
//
// It writes as it reads for as long as the rule decides at once. From the first row that is left undecided, it notes
// the outcomes in a bitmap, and reads the source again. If that cannot be done, the records wait in a backlog on disk.

import { BATCH_KEYS } from "../../assembly/abi.js";
import { KEYLESS } from "../../assembly/scan/abi.js";
import type { KeyBytes } from "../engine/key-bytes.js";
import type { Chunk, Records } from "../input/chunk.js";
import type { Reader } from "../input/formats/reader.js";
import { Backlog } from "./backlog.js";
import { Bitmap } from "./bitmap.js";
import type { Operator, Query } from "./query.js";
import { KEPT, keepSelected, type RowSelector, type Rule, UNDECIDED } from "./rules.js";

export interface SelectionPlan {
  readonly rule: Rule;
  /** Whether it gives the dropped records instead. */
  readonly duplicates?: boolean | undefined;
  /** Gets the key of each record that is written, before the piece of output that holds it is given. */
  readonly onWritten?: ((key: KeyBytes) => void) | undefined;
}

/** Where selected records go. */
export interface RecordSink {
  /** Whether the present input's records are copied as they are. */
  readonly isCopying: boolean;
  begin(reader: Reader): void;
  /** Refuses a record that could not be written, whether or not it will be. */
  check(reader: Reader): void;
  write(records: Records, positions: Uint16Array, count: number): void;
  /** What `write` would add for one record. It is good until the next call. */
  spell(records: Records, position: number): KeyBytes;
  /** Adds what `spell` gave. */
  append(record: KeyBytes): void;
  /** What has been written since the last call, if that is at least `least` bytes. It is good until more is written. */
  take(least: number): Uint8Array<ArrayBuffer> | undefined;
  /** Comes before the inputs are read again. What has not been taken is dropped. */
  restart(): void;
  /** Follows the last record. */
  end(): void;
}

const PIECE_BYTES = 128 * 1024;

export class Selection {
  readonly #query: Query;
  readonly #plan: SelectionPlan;
  readonly #sink: RecordSink;
  readonly #selector: RowSelector;
  readonly #writesKeyless: boolean;
  readonly #selection: Uint8Array = new Uint8Array(BATCH_KEYS);
  readonly #chosen: Uint16Array = new Uint16Array(BATCH_KEYS);
  readonly #kept: Bitmap = new Bitmap();
  /** The id from which on the records wait for the second reading. */
  #deferredFrom: number = Infinity;
  #backlog: Backlog | undefined = undefined;

  constructor(query: Query, plan: SelectionPlan, sink: RecordSink) {
    this.#query = query;
    this.#plan = plan;
    this.#sink = sink;
    this.#selector = plan.rule(query);
    this.#writesKeyless = !plan.duplicates && query.filter?.passesKeyless !== false;
    if (this.#selector.waitsForAll && query.source.expectRereading()) this.#deferredFrom = 0;
  }

  /** Each piece of output is good until the next is asked for. */
  async *run(): AsyncGenerator<Uint8Array<ArrayBuffer>> {
    const sink = this.#sink;
    for (const isFirst of [true, false]) {
      const { steps, end } = this.#query.read(this.#operator(isFirst));
      for await (const _ of steps) {
        const piece = isFirst && this.#selector.waitsForAll ? undefined : sink.take(1);
        if (piece !== undefined) yield piece;
      }
      end();
      if (isFirst) this.#selector.finish(this.#kept);
      if (this.#deferredFrom === Infinity || !isFirst) break;
      sink.restart();
    }
    const stays = (id: number): boolean => this.#isWritten(this.#kept.at(id));
    for (const [key, record] of this.#backlog?.release(stays, this.#query.runtime.progress) ?? []) {
      if (key !== undefined) this.#plan.onWritten?.(key);
      sink.append(record);
      const piece = sink.take(PIECE_BYTES);
      if (piece !== undefined) yield piece;
    }
    sink.end();
    const rest = sink.take(1);
    if (rest !== undefined) yield rest;
    this.#query.note(this.#writesKeyless ? "kept" : "skipped");
  }

  #operator(isFirst: boolean): Operator {
    const sink = this.#sink;
    const writes = !isFirst || !this.#selector.waitsForAll;
    const needs = { needsRecords: writes, needsKeyless: writes && this.#writesKeyless };
    return {
      begin: (reader) => sink.begin(reader),
      take: (chunk, reader) => {
        if (writes && reader !== undefined) sink.check(reader);
        if (isFirst) this.#decide(chunk);
        else this.#writeKept(chunk);
      },
      needs: () => (writes && !sink.isCopying ? undefined : needs),
    };
  }

  #isWritten(outcome: number): boolean {
    return (outcome === KEPT) !== (this.#plan.duplicates === true);
  }

  #decide(chunk: Chunk): void {
    const selection = this.#selection;
    this.#selector.select(chunk, selection);
    const isWriting = (): boolean => this.#deferredFrom === Infinity && this.#backlog === undefined;
    if (isWriting() && selection.subarray(0, chunk.count).includes(UNDECIDED)) {
      if (this.#query.source.expectRereading(chunk)) this.#deferredFrom = chunk.firstRow;
      else this.#backlog = new Backlog(this.#query.runtime, this.#plan.onWritten !== undefined);
    }
    if (isWriting()) this.#write(chunk, 0);
    else if (this.#backlog !== undefined) this.#holdBack(chunk, this.#backlog);
    else keepSelected(chunk, selection, this.#kept);
  }

  #writeKept(chunk: Chunk): void {
    const firstDeferred = this.#deferredFrom - chunk.firstRow;
    for (let row = 0; row < chunk.count; row++) this.#selection[row] = this.#kept.at(chunk.idOf(row));
    this.#write(chunk, Math.max(0, firstDeferred));
  }

  /** Writes the records from position `from` on, by `selection`. */
  #write({ records, positions, keys, count }: Chunk, from: number): void {
    const [selection, chosen, { duplicates, onWritten }] = [this.#selection, this.#chosen, this.#plan];
    const { kinds, count: length } = records as Records;
    const flip = duplicates ? 1 : 0;
    let taken = 0;
    for (let row = 0; row < count; row++) {
      const position = positions[row] as number;
      const isChosen = position < from ? 0 : (selection[row] as number) ^ flip;
      if (onWritten !== undefined && isChosen === 1) onWritten(keys.keyAt(row));
      chosen[taken] = position;
      taken += isChosen;
    }
    if (this.#writesKeyless && count < length) {
      const keyed = taken;
      for (let position = from; position < length; position++)
        if (kinds[position] === KEYLESS) chosen[taken++] = position;
      if (taken > keyed) chosen.subarray(0, taken).sort();
    }
    this.#sink.write(records as Records, chosen, taken);
  }

  #holdBack(chunk: Chunk, backlog: Backlog): void {
    const records = chunk.records as Records;
    for (let position = 0, row = 0; position < records.count; position++) {
      if (row < chunk.count && chunk.positions[row] === position) {
        const outcome = this.#selection[row] as number;
        const id = outcome === UNDECIDED ? chunk.idOf(row) : undefined;
        if (id !== undefined || this.#isWritten(outcome))
          backlog.add(this.#sink.spell(records, position), chunk.keys.keyAt(row), id);
        row++;
      } else if (this.#writesKeyless && records.kinds[position] === KEYLESS) {
        backlog.add(this.#sink.spell(records, position), undefined, undefined);
      }
    }
  }
}
