import {
  BATCH_KEY_BYTES,
  CANONICAL_ROOM_BYTES,
  FIELD_OVERHEAD_BYTES,
  MARGIN_BYTES,
  SPACES,
} from "../../assembly/scan/abi.js";
import { Batch } from "./batch.js";
import type { Scan, ScanExports } from "./scan-exports.js";
import { ScanInstance } from "./scan-instance.js";

/** The bytes around a key's fields. */
export interface KeyForm {
  /** BARE, OBJECT or ARRAY. */
  readonly form: number;
  readonly prefix: Uint8Array;
}

/** The names that lead to a JSON field: the whole path as one name, and its parts. */
export interface FieldPath {
  readonly literal: Uint8Array;
  readonly nested: readonly Uint8Array[];
}

/** What a CSV scan expects of each row. */
export interface CsvRows {
  readonly delimiter: string;
  /** The key's columns from 0, in the order of its bytes. With none, the key takes every cell. */
  readonly columns: readonly number[];
  /** The number of cells by the header, or 0 if there is none. */
  readonly width: number;
  /** If so, text beyond `width` is an error. */
  readonly keyIsWholeRow: boolean;
  /** If so, a row of spaces is a value. */
  readonly isOneColumn: boolean;
}

function codeOf(delimiter: string): number {
  return delimiter === "spaces" ? SPACES : delimiter.charCodeAt(0);
}

/**
 * The unscanned text of one input, and a typed handle on the scanners; assembly/scan/index.ts has the glossary. It
 * scans lines unless it is told to expect another format. Appending moves the text, so an address is good only until
 * then, and a view only until then or the next `await`.
 */
export class Scanner {
  start: number;
  end: number;
  /** Whether the input ends where the window does. */
  isLast: boolean = false;
  /** Whether a backslash escapes in CSV. */
  hasEscapes: boolean = false;
  readonly #instance: ScanInstance = new ScanInstance(MARGIN_BYTES);
  readonly #loneCrEndsLine: boolean;
  #base: number = this.#instance.firstAddress;
  #capacity: number = 0;
  #lineAtBase: number = 1;
  /** The keys of the last scan, one for each record. */
  readonly batch: Batch = new Batch();
  #scan: Scan | undefined = undefined;
  #keys: number = 0;
  #keysCapacity: number = 0;
  /** The most by which a key is longer than its record. */
  #keyOverhead: number = 0;
  #fields: number[] = [];

  constructor(loneCrEndsLine: boolean) {
    this.#loneCrEndsLine = loneCrEndsLine;
    this.start = this.end = this.#base;
  }

  get bytes(): Uint8Array {
    return this.#instance.views.bytes;
  }

  // For each record of the last scan: its address, the address after it, and its kind.

  get starts(): Uint32Array {
    return this.#instance.views.starts;
  }

  get ends(): Uint32Array {
    return this.#instance.views.ends;
  }

  get kinds(): Uint8Array {
    return this.#instance.views.kinds;
  }

  get length(): number {
    return this.end - this.start;
  }

