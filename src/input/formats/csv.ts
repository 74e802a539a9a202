import {
  EXHAUSTED,
  MAX_COLUMNS,
  SHORT_ROW,
  STRAY_QUOTE,
  TEXT_AFTER_QUOTE,
  TOO_MANY_COLUMNS,
  UNCLOSED_QUOTE,
} from "../../../assembly/scan/abi.js";
import { type Layout, layoutOf } from "../../keys/shapes.js";
import type { Notes } from "../notes.js";
import { bucketOf, positionOf } from "../settings.js";
import type { Text } from "../text/text.js";
import { TimeBucket } from "../values/buckets.js";
import { amount, grouped, quote } from "../wording.js";
import { Header, inOrderOf, type KeyColumn, nameBuckets } from "./csv-columns.js";
import { DataAsHeader } from "./csv-data-header.js";
import { type Dialect, detectDialect } from "./csv-dialect.js";
import { OtherHeaders } from "./csv-other-header.js";
import {
  backslashAdvice,
  noteSpacedQuote,
  noteStrayQuote,
  quotingAdvice,
  strayQuoteError,
  watchForStrayQuotes,
} from "./csv-quoting.js";
import { extentOf, type Row, rowAt, SAMPLE_ROWS, SPACED_QUOTE } from "./csv-rows.js";
import { SpacedValues } from "./csv-spaces.js";
import { ARRAY_KEY, BARE_KEY, type Family, JOINED_ADVICE, objectKey, Reader } from "./reader.js";

const BROKEN_ROWS: Record<number, string> = {
  [UNCLOSED_QUOTE]: "a quote opens here and is never closed",
  [TEXT_AFTER_QUOTE]:
    'a quoted field has text after its closing quote; it may be unclosed, or hold a quote that is not doubled ("")',
  [TOO_MANY_COLUMNS]: `a row has more than ${grouped(MAX_COLUMNS)} fields`,
};

const LONG_ROW_CAUSES = "a delimiter may lack its quotes, or the first field may be a row name";

export class CsvReader extends Reader {
  readonly family: Family = "CSV";
  readonly delimiter: string;
  readonly header: Header | undefined;
  /** How many fields of a row come before the header's first column: 1 if rows have names, and otherwise 0. */
  readonly rowNames: number;
  /** The header as it was spelled. */
  readonly headerBytes: Uint8Array;
  readonly layout: Layout | undefined;
  /** The key's columns, in the order of its names. */
  readonly key: readonly KeyColumn[];
  readonly #columns: readonly number[];
  /** The cells of each column beside the key. */
  readonly #values: readonly (readonly number[])[];
  readonly #isOneColumn: boolean;
  readonly #spacedValues: SpacedValues | undefined;
  readonly #otherHeaders: OtherHeaders | undefined;
  readonly #dataAsHeader: DataAsHeader | undefined;
  #rows: number = 0;

  /** Returns `undefined` until the header is in the window, and for an input with no rows. */
  static open(text: Text, notes: Notes, first: CsvReader | undefined): CsvReader | undefined {
    const { scanner, settings } = text;
    scanner.setSyntax(settings.quoting, settings.delimiter);
    const dialect = detectDialect(text, notes);
    if (dialect === undefined) return undefined;
    const { delimiter, start } = dialect;
    const row = settings.noHeader ? { start, end: start, cells: [] } : rowAt(scanner, start, delimiter);
    if (row === undefined) {
      if (scanner.status === EXHAUSTED) return undefined;
      throw text.error(scanner.errorAt, explainBrokenRow(text, scanner.status, scanner.errorAt) as string);
    }
    if (!settings.noHeader && extentOf(row.cells) === 0) return undefined;
    return new CsvReader(text, notes, dialect, row, first);
  }

