import { CR, LF } from "../../../assembly/scan/ascii.js";
import { CsvInLines } from "./csv-in-lines.js";
import { type Family, JOINED_ADVICE, Reader } from "./reader.js";

/** The first line of an indented JSON file, or of an array with one object on each line. */
const OPENS_JSON = /^(?:\{|\[|\[\s*\{|\[\s*\{\s*".*,)$/;
/** A longer first line is no header, and is not looked at. */
const GUESSED_BYTES = 64 * 1024;

export class LineReader extends Reader {
  readonly family: Family = "lines";
  readonly layout: undefined = undefined;
  readonly header: undefined = undefined;
  #hasSeenLine: boolean = false;
  #csv: CsvInLines | undefined = undefined;

  /** A list from an old Mac is read by its lines, since as one line it would match nothing. */
  override next(): boolean {
    const { bytes, start, end, isLast } = this.scanner;
    const rest = bytes.subarray(start, isLast && !this.#hasSeenLine && this.text.settings.fallback ? end : start);
    if (!rest.includes(LF)) for (let at = rest.indexOf(CR); at >= 0; at = rest.indexOf(CR, at)) rest[at] = LF;
    return super.next();
  }

  override get isSettled(): boolean {
    return this.#hasSeenLine && this.#csv?.isSettled !== false;
  }

  override get falseAlarms(): number | undefined {
    return this.#csv?.misses;
  }

  protected override scanned(): void {
    if (this.count === 0) return;
    const { starts, ends } = this.scanner;
    if (!this.#hasSeenLine) this.#lookAtFirstLine(starts[0] as number, ends[0] as number);
    this.#hasSeenLine = true;
    for (const address of this.recordsWithBom()) this.noteBom(address);
    this.noteMidLineBom();
    this.#noteUtf16Bom();
    const row = this.#csv?.find(starts[0] as number, ends[this.count - 1] as number);
    if (row === undefined) return;
    this.#csv = undefined;
    this.notes.addOnce("csvAsLines", row.address, `${row.place}: ${this.#misread("a CSV row", "csv")}`);
  }

  #noteUtf16Bom(): void {
    const mark = this.scanner.utf16Bom;
    if (mark === 0 || !this.notes.wants("utf16Bom")) return;
    const problem = "a byte-order mark starts UTF-16 here, but the lines are still read as bytes";
    this.notes.addOnce("utf16Bom", mark, `${this.text.place(mark)}: ${problem}; ${JOINED_ADVICE}`);
  }

  #lookAtFirstLine(start: number, end: number): void {
    const { text, notes } = this;
    const bytes = this.scanner.bytes.subarray(start, end);
    // A file from an old Mac looks like many lines to its owner.
    if (bytes.at(-1) !== LF && bytes.subarray(0, -1).includes(CR)) {
      notes.announce(text, start, "only LF and CRLF end a line, so all of this is read as one line");
    }
    if (text.settings.format !== undefined || bytes.length > GUESSED_BYTES) return;
    const line = new TextDecoder().decode(bytes);
    if (OPENS_JSON.test(line.trim())) {
      notes.addOnce("jsonAsLines", start, `${text.place(start)}: ${this.#misread("a JSON value", "json")}`);
    } else if (notes.wants("csvAsLines")) {
      this.#csv = CsvInLines.after(text, line);
    }
  }

  #misread(record: string, format: string): string {
    const { choice } = this.text.settings;
    return (
      `this looks like ${record} of several lines, but each line is read by itself; ` +
      `choose ${choice("format", format)} or ${choice("format", "lines")}`
    );
  }

  protected override explain(status: number): never {
    throw new Error(`the line scanner accepts any bytes, yet stopped with status ${status}`);
  }
}
