// Writing records out again: as they were spelled, as far as the form of the first input allows.

import { IN_ARRAY, ONE_PER_LINE } from "../../assembly/scan/abi.js";
import { BACKSLASH, COMMA, CR, LF } from "../../assembly/scan/ascii.js";
import type { KeyBytes } from "../engine/key-bytes.js";
import { ByteBuffer } from "../input/byte-buffer.js";
import type { Records } from "../input/chunk.js";
import { CsvReader } from "../input/formats/csv.js";
import { isEscapable, quoteCell, type Row, rowAt, spellCell } from "../input/formats/csv-rows.js";
import { JsonReader } from "../input/formats/json.js";
import type { Family, Reader } from "../input/formats/reader.js";
import type { Settings } from "../input/settings.js";
import { BOM } from "../input/text/bom.js";
import { quote } from "../input/wording.js";
import { readWtf8 } from "../keys/text.js";
import type { RecordSink } from "../query/selection.js";
import { ArrayFraming } from "./array-framing.js";

export class RecordWriter implements RecordSink {
  #output: ByteBuffer = new ByteBuffer();
  readonly #single: ByteBuffer = new ByteBuffer();
  readonly #framing: ArrayFraming = new ArrayFraming();
  #first!: Reader;
  #reader!: Reader;
  #bytes!: Uint8Array;
  #write: (start: number, end: number) => void = this.#copy;
  /** Neighbouring records that are waiting to be copied in one go. */
  #runStart: number = 0;
  #runEnd: number = 0;
  /** The first input's, for a record that has none or is rewritten. */
  #lineEnd: string | undefined = undefined;
  /** For each CSV column of the first input, its index in this one. */
  #order: readonly number[] = [];
  #hasGiven: boolean = false;
  #hasEnded: boolean = false;

  /** Absent until an input has begun. */
  get family(): Family | undefined {
    return this.#first?.family;
  }

  get isCopying(): boolean {
    return this.#write === this.#copy;
  }

