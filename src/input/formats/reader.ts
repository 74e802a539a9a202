import { MAX_KEY_BYTES, TYPE_ARRAY } from "../../../assembly/key-format.js";
import { ARRAY, BARE, BATCH_FULL, EXHAUSTED, KEYED, KEYLESS, OBJECT } from "../../../assembly/scan/abi.js";
import type { Batch } from "../../engine/batch.js";
import type { KeyForm, Scanner } from "../../engine/scanner.js";
import type { Layout } from "../../keys/shapes.js";
import { Blanks } from "../blank-keys.js";
import { Chunk, type Records } from "../chunk.js";
import type { Notes } from "../notes.js";
import { BOM, hasBomAt } from "../text/bom.js";
import type { Text } from "../text/text.js";
import type { TimeBucket } from "../values/buckets.js";
import { BadCell } from "../values/cell-reader.js";
import { shorten } from "../wording.js";
import type { Header } from "./csv-columns.js";

export const MAX_RECORD_BYTES: number = MAX_KEY_BYTES;
export const RECORD_TOO_LONG: string = `a record is longer than ${MAX_RECORD_BYTES / 2 ** 20} MiB`;
export const JOINED_ADVICE: string = "if files were joined, give them one by one";

/** Beside the statuses of a scan: a record is well formed, but cannot be taken. */
const REFUSED = -1;

/** Inputs can be read together only if their keys are of one kind. */
export type Family = "lines" | "CSV" | "JSON";

/** Takes an input's records from its window, a batch at a time. */
export abstract class Reader implements Records {
  abstract readonly family: Family;
  readonly text: Text;
  readonly scanner: Scanner;
  /** The records in the batch. The scanner has their places and kinds. */
  count: number = 0;
  /** The rows of those that are not KEYLESS. */
  chunk: Chunk;
  /** A row for each record. */
  readonly whole: Chunk;
  /** The order of a key's names, if every key is an object with the same. */
  abstract readonly layout: Layout | undefined;
  /** Present if the columns have names. */
  abstract readonly header: Header | undefined;
  /** The CSV rows of only empty cells that have been skipped. */
  emptyRows: number = 0;
  readonly notes: Notes;
  /** The key's. Their columns are the last that a scan gives. */
  buckets: readonly TimeBucket[] = [];
  #refusal: string = "";
  #status: number = BATCH_FULL;
  #errorAt: number = 0;
  /** Present unless blank keys are keys like any other. */
  readonly #blanks: Blanks | undefined;
  readonly #keyed: Chunk = new Chunk();

  constructor(text: Text, notes: Notes) {
    this.notes = notes;
    this.text = text;
    this.scanner = text.scanner;
    this.chunk = this.whole = new Chunk(text.scanner.batch);
    this.whole.records = this;
    this.#blanks = (text.settings.blankKeys ?? "together") === "together" ? undefined : Blanks.for(text.settings);
  }

  get keys(): Batch {
    return this.chunk.keys;
  }

  get bytes(): Uint8Array {
    return this.scanner.bytes;
  }

  get starts(): Uint32Array {
    return this.scanner.starts;
  }

  get ends(): Uint32Array {
    return this.scanner.ends;
  }

  get kinds(): Uint8Array {
    return this.scanner.kinds;
  }

  /** "orders.csv, line 3", for the record at this position of the batch. */
  placeOf(position: number): string {
    return this.text.place(this.text.startOfRecord(position));
  }