  private constructor(text: Text, notes: Notes, dialect: Dialect, row: Row, first: CsvReader | undefined) {
    super(text, notes);
    const { scanner, settings } = text;
    const { delimiter } = dialect;
    this.delimiter = delimiter;
    this.rowNames = dialect.hasRowNames ? 1 : 0;
    this.headerBytes = scanner.bytes.slice(row.start, row.end);
    scanner.start = row.end;

    let key = ARRAY_KEY;
    let inKeyOrder: readonly KeyColumn[];
    if (settings.noHeader) {
      const rows = dialect.rows.length > 0 ? dialect.rows : [rowAt(scanner, row.start, delimiter)];
      this.key = inKeyOrder = numberedColumns(text, rows[0]);
      this.#isOneColumn = rows.every((sampled) => sampled?.cells.length === 1);
    } else {
      // The header is still the row that was last split.
      if (notes.wants("repeatedHeader")) scanner.rememberHeader();
      if (row.cells.some((cell, i) => SPACED_QUOTE.test(cell) && !scanner.isQuoted(i))) {
        noteSpacedQuote(text, notes, row.start);
        // It explains why a column may not be found.
        notes.flush();
      }
      const header = new Header(text, text.place(row.start), row.cells);
      this.key = first === undefined ? header.chooseKey(settings.fields) : first.#chooseAgain(header);
      this.header = header;
      this.layout = first?.layout ?? layoutOf(this.key.map(({ name }) => name));
      this.#isOneColumn = row.cells.length + this.rowNames === 1;
      if (notes.wants("repeatedHeader") && !this.#isOneColumn) {
        this.#otherHeaders = new OtherHeaders(scanner, delimiter, row.cells, indexesOf(this.key));
      }
      this.#dataAsHeader = DataAsHeader.for(text, notes, delimiter, row);
      key = objectKey(this.layout);
      inKeyOrder = inOrderOf(this.layout, this.key);
    }
    this.#columns = indexesOf(this.key);
    this.buckets = TimeBucket.among(inKeyOrder, notes, settings);
    const columnOf = (name: string): number => {
      if (this.header === undefined) return positionOf(name) ?? refuseName(text, name);
      return first?.header && positionOf(name) !== undefined
        ? this.header.counterpart(first.header, first.header.choose(name)[0])
        : this.header.choose(name)[0];
    };
    this.#values = [
      ...(settings.values ?? []).map((value) => (typeof value === "string" ? [columnOf(value)] : value)),
      ...inKeyOrder.flatMap(({ index, bucket }) => (bucket ? [[index]] : [])),
    ];
    const columns = inKeyOrder.map(({ index }) => index + this.rowNames);
    scanner.expectCsv(settings.isBare ? BARE_KEY : key, {
      delimiter,
      columns,
      values: this.#values.map((cells) => cells.map((column) => column + this.rowNames)),
      width: row.cells.length + this.rowNames,
      keyIsWholeRow:
        (columns.length === row.cells.length && this.buckets.length === 0) || settings.comparesAll === true,
      isOneColumn: this.#isOneColumn,
    });
    watchForStrayQuotes(text, notes, dialect);
    // Spaces around a time are no part of its label.
    const texts = columns.filter((_, i) => inKeyOrder[i]?.bucket === undefined);
    if (!settings.trim && notes.wants("spaces") && (texts.length > 0 || this.buckets.length === 0)) {
      this.#spacedValues = new SpacedValues(text, delimiter, texts, this.rowNames > 0 ? [] : row.cells);
    }
  }

  /** This file's key columns in a later file's header. A number means the column that it meant here. */
  #chooseAgain(later: Header): KeyColumn[] {
    const header = this.header as Header;
    const { fields } = this.text.settings;
    const order = fields.length === 0 ? later.orderOf(header) : undefined;
    const nameAt = new Map<number, string>();
    return this.key.map(({ name, index: own, bucket }, i) => {
      const index = order?.[i] ?? (name === fields[i] ? later.choose(name)[0] : later.counterpart(header, own));
      const rival = bucket ? undefined : nameAt.get(index);
      if (rival !== undefined) {
        const column = quote(later.names[index] as string);
        throw later.error(`column ${column} would have to serve as both ${quote(rival)} and ${quote(name)}`);
      }
      if (bucket === undefined) nameAt.set(index, name);
      return { name, index, bucket };
    });
  }

  override get isSettled(): boolean {
    return this.#rows >= SAMPLE_ROWS;
  }

  override get falseAlarms(): number | undefined {
    return this.notes.wants("repeatedHeader") ? this.#otherHeaders?.misses : undefined;
  }

  override get dialect(): string {
    return JSON.stringify([this.delimiter, this.rowNames, this.#columns, this.#values, this.layout?.names]);
  }

  override finish(): void {
    const { name, settings } = this.text;
    this.#dataAsHeader?.finish();
    const spaces = this.#spacedValues?.note;
    if (spaces !== undefined) this.notes.addOnce("spaces", 0, spaces);
    if (this.emptyRows === 0) return;
    const kind = this.#isOneColumn ? "with no value" : "of only delimiters";
    settings.onNote?.(`${name}: skipped ${amount(this.emptyRows, "row")} ${kind}`);
  }

  protected override scanned(): void {
    const { text, scanner, notes } = this;
    const { emptyRows, longRow, paddedRow, strayQuote, spacedQuote, repeatedHeader } = scanner;
    const isSampling = this.#rows < SAMPLE_ROWS;
    this.emptyRows += emptyRows;
    this.#rows += this.count;
    if (strayQuote !== 0) noteStrayQuote(text, notes, strayQuote);
    if (spacedQuote !== 0) noteSpacedQuote(text, notes, spacedQuote);
    // A mark hides a header from the scan.
    let header = repeatedHeader || Infinity;
    for (const address of this.recordsWithBom()) {
      scanner.splitRow(address, this.delimiter);
      if (scanner.repeatsHeader()) header = Math.min(header, address);
      else this.noteBom(address);
    }
    if (notes.wants("repeatedHeader")) {
      const mayHaveOther = isSampling || scanner.namedRow(0) !== 0;
      const other = (mayHaveOther ? this.#otherHeaders?.find(this.count) : undefined) ?? Infinity;
      if (other < header) this.#noteOtherHeader(other);
      else if (header !== Infinity) this.#noteRepeatedHeader(header);
    }
    this.noteMidLineBom();
    if (isSampling) for (const sample of [this.#spacedValues, this.#dataAsHeader]) sample?.add(this.count);
    if (paddedRow !== 0 && notes.wants("paddedRow")) {
      const advice = `${text.settings.choice("delimiter", "spaces")} would take a run of them as one`;
      notes.addOnce("paddedRow", paddedRow, `${text.place(paddedRow)}: each space here ends a field; ${advice}`);
    }
    if (longRow !== 0 && notes.wants("longRow")) this.#noteLongRow(longRow);
  }

  #noteLongRow(address: number): void {
    const problem = "this is the first row with more fields than the header";
    const asRowName = `if it is, ${this.#shiftedChoice()}add a name for it at the start of the header`;
    const advice = this.#backslashAdvice(address) ?? `; ${LONG_ROW_CAUSES}; ${asRowName}`;
    this.notes.addOnce("longRow", address, `${this.text.place(address)}: ${problem}${advice}`);
  }

  #backslashAdvice(row: number): string | undefined {
    return backslashAdvice(this.text, row, this.scanner.splitRow(row, this.delimiter), /\\[",;|\t\r\n]/);
  }

  /** How to choose the key's columns one field further on, or nothing if numbers cannot do that. */
  #shiftedChoice(): string {
    const { fields, choice, spell } = this.text.settings;
    const { names } = this.header as Header;
    const numbers = this.#columns.map((column) => column + 2);
    // Whoever gave a number may have allowed for the row name already.
    const isByName = fields.every((field) => positionOf(field) === undefined);
    const canChoose = numbers.every((number) => number <= names.length && !names.includes(`${number}`));
    if (!isByName || !canChoose || this.rowNames > 0) return "";
    const by =
      numbers.length === 1 ? choice("by", `${numbers[0]}`) : `columns ${numbers.join(",")} with ${spell("by")}`;
    return `choose ${by} to read ${fields.map((field) => quote(`${field}`)).join(", ")}, or `;
  }

  #noteOtherHeader(address: number): void {
    const problem = "this row looks like the header of another file, and is read as data";
    this.notes.addOnce("repeatedHeader", address, `${this.text.place(address)}: ${problem}; ${JOINED_ADVICE}`);
  }

  #noteRepeatedHeader(address: number): void {
    const noHeader = this.text.settings.spell("noHeader");
    // That note would say the same.
    this.notes.given.add("dataAsHeader");
    const advice = `${JOINED_ADVICE}, and if the first row is data, use ${noHeader}`;
    const note = `${this.text.place(address)}: this row repeats the header, and is read as data; ${advice}`;
    this.notes.addOnce("repeatedHeader", address, note);
  }

  protected override explain(status: number, errorAt: number): string {
    const { settings } = this.text;
    const broken = explainBrokenRow(this.text, status, errorAt);
    if (broken !== undefined) return broken;
    const { cells } = rowAt(this.scanner, errorAt, this.delimiter) as Row;
    const length = cells.length - this.rowNames;
    const has = `this row has ${amount(length, "field")}${this.rowNames > 0 ? " after its name" : ""}`;
    const asEscape = this.#backslashAdvice(errorAt);
    if (status !== SHORT_ROW) {
      const width = this.header?.names.length;
      let advice = LONG_ROW_CAUSES;
      if (width === 1) advice = `to read whole rows, set ${settings.spell("delimiter")} to a character that they lack`;
      if (this.delimiter === "spaces") {
        const choice = settings.comparesAll
          ? "to compare rows of any length,"
          : `choose columns with ${settings.spell("by")}, or`;
        advice = `${choice} give ${settings.spell("noHeader")}`;
      }
      return `${has}, but the header has ${width}${asEscape ?? `; ${advice}`}`;
    }
    const missing = [...this.#columns, ...this.#values.flat()].find((column) => column >= length) as number;
    const name = this.header?.names[missing];
    const advice = asEscape ?? (cells.some((cell) => cell.includes(this.delimiter)) ? quotingAdvice(settings) : "");
    return `${has}, too few to hold column ${missing + 1}${name === undefined ? "" : ` (${quote(name)})`}${advice}`;
  }
}

/** Another file without a header may be asked for the main input's names. They are its columns, if it has no others. */
function numberedColumns(text: Text, first: Row | undefined): KeyColumn[] {
  const { fields } = text.settings;
  const numberOf = (field: string | number): number | undefined => positionOf(bucketOf(field)?.column ?? field);
  const name = fields.find((field) => numberOf(field) === undefined);
  if (name !== undefined && (first?.cells ?? fields).length !== fields.length)
    refuseName(text, `${name}`, text.settings.spell("by"));
  if (name !== undefined) return fields.map((field, index) => ({ name: `${field}`, index }));
  return nameBuckets(
    fields.map((field) => ({ name: `${field}`, index: numberOf(field) as number, bucket: bucketOf(field) })),
  );
}

function refuseName(text: Text, name: string, option?: string): never {
  const advice = option === undefined ? "give its number" : `give ${option} column numbers`;
  throw text.error(text.scanner.start, `no header says where ${quote(name)} is; ${advice}`);
}

function indexesOf(columns: readonly KeyColumn[]): number[] {
  return columns.map(({ index }) => index);
}

function explainBrokenRow(text: Text, status: number, errorAt: number): string | undefined {
  const { settings, scanner } = text;
  if (status === STRAY_QUOTE) return strayQuoteError(settings);
  if (status !== UNCLOSED_QUOTE && status !== TEXT_AFTER_QUOTE) return BROKEN_ROWS[status];
  const advice = backslashAdvice(text, errorAt, scanner.end, /^"(?:[^"]|"")*?\\"/);
  return BROKEN_ROWS[status] + (advice ?? quotingAdvice(settings));
}