  /** Returns the address of the new text. */
  append(text: Uint8Array): number {
    if (this.end + text.length > this.#base + this.#capacity) this.#makeRoom(text.length);
    this.bytes.set(text, this.end);
    this.end += text.length;
    return this.end - text.length;
  }

  /** Counts from 1. */
  lineAt(address: number): number {
    return this.#lineAtBase + this.wasm.countLineEnds(this.#base, address, this.#loneCrEndsLine);
  }

  /** Stands in for whole lines that follow the window, which is empty, and that were read elsewhere. */
  skipLines(count: number): void {
    this.#lineAtBase += count;
  }

  // Each of these searches from `from`, and returns `end` if it finds nothing.

  firstNonAscii(from: number): number {
    return this.wasm.firstNonAscii(from, this.end);
  }

  firstInvalidUtf8(from: number): number {
    return this.wasm.firstInvalid(from, this.end);
  }

  firstUtf8Sequence(from: number): number {
    return this.wasm.firstSequence(from, this.end);
  }

  expectCsv(key: KeyForm, { delimiter, columns, width, keyIsWholeRow, isOneColumn }: CsvRows): void {
    this.#setKeyForm(key, columns.length);
    const address = this.#place(new Uint8Array(Uint32Array.from(columns).buffer));
    this.wasm.setCsv(codeOf(delimiter), address, columns.length);
    this.wasm.setRows(width, keyIsWholeRow, isOneColumn);
    this.#scan = this.wasm.scanCsv;
  }

  /** `paths` are in the order of the key's bytes. With none, the key is the whole record. */
  expectJson(key: KeyForm, framing: number, paths: readonly FieldPath[], numbersAsText: boolean): void {
    this.#setKeyForm(key, paths.length);
    this.#keyOverhead += CANONICAL_ROOM_BYTES;
    this.#fields = paths
      .toReversed()
      .map(({ literal, nested }) => {
        const steps = [this.#addSteps([literal]), this.#addSteps(nested)] as const;
        return this.#instance.allocating(() => this.wasm.prependField(...steps));
      })
      .reverse();
    this.wasm.setJson(framing);
    this.wasm.setNumbersAsText(numbersAsText);
    this.#scan = this.wasm.scanJson;
  }

  /** `names` are JSON strings end to end, and `order` has the position among them of each value in a key. */
  addLayout(names: Uint8Array, order: Uint8Array, shape: number): void {
    const [namesAt, orderAt] = [this.#place(names), this.#place(order)];
    this.#instance.allocating(() => this.wasm.addLayout(namesAt, order.length, orderAt, shape));
  }

  /** Takes a batch of records from the window, and returns how many. */
  scan(): number {
    const { batch, wasm } = this;
    const needed = this.#capacity + BATCH_KEY_BYTES + this.#keyOverhead;
    if (needed > this.#keysCapacity) {
      this.#keys = this.#allocate(needed);
      this.#keysCapacity = needed;
    }
    // A view of memory that has since grown is empty.
    if (batch.bytes.length !== this.#keysCapacity) batch.setBytes(this.bytes.subarray(this.#keys, this.#keys + needed));
    batch.count = (this.#scan ?? wasm.scanLines)(this.start, this.end, this.isLast, this.#keys);
    batch.ends.set(this.#instance.views.keyEnds);
    this.start = wasm.resumeAddress();
    return batch.count;
  }

  /** Why the last scan or split stopped. */
  get status(): number {
    return this.wasm.stopStatus();
  }

  /** The address of the byte that stopped it. */
  get culprit(): number {
    return this.wasm.stopAddress();
  }

  /** How many CSV rows of only empty cells the last scan skipped. */
  get emptyRows(): number {
    return this.wasm.emptyRowCount();
  }

  /** The address of the last scan's first CSV row with text beyond the header's columns, or 0. */
  get longRow(): number {
    return this.wasm.firstLongRow();
  }

  /** The address of the last scan's first CSV row in which a run of single spaces shifts the key, or 0. */
  get paddedRow(): number {
    return this.wasm.firstPaddedRow();
  }

  /** The address of the last scan's first CSV row that has the names given to `rememberHeader`, or 0. */
  get repeatedHeader(): number {
    return this.wasm.firstRepeatedHeader();
  }

  /** The address of the last scan's nth CSV row that only starts with one of those names, or 0. */
  namedRow(index: number): number {
    return this.wasm.namedRow(index);
  }

  /** The address of the first UTF-16 byte-order mark in the last scan's lines, or 0. */
  get utf16Mark(): number {
    return this.wasm.firstUtf16Mark();
  }

  /** The address of the last scan's first CSV cell with a quote after a space, or 0. */
  get spacedQuote(): number {
    return this.wasm.firstSpacedQuote();
  }

  /** The address of the last scan's first quoted cell whose lines are mostly rows, or 0. */
  get strayQuote(): number {
    return this.wasm.firstStrayQuote();
  }

  /** Holds for splits and scans alike. */
  setSyntax(quoting: string | undefined, delimiter: string | undefined): void {
    this.hasEscapes = quoting === "backslash";
    this.#instance.allocating(() => this.wasm.setSyntax(quoting !== "none", this.hasEscapes, delimiter === "spaces"));
  }

  /** Has scans look for a quoted cell whose lines would each have `rowWidth` fields if quotes were text. */
  watchQuotes(rowWidth: number, leastWidth: number, stops: boolean): void {
    this.wasm.watchQuotes(rowWidth, leastWidth, stops);
  }

  /** In the row that was last split, the address of such a cell and of one whose lines are mostly rows, or 0. */
  findStrayQuote(delimiter: string): [certain: number, suspect: number] {
    return [this.wasm.findStrayQuote(codeOf(delimiter)), this.wasm.suspectCell()];
  }

  /** Takes the row that was last split as the header. */
  rememberHeader(): void {
    this.wasm.rememberHeader();
  }

  /** Whether the row that was last split has the header's names. */
  repeatsHeader(): boolean {
    return this.wasm.repeatsHeader() !== 0;
  }

  /** Finds the cells of the CSV row at `at`, and takes nothing. Returns the address after the row, or 0. */
  splitRow(at: number, delimiter: string): number {
    return this.wasm.splitRow(at, this.end, this.isLast, codeOf(delimiter));
  }

  /** Of the row that was last split or scanned. */
  get cellCount(): number {
    return this.wasm.cellCount();
  }

  /** With its quotes. */
  cell(index: number): Uint8Array {
    return this.bytes.subarray(this.wasm.cellStart(index), this.wasm.cellEnd(index));
  }

  isQuoted(index: number): boolean {
    return this.wasm.isQuoted(this.wasm.cellStart(index)) !== 0;
  }

  isAscii(from: number, to: number): boolean {
    return this.wasm.firstNonAscii(from, to) === to;
  }

  /** Where the next byte-order mark starts, or `to`. */
  firstMark(from: number, to: number = this.end): number {
    return this.wasm.firstMark(from, to);
  }

  /** False if the text so far holds no byte-order mark. */
  get mayHoldMark(): boolean {
    return this.wasm.mayHoldMark() !== 0;
  }

  /** The LF of the first line that has an odd number of quotes, or `to`. */
  firstOpenLineEnd(from: number, to: number): number {
    return this.wasm.firstOpenLineEnd(from, to);
  }

  /** Whether a JSON scan has met a \u escape. */
  get hasUnitEscape(): boolean {
    return this.wasm.hasUnitEscape() !== 0;
  }

  /** Whether a scan has met the JSON field at this index of `paths`. */
  hasSeen(index: number): boolean {
    return this.wasm.wasSeen(this.#fields[index] as number) !== 0;
  }

  #setKeyForm({ form, prefix }: KeyForm, fields: number): void {
    this.wasm.setKeyForm(form, this.#place(prefix), prefix.length);
    this.#keyOverhead = prefix.length + FIELD_OVERHEAD_BYTES * (fields + 1);
  }

  #addSteps(names: readonly Uint8Array[]): number {
    return names.reduce((parent, name) => {
      const address = this.#place(name);
      return this.#instance.allocating(() => this.wasm.addStep(parent, address, name.length));
    }, 0);
  }

  #place(bytes: Uint8Array): number {
    const address = this.#allocate(bytes.length);
    this.bytes.set(bytes, address);
    return address;
  }

  #makeRoom(more: number): void {
    const { start, end, length } = this;
    this.#lineAtBase = this.lineAt(start);
    if (length + more > this.#capacity) {
      this.#capacity = 2 * (length + more);
      this.#base = this.#allocate(this.#capacity);
    }
    this.bytes.copyWithin(this.#base, start, end);
    this.start = this.#base;
    this.end = this.#base + length;
  }

  #allocate(bytes: number): number {
    return this.#instance.allocating(() => this.wasm.allocate(bytes + MARGIN_BYTES));
  }

  private get wasm(): ScanExports {
    return this.#instance.wasm;
  }
}
