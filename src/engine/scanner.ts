import { BATCH_KEYS } from "../../assembly/abi.js";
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
  /** The cells of each column beside the key. */
  readonly values: readonly (readonly number[])[];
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
  /** An address in the window and its line, from which later lines are counted. */
  #counted: number = this.#base;
  #countedLine: number = 1;
  /** The keys of the last scan, one for each record. */
  readonly batch: Batch = new Batch();
  /** The same for the columns beside the key. */
  readonly values: Batch[] = [];
  #valueColumns: { readonly address: number; readonly cells: number; buffer: number; ends: number }[] = [];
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
    const between = (from: number, to: number): number => this.wasm.countLineEnds(from, to, this.#loneCrEndsLine);
    return this.#countedLine + between(this.#counted, address) - between(address, this.#counted);
  }

  /** The lines of the last scan's `count` records. */
  linesOf(count: number, skipsSpace: boolean): Float64Array {
    const first = this.starts[0] as number;
    if (count > 0) [this.#countedLine, this.#counted] = [this.lineAt(first), first];
    this.wasm.numberLines(count, first, this.#countedLine, this.#loneCrEndsLine, skipsSpace);
    return new Float64Array(this.bytes.buffer, this.wasm.LINES.value, BATCH_KEYS);
  }

  /** Stands in for whole lines that follow the window, which is empty, and that were read elsewhere. */
  skipLines(count: number): void {
    this.#countedLine += count;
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

  expectCsv(key: KeyForm, { delimiter, columns, values, width, keyIsWholeRow, isOneColumn }: CsvRows): void {
    const place = (cells: readonly number[]): number => this.#place(new Uint8Array(Uint32Array.from(cells).buffer));
    const leastCells = [columns, ...values].flat().reduce((most, column) => Math.max(most, column + 1), 0);
    this.#setKeyForm(key, columns.length);
    this.wasm.setCsv(codeOf(delimiter), place(columns), columns.length, leastCells);
    for (const cells of values) this.#addValueColumn(place(cells), cells.length, 0, 0);
    this.wasm.setRows(width, keyIsWholeRow, isOneColumn);
    this.#scan = this.wasm.scanCsv;
  }

  /** `paths` are in the order of the key's bytes. With none, the key is the whole record. An absent one is empty text. */
  expectJson(key: KeyForm, framing: number, paths: readonly (FieldPath | undefined)[], numbersAsText: boolean): void {
    this.#setKeyForm(key, paths.length);
    this.#keyOverhead += CANONICAL_ROOM_BYTES;
    this.#fields = paths
      .toReversed()
      .map((path) => {
        const [literal, nested] = path ? [this.#addSteps([path.literal]), this.#addSteps(path.nested)] : [0, 0];
        return this.#instance.allocating(() => this.wasm.prependField(literal, nested));
      })
      .reverse();
    this.wasm.setJson(framing);
    this.wasm.setNumbersAsText(numbersAsText);
    this.#scan = this.wasm.scanJson;
  }

  /** With no path, the column has the whole record. */
  expectJsonValue(path: FieldPath | undefined): void {
    this.#addValueColumn(0, 0, path ? this.#addSteps([path.literal]) : 0, path ? this.#addSteps(path.nested) : 0);
  }

  #addValueColumn(cellsAt: number, cells: number, literal: number, nested: number): void {
    const address = this.#instance.allocating(() => this.wasm.addValueColumn(cellsAt, cells, literal, nested));
    this.#valueColumns.push({ address, cells, buffer: 0, ends: 0 });
    this.values.push(new Batch());
  }

  /** `names` are JSON strings end to end, and `order` has the position among them of each value in a key. */
  addLayout(names: Uint8Array, order: Uint8Array, shape: number): void {
    const [namesAt, orderAt] = [this.#place(names), this.#place(order)];
    this.#instance.allocating(() => this.wasm.addLayout(namesAt, order.length, orderAt, shape));
  }

  /** Says that no more shapes will get a number. `bits` has one set for the hash of each that has. */
  closeShapes(bits: Uint8Array): void {
    const address = this.#place(bits);
    this.wasm.closeShapes(address);
  }

  /** Takes a batch of records from the window, and returns how many. */
  scan(): number {
    const { batch, wasm } = this;
    const needed = this.#capacity + BATCH_KEY_BYTES + this.#keyOverhead;
    if (needed > this.#keysCapacity) {
      this.#keys = this.#allocate(needed);
      this.#keysCapacity = needed;
      for (const column of this.#valueColumns) {
        column.buffer = this.#allocate(needed + BATCH_KEYS * column.cells);
        column.ends = wasm.setValueBuffer(column.address, column.buffer);
      }
    }
    // A view of memory that has since grown is empty.
    if (batch.bytes.length !== this.#keysCapacity) batch.setBytes(this.bytes.subarray(this.#keys, this.#keys + needed));
    batch.count = (this.#scan ?? wasm.scanLines)(this.start, this.end, this.isLast, this.#keys);
    batch.ends.set(this.#instance.views.keyEnds);
    for (const [i, { buffer, ends }] of this.#valueColumns.entries()) {
      const values = this.values[i] as Batch;
      if (values.bytes.length !== this.bytes.length - buffer) values.setBytes(this.bytes.subarray(buffer));
      values.ends.set(new Uint32Array(this.bytes.buffer, ends, BATCH_KEYS));
      values.count = batch.count;
    }
    this.start = wasm.resumeAddress();
    return batch.count;
  }

  /** Why the last scan or split stopped. */
  get status(): number {
    return this.wasm.stopStatus();
  }

  /** The address of the byte that stopped it. */
  get errorAt(): number {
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
  get utf16Bom(): number {
    return this.wasm.firstUtf16Bom();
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
  firstBom(from: number, to: number = this.end): number {
    return this.wasm.firstBom(from, to);
  }

  /** False if the text so far holds no byte-order mark. */
  get mayHoldBom(): boolean {
    return this.wasm.mayHoldBom() !== 0;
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
    this.#countedLine = this.lineAt(start);
    if (length + more > this.#capacity) {
      this.#capacity = 2 * (length + more);
      this.#base = this.#allocate(this.#capacity);
    }
    this.bytes.copyWithin(this.#base, start, end);
    this.start = this.#counted = this.#base;
    this.end = this.#base + length;
  }

  #allocate(bytes: number): number {
    return this.#instance.allocating(() => this.wasm.allocate(bytes + MARGIN_BYTES));
  }

  private get wasm(): ScanExports {
    return this.#instance.wasm;
  }
}