  /** Takes the next batch, or returns false if the window has no more. A fault is thrown after what precedes it. */
  next(): boolean {
    const { scanner, whole } = this;
    while (this.#status !== EXHAUSTED) {
      if (this.#status !== BATCH_FULL && !this.#recover()) break;
      const mayBeTooLong = scanner.length > MAX_RECORD_BYTES;
      if (this.#blanks !== undefined) scanner.kinds.fill(KEYED);
      this.count = scanner.scan();
      whole.keys = scanner.batch;
      whole.values = scanner.values;
      this.#status = scanner.status;
      this.#errorAt = scanner.errorAt;
      if (mayBeTooLong) this.#checkLengths();
      this.scanned();
      if (this.buckets.length > 0) this.#fillBuckets();
      if (this.text.settings.needsLines) whole.numbers = [scanner.linesOf(this.count, this.family === "JSON")];
      this.chunk = whole;
      if (this.#blanks !== undefined || whole.keys !== scanner.batch) this.#dropKeyless();
      this.notes.flush(this.#status === REFUSED ? this.#errorAt : Infinity);
      if (this.count > 0) return true;
    }
    this.#status = BATCH_FULL;
    return false;
  }

  /** Throws the fault that stopped the scan, or skips its line. Returns false if that line is not yet whole. */
  #recover(): boolean {
    const { text, notes, scanner } = this;
    const { skipBroken = 0 } = text.settings;
    if (this.#status === REFUSED) throw text.error(this.#errorAt, this.#refusal);
    if (notes.brokenLines >= skipBroken || !this.isBrokenLine(this.#status)) {
      throw text.error(this.#errorAt, this.explain(this.#status, this.#errorAt));
    }
    const { start } = scanner;
    if (text.dropLines(1) === 0) return false;
    notes.firstBroken ??= text.place(start);
    notes.brokenLines++;
    return true;
  }

  /** Ends the batch before this record. */
  #refuse(position: number, problem: string): void {
    [this.#status, this.#errorAt, this.#refusal] = [REFUSED, this.text.startOfRecord(position), problem];
    this.count = position;
    for (const column of [this.whole.keys, ...this.whole.values]) column.count = position;
  }

  #fillBuckets(): void {
    const { whole, buckets } = this;
    const columns = whole.values.slice(-buckets.length);
    try {
      whole.keys = buckets.reduce(
        (keys, bucket, i) => bucket.apply(keys, columns[i] as Batch, this.family === "JSON"),
        whole.keys,
      );
      whole.values = whole.values.slice(0, -buckets.length);
    } catch (error) {
      if (!(error instanceof BadCell)) throw error;
      this.#refuse(error.row, error.message);
      this.#fillBuckets();
    }
  }

  /** A blank key is none, or ends the batch. */
  #dropKeyless(): void {
    const { whole, text, kinds } = this;
    if (this.#blanks === undefined && !kinds.subarray(0, this.count).includes(KEYLESS)) return;
    whole.firstRow = 0;
    for (let position = 0; position < this.count; position++) {
      const isBlank = kinds[position] === KEYED && (this.#blanks?.count(whole.keys, position) ?? 0) > 0;
      if (!isBlank && kinds[position] === KEYED) {
        if (this.chunk !== whole) this.chunk.append(whole, position);
        continue;
      }
      if (this.chunk === whole) {
        this.chunk = this.#keyed.clear(whole);
        for (let earlier = 0; earlier < position; earlier++) this.chunk.append(whole, earlier);
      }
      if (isBlank && text.settings.blankKeys === "error") {
        this.#refuse(position, `this key is blank, which ${text.settings.choice("blankKeys", "error")} forbids`);
      } else {
        kinds[position] = KEYLESS;
        this.notes.firstKeyless ??= this.placeOf(position);
      }
    }
  }

  /** True only if the batch's keys hold no text beyond ASCII. */
  isAscii(): boolean {
    const { starts, ends } = this.scanner;
    return this.scanner.isAscii(starts[0] as number, ends[this.count - 1] as number);
  }

  /** Whether the next line, if it starts a record, is read and noted the same whatever came since the first few. */
  abstract get isSettled(): boolean;

  /** How often it has looked closely at a record and found no cause for a note. Absent once it has stopped looking. */
  get falseAlarms(): number | undefined {
    return undefined;
  }

  /** The same for two readers that give a record the same key. */
  get dialect(): string {
    return this.family;
  }

  /** Follows the last batch. */
  finish(): void {}

  /** Whether a scan that stopped so has met a line that `skipBroken` is for. */
  protected isBrokenLine(_status: number): boolean {
    return false;
  }

  /** Follows each scan. */
  protected abstract scanned(): void;

  /** Puts the status of a failed scan in words. */
  protected abstract explain(status: number, errorAt: number): string;

  /** The addresses of the batch's records that start with a byte-order mark, if anyone listens for notes. */
  protected recordsWithBom(): number[] {
    const marked: number[] = [];
    if (!this.scanner.mayHoldBom || this.text.settings.onNote === undefined) return marked;
    const { bytes, starts, ends } = this.scanner;
    for (let i = 0; i < this.count; i++) {
      const start = starts[i] as number;
      if (hasBomAt(bytes, start) && start + BOM.length <= (ends[i] as number)) marked.push(start);
    }
    return marked;
  }

  protected noteBom(address: number): void {
    const { settings } = this.text;
    if (settings.trim || !this.notes.wants("innerBom")) return;
    const problem = "a byte-order mark starts this line, as if files were joined, and is read as text";
    const note = `${this.text.place(address)}: ${problem}; ${settings.spell("trim")} would ignore it`;
    this.notes.addOnce("innerBom", address, note);
  }

  noteLossyNumber(position: number, number: string, merged: "keys" | "values"): void {
    const problem = `the number ${shorten(number)} is compared as ${Number(number)}, so ${merged} that differ may be merged`;
    const advice = `${this.text.settings.spell("numbersAsText")} would compare its digits`;
    this.notes.addOnce(
      "lossyNumber",
      this.text.startOfRecord(position),
      `${this.placeOf(position)}: ${problem}; ${advice}`,
    );
  }

  /** A file that lacked its last line end leaves the next file's mark within a line. */
  protected noteMidLineBom(): void {
    const { text, scanner, notes } = this;
    if (!text.hasMidLineBom || this.count === 0 || !notes.wants("midLineBom")) return;
    const end = scanner.ends[this.count - 1] as number;
    const mark = scanner.firstBom(scanner.starts[0] as number, end);
    if (mark === end) return;
    const problem = "a byte-order mark within this line is read as text";
    notes.addOnce("midLineBom", mark, `${text.place(mark)}: ${problem}; ${JOINED_ADVICE}`);
  }

  #checkLengths(): void {
    const { starts, ends } = this.scanner;
    for (let i = 0; i < this.count; i++) {
      const start = starts[i] as number;
      if ((ends[i] as number) - start > MAX_RECORD_BYTES) throw this.text.error(start, RECORD_TOO_LONG);
    }
  }
}

export const BARE_KEY: KeyForm = { form: BARE, prefix: /* @__PURE__ */ new Uint8Array(0) };
export const ARRAY_KEY: KeyForm = { form: ARRAY, prefix: /* @__PURE__ */ Uint8Array.of(TYPE_ARRAY) };

export function objectKey(layout: Layout): KeyForm {
  return { form: OBJECT, prefix: layout.header };
}
