import {
  EXHAUSTED,
  MAX_COLUMNS,
  SHORT_ROW,
  TEXT_AFTER_QUOTE,
  TOO_MANY_COLUMNS,
  UNCLOSED_QUOTE,
} from "../../../assembly/scan/abi.js";
import { type Layout, layoutOf } from "../../keys/shapes.js";
import { positionOf } from "../options.js";
import type { Text } from "../text/text.js";
import { amount, grouped, quote } from "../wording.js";
import { Header } from "./csv-columns.js";
import { detectDialect } from "./csv-dialect.js";
import { extentOf, type Row, rowAt } from "./csv-rows.js";
import { ARRAY_KEY, BARE_KEY, type Family, objectKey, Reader } from "./reader.js";

const BROKEN_ROWS: Record<number, string> = {
  [UNCLOSED_QUOTE]: "a quote opens here and is never closed",
  [TEXT_AFTER_QUOTE]:
    'a quoted field has text after its closing quote; it may be unclosed, or hold a quote that is not doubled ("")',
  [TOO_MANY_COLUMNS]: `a row has more than ${grouped(MAX_COLUMNS)} fields`,
};

export class CsvReader extends Reader {
  readonly family: Family = "CSV";
  readonly delimiter: string;
  readonly header: Header | undefined;
  /** The header as it was spelled. */
  readonly headerBytes: Uint8Array;
  /** The key's names, unless keys are arrays. */
  readonly layout: Layout | undefined;
  /** The key's columns, in the order of its names. */
  readonly #columns: readonly number[];
  #emptyRows: number = 0;
  #hasNotedLongRow: boolean = false;

  /** Returns `undefined` until the header is in the window, and for an input with no rows. */
  static open(text: Text, first: CsvReader | undefined): CsvReader | undefined {
    const { scanner, settings } = text;
    const dialect = detectDialect(text);
    if (dialect === undefined) return undefined;
    const { delimiter, start } = dialect;
    const row = settings.noHeader ? { start, end: start, cells: [] } : rowAt(scanner, start, delimiter);
    if (row === undefined) {
      if (scanner.status === EXHAUSTED) return undefined;
      throw text.error(scanner.culprit, BROKEN_ROWS[scanner.status] as string);
    }
    if (!settings.noHeader && extentOf(row.cells) === 0) return undefined;
    return new CsvReader(text, delimiter, row, first);
  }

  private constructor(text: Text, delimiter: string, row: Row, first: CsvReader | undefined) {
    super(text);
    const { scanner, settings } = text;
    this.delimiter = delimiter;
    this.headerBytes = scanner.bytes.slice(row.start, row.end);
    scanner.start = row.end;
    if (settings.noHeader) {
      this.#columns = settings.fields.map((field) => positionOf(field) as number);
      scanner.expectCsv(settings.isBare ? BARE_KEY : ARRAY_KEY, delimiter.charCodeAt(0), this.#columns, 0);
      return;
    }
    const header = new Header(text, row.start, row.cells);
    const chosen = first === undefined ? this.#choose(header) : first.#chooseAgain(header);
    this.header = header;
    this.layout = first?.layout ?? layoutOf([...chosen.keys()]);
    this.#columns = [...chosen.values()];
    const sorted = this.layout.sorted.map((name) => chosen.get(name) as number);
    const key = settings.isBare ? BARE_KEY : objectKey(this.layout);
    scanner.expectCsv(key, delimiter.charCodeAt(0), sorted, header.names.length);
  }

  /** The key's columns by name. */
  #choose(header: Header): Map<string, number> {
    const { fields } = this.text.settings;
    if (fields.length === 0) return new Map(header.names.map((name, index) => [name, index]));
    const chosen = new Map<string, number>();
    for (const field of fields) {
      const [index, name] = header.choose(field);
      if (chosen.has(name) || [...chosen.values()].includes(index)) {
        throw header.error(`column ${quote(name)} is chosen twice`);
      }
      chosen.set(name, index);
    }
    return chosen;
  }

  /** This file's key columns in a later file's header. A number means the column that it meant here. */
  #chooseAgain(later: Header): Map<string, number> {
    const header = this.header as Header;
    const { fields } = this.text.settings;
    const order = fields.length === 0 ? later.orderOf(header) : undefined;
    const indexOf = (name: string, i: number): number =>
      order?.[i] ??
      (name === fields[i] ? later.choose(name)[0] : later.counterpart(header, this.#columns[i] as number));
    return new Map(this.layout?.names.map((name, i) => [name, indexOf(name, i)]));
  }

  override finish(): void {
    const { name, settings } = this.text;
    if (this.#emptyRows === 0) return;
    const kind = this.header?.names.length === 1 ? "with no value" : "of only delimiters";
    settings.onNote?.(`${name}: skipped ${amount(this.#emptyRows, "row")} ${kind}`);
  }

  protected override scanned(): void {
    const { emptyRows, longRow } = this.scanner;
    this.#emptyRows += emptyRows;
    if (longRow === 0 || this.#hasNotedLongRow) return;
    this.#hasNotedLongRow = true;
    this.text.note(longRow, "this is the first row with more fields than the header; a delimiter may lack its quotes");
  }

  protected override explain(status: number, culprit: number): string {
    const broken = BROKEN_ROWS[status];
    if (broken !== undefined) return broken;
    const { length } = (rowAt(this.scanner, culprit, this.delimiter) as Row).cells;
    const has = `this row has ${amount(length, "field")}`;
    if (status !== SHORT_ROW) {
      const width = this.header?.names.length;
      const advice = `; to read whole rows, set ${this.text.settings.spell("delimiter")} to a character that they lack`;
      return `${has}, but the header has ${width}${width === 1 ? advice : ""}`;
    }
    const missing = this.#columns.find((column) => column >= length) as number;
    const name = this.header?.names[missing];
    return `${has}, too few to hold column ${missing + 1}${name === undefined ? "" : ` (${quote(name)})`}`;
  }
}