  take(least: number): Uint8Array<ArrayBuffer> | undefined {
    if (this.#output.length < least) return undefined;
    this.#hasGiven = true;
    return isArray(this.#first) && !this.#hasEnded ? this.#framing.take(this.#output.lend()) : this.#output.lend();
  }

  restart(): void {
    this.#output.lend();
    this.#first = undefined as unknown as Reader;
    this.#write = this.#copy;
  }

  end(): void {
    if (!isArray(this.#first)) return;
    if (this.#output.length > 0) this.#framing.take(this.#output.bytes.subarray(0, this.#output.length));
    this.#output.add(this.#framing.end());
    this.#hasEnded = true;
  }

  /** Starts on an input, which is of the same family as the first. */
  begin(reader: Reader): void {
    this.#first ??= reader;
    this.#reader = reader;
    if (reader instanceof CsvReader) this.#beginCsv(reader, this.#first as CsvReader);
    else if (reader instanceof JsonReader) this.#beginJson(reader, this.#first as JsonReader);
  }

  check(reader: Reader): void {
    this.#lineEnd ??= lineEndOf(reader.bytes.subarray(reader.starts[0], reader.ends[0]), reader);
    if (!(reader instanceof CsvReader)) return;
    const { text, scanner, count } = reader;
    const { delimiter } = this.#first as CsvReader;
    for (let position = 0; delimiter === "spaces" && this.#write !== this.#copy && position < count; position++) {
      const start = scanner.starts[position] as number;
      if ((rowAt(scanner, start, delimiter) as Row).cells.length >= this.#order.length) continue;
      throw text.error(start, "this row is too short to be put in the first file's order of columns");
    }
    if (text.settings.quoting !== "none") return;
    for (let position = 0; delimiter !== reader.delimiter && position < count; position++) {
      const start = scanner.starts[position] as number;
      const cell = (rowAt(scanner, start, reader.delimiter) as Row).cells.find((cell) => cell.includes(delimiter));
      if (cell === undefined) continue;
      const problem = `${quote(cell)} holds the first file's delimiter, ${quote(delimiter)}`;
      throw text.error(start, `${problem}, and cannot be quoted under ${text.settings.choice("quoting", "none")}`);
    }
  }

  write({ bytes, starts, ends }: Records, positions: Uint16Array, count: number): void {
    this.#bytes = bytes;
    for (let i = 0; i < count; i++) {
      const position = positions[i] as number;
      this.#write(starts[position] as number, ends[position] as number);
    }
    this.#copyRun();
  }

  spell({ bytes, starts, ends }: Records, position: number): KeyBytes {
    const [output, single] = [this.#output, this.#single];
    single.length = 0;
    this.#output = single;
    this.#bytes = bytes;
    this.#write(starts[position] as number, ends[position] as number);
    this.#copyRun();
    this.#output = output;
    return single.asKey();
  }

  append({ bytes, start, end }: KeyBytes): void {
    this.#output.add(bytes, start, end);
  }

  #beginCsv(reader: CsvReader, first: CsvReader): void {
    const { header, headerBytes, delimiter } = reader;
    if (reader === first) {
      this.#lineEnd = lineEndOf(headerBytes, reader);
      if (this.#hasGiven) return;
      if (reader.text.settings.bom) this.#output.add(BOM);
      if (header !== undefined) this.#addLine(headerBytes, 0, headerBytes.length);
      return;
    }
    this.#order = header && first.header ? header.orderOf(first.header) : [];
    const isInOrder = reader.rowNames === first.rowNames && this.#order.every((column, i) => column === i);
    const isAlike = delimiter === first.delimiter && isInOrder;
    const endsAlike = header !== undefined && lineEndOf(headerBytes, reader) === this.#lineEnd;
    // Rewriting would lose the alignment of spaces, and the difference between \N and \\N.
    const isFragile = delimiter === "spaces" || reader.scanner.hasEscapes;
    this.#write = isAlike && (endsAlike || isFragile) ? this.#copy : this.#rewriteRow;
  }

  #beginJson({ framing }: JsonReader, first: JsonReader): void {
    if (isArray(first)) this.#write = this.#writeElement;
    else this.#write = framing === ONE_PER_LINE ? this.#copy : this.#writeValue;
  }

  #copy(start: number, end: number): void {
    if (start !== this.#runEnd) {
      this.#copyRun();
      this.#runStart = start;
    }
    this.#runEnd = end;
  }

  #copyRun(): void {
    if (this.#runEnd !== 0) this.#addLine(this.#bytes, this.#runStart, this.#runEnd);
    this.#runStart = this.#runEnd = 0;
  }

  /** Adds a line end if there is none. */
  #addLine(bytes: Uint8Array, start: number, end: number): void {
    this.#output.add(bytes, start, end);
    const last = bytes[end - 1];
    if (this.#reader.scanner.hasEscapes) this.#closeEscape(bytes, start, end);
    if (last === LF || (last === CR && !this.#reader.text.isLines)) return;
    // A CR that is part of a line would fuse with a bare LF.
    this.#output.addText(last === CR ? "\r\n" : (this.#lineEnd ?? "\n"));
  }

  /** An input may end in a backslash, which would escape the next line end, or in a line end that is escaped. */
  #closeEscape(bytes: Uint8Array, start: number, end: number): void {
    const beforeLf = end - Number(bytes[end - 1] === LF);
    const textEnd = beforeLf - Number(bytes[beforeLf - 1] === CR);
    let first = textEnd;
    while (first > start && bytes[first - 1] === BACKSLASH) first--;
    if ((textEnd - first) % 2 === 0) return;
    this.#output.addText(textEnd === end ? "\\" : bytes[end - 1] === CR ? "\r" : (this.#lineEnd ?? "\n"));
  }

  #rewriteRow(start: number): void {
    const { text, scanner, delimiter: own, rowNames: ownRowNames } = this.#reader as CsvReader;
    const { delimiter, rowNames } = this.#first as CsvReader;
    const cells = (rowAt(scanner, start, own) as Row).cells.map((cell, i) => {
      if (text.settings.quoting === "none") return cell;
      if (scanner.hasEscapes && (own === delimiter || !(cell.includes(own) || cell.includes(delimiter)))) {
        // As spelled, \N stays apart from \\N. Only an input's last cell can end in a lone backslash.
        return readWtf8(scanner.cell(i), 0, scanner.cell(i).length).replace(/(?<!\\)(?:\\\\)*\\$/, "$&\\");
      }
      const escaped = (backslash: string, at: number): string =>
        isEscapable(cell[at + 1], delimiter) ? "\\\\" : backslash;
      const plain = scanner.hasEscapes ? cell.replace(/\\/g, escaped) : cell;
      return scanner.isQuoted(i) ? quoteCell(plain) : spellCell(plain, delimiter === "spaces" ? " " : delimiter);
    });
    const [name = '""'] = cells.splice(0, ownRowNames);
    const ordered = [...this.#order.map((column) => cells[column] ?? ""), ...cells.slice(this.#order.length)];
    if (rowNames > 0) ordered.unshift(name);
    this.#output.addText(ordered.join(delimiter === "spaces" ? " " : delimiter) + (this.#lineEnd ?? "\n"));
  }

  /** A JSON value that came without a line end. Among lines, it has to fit on one. */
  #writeValue(start: number, end: number): void {
    const { text, scanner } = this.#reader;
    const from = text.firstVisible(start);
    if ((this.#first as JsonReader).framing !== ONE_PER_LINE) this.#output.add(scanner.bytes, from, end);
    else this.#output.addText(text.slice(from, end).replace(/[\r\n]\s*/g, ""));
    this.#output.addByte(LF);
  }

  /** An element comes with the space before it, so an indented array stays indented. */
  #writeElement(start: number, end: number): void {
    this.#output.addByte(COMMA);
    this.#output.add(this.#reader.scanner.bytes, start, end);
  }
}

function isArray(reader: Reader | undefined): boolean {
  return reader instanceof JsonReader && reader.framing === IN_ARRAY;
}

function lineEndOf(record: Uint8Array, { text }: Reader): string | undefined {
  if (record.at(-1) === LF) return record.at(-2) === CR ? "\r\n" : "\n";
  return record.at(-1) === CR && !text.isLines ? "\r" : undefined;
}

/** Says so if a byte-order mark was asked for, and the output has none. */
export function noteUnusedBom(family: Family | undefined, { bom, choice, spell, onNote }: Settings): void {
  if (!bom || family === undefined || family === "CSV") return;
  const advice = family === "lines" ? `; if it is CSV, choose ${choice("format", "csv")}` : "";
  onNote?.(`${spell("bom")} is for CSV, so this output of ${family} has no byte-order mark${advice}`);
}
