// Reading one column's cells as numbers or times. What a cell means never depends on those before it: the column only
// remembers what they have shown, to refuse the first cell that contradicts them.

import { BATCH_KEYS } from "../../../assembly/abi.js";
import * as CELL from "../../../assembly/rewrite/abi.js";
import { QUOTE } from "../../../assembly/scan/ascii.js";
import { Batch } from "../../engine/batch.js";
import { type Rewriter, sharedRewriter } from "../../engine/rewriter.js";
import { readWtf8 } from "../../keys/text.js";
import { pushValue } from "../key-batch.js";
import type { CellType, Settings } from "../settings.js";
import { quote } from "../wording.js";
import { type Cells, type ColumnReader, hasText } from "./cells.js";
import { decimalText, isPlainNumber, MAX_DECIMAL_DIGITS, parseDecimal } from "./decimal.js";
import { readNumber } from "./numbers.js";
import { TimeZone } from "./time-zone.js";
import { readTime } from "./times.js";

/** A cell that cannot be read. The message says why, after the cell's text. */
export class BadCell extends Error {
  row: number = 0;
}

const NO_VALUE_WORDS = /^(?:n\/?a|nan|null|\\n|-|)$/i;
const BOTH_MARKS = CELL.SHOWS_POINT | CELL.SHOWS_COMMA;
const BOTH_TYPES = CELL.SHOWS_NUMBER | CELL.SHOWS_TIME;
/** No time takes more, and no number but one that is padded beyond reason. */
const MAX_CELL_LENGTH = 10_000;

export class CellReader implements ColumnReader {
  shown: number = 0;
  gaps: number = 0;
  readonly name: string;
  readonly zone: TimeZone | undefined;
  doubtfulRow: number | undefined = undefined;
  readonly #type: CellType;
  readonly #settings: Settings;
  readonly #rewriter: Rewriter | undefined = sharedRewriter();
  readonly #both: Float64Array = new Float64Array(2 * BATCH_KEYS);
  readonly #amounts: Float64Array = this.#both.subarray(0, BATCH_KEYS);
  readonly #codes: Float64Array = this.#both.subarray(BATCH_KEYS);
  readonly #texts: Batch = new Batch();
  readonly #noTexts: Batch = new Batch();
  /** By row, the last batch's texts that are not as they were given. */
  readonly #changed: Map<number, string> = new Map();

  constructor(name: string, type: CellType, settings: Settings) {
    this.name = name;
    this.#type = type;
    this.#settings = settings;
    this.zone = type === "number" ? undefined : TimeZone.named(settings.timeZone);
  }

  read(texts: Batch, isJson: boolean): Cells {
    const [amounts, codes, { zone, shown }] = [this.#amounts, this.#codes, this];
    const mark = this.#settings.decimal?.charCodeAt(0) ?? 0;
    let shows = this.#rewriter?.readCells(texts, isJson, mark, zone === undefined, this.#both) ?? -1;
    this.doubtfulRow = undefined;
    this.#changed.clear();
    // Whatever is new has to be checked, and in the order of the rows.
    if (shows < 0 || (shows & CELL.COLUMN_BITS & ~this.shown) !== 0) {
      codes.fill(CELL.UNREAD);
      shows = CELL.HAS_GAP;
    }
    for (let row = 0; shows >= CELL.HAS_LOCAL_TIME && row < texts.count; row++) {
      if (codes[row] === CELL.UNREAD) this.#readRare(texts, row, isJson, shown);
      const code = codes[row] as number;
      if (code === CELL.NO_VALUE) this.gaps++;
      if (hasText(code)) shows |= CELL.HAS_SPELLING;
      if (code > CELL.TIME - CELL.LOCAL) continue;
      amounts[row] = (zone as TimeZone).instantOf(amounts[row] as number);
      codes[row] = code + CELL.LOCAL;
    }
    this.#noTexts.count = texts.count;
    if ((shows & CELL.HAS_SPELLING) === 0) return { amounts, codes, texts: this.#noTexts };
    return { amounts, codes, texts: isJson || this.#changed.size > 0 ? this.#respelled(texts, isJson) : texts };
  }

  #respelled(given: Batch, isJson: boolean): Batch {
    const texts = this.#texts;
    const { bytes, view } = given;
    texts.clear();
    for (let row = 0; row < given.count; row++) {
      const [start, end] = [given.startOf(row), given.ends[row] as number];
      const quotes = isJson && start < end && bytes[start] === QUOTE ? 1 : 0;
      const changed = this.#changed.size > 0 ? this.#changed.get(row) : undefined;
      if (changed === undefined) texts.push({ bytes, view, start: start + quotes, end: end - quotes });
      else pushValue(texts, changed);
    }
    return texts;
  }

  /** After a bad cell, the rows before it may be read again, so the column goes back to what it had `shown`. */
  #readRare(texts: Batch, row: number, isJson: boolean, shown: number): void {
    const source = readWtf8(texts.bytes, texts.startOf(row), texts.ends[row] as number);
    const isString = isJson && source.startsWith('"');
    const spelled: string = isString ? JSON.parse(source) : source;
    // Its escapes have to be undone.
    if (isString && spelled.length + 2 !== source.length) this.#changed.set(row, spelled);
    try {
      [this.#amounts[row], this.#codes[row]] = this.#readCell(spelled, isJson && !isString, row);
    } catch (error) {
      if (!(error instanceof BadCell)) throw error;
      this.shown = shown;
      error.row = row;
      error.message = `${quote(spelled)} in ${isJson ? "field" : "column"} ${quote(this.name)} ${error.message}`;
      throw error;
    }
  }

  #readCell(spelled: string, isBareJson: boolean, row: number): [amount: number, code: number] {
    const { dates, spell } = this.#settings;
    const text = spelled.trim();
    if (NO_VALUE_WORDS.test(text)) return [0, CELL.NO_VALUE];
    const isShort = text.length <= MAX_CELL_LENGTH;
    const plain = isBareJson
      ? isPlainNumber(text)
        ? text
        : undefined
      : isShort
        ? this.#plainNumber(text, row)
        : undefined;
    const readsUnix = dates === "unix" || dates === "unix-ms";
    // Where only a time can stand, 20240501 is one.
    const isDate = this.#type === "time" && !readsUnix && /^(?:19|20)\d\d[01]\d[0-3]\d$/.test(text);
    if (plain !== undefined && !isDate) {
      const decimal = parseDecimal(plain);
      if (decimal === undefined) throw new BadCell(`has more than ${MAX_DECIMAL_DIGITS} digits when written out`);
      if (this.#type === "time" && !readsUnix) throw new BadCell(`is a number; ${this.#adviceOnNumber(plain)}`);
      this.#show(CELL.SHOWS_NUMBER, "is a number, but earlier cells are times");
      const amount = Number(decimal.digits);
      if (Math.abs(amount) < 10 ** CELL.MAX_DIGITS && decimal.scale <= CELL.MAX_SCALE)
        return [amount || Number(plain), decimal.scale + CELL.SPELLED];
      this.#changed.set(row, `${decimalText(decimal)} ${spelled}`);
      return [Number(plain), CELL.LONG];
    }
    const time = this.#type === "number" || !isShort ? undefined : readTime(text, dates);
    if (time === undefined) throw new BadCell(this.#misfitOf(text));
    if (time === "impossible") throw new BadCell("is not a possible date or time");
    if (time === "ambiguous")
      throw new BadCell(`may have its day or its month first; set ${spell("dates")} to dmy or mdy`);
    this.#show(CELL.SHOWS_TIME, "is a time, but earlier cells are numbers");
    return [time.seconds, CELL.TIME - time.nanoseconds - (time.isLocal && this.zone ? CELL.LOCAL : 0)];
  }

  /** As seconds, years and a spreadsheet's days would all fall in 1970. */
  #adviceOnNumber(plain: string): string {
    const { choice } = this.#settings;
    if (/^(?:19|20)\d\d(?:[01]\d)?\.?$/.test(plain))
      return "if it is a year or a month, name the column with no period";
    if (/^\d{5}(?:\.\d*)?$/.test(plain)) return "if it is a spreadsheet's day number, export the column as dates";
    return `if it is a time, give ${choice("dates", "unix")} or ${choice("dates", "unix-ms")}`;
  }

  #misfitOf(text: string): string {
    const { decimal, choice } = this.#settings;
    const problem = `is not a ${this.#type === "ordered" ? "number or a time" : this.#type}`;
    if (this.#type !== "number" && /^\d\d?([./ -])\w+\1\d\d\b/.test(text))
      return `${problem}; a year needs four digits`;
    if (text.startsWith("\u2212")) return `${problem}; its minus is U+2212, and not "-"`;
    return decimal && /^[+-]?[\d., ]+$/.test(text) ? `${problem} under ${choice("decimal", decimal)}` : problem;
  }

  #plainNumber(text: string, row: number): string | undefined {
    const { decimal, choice } = this.#settings;
    const withPoint = decimal === "," ? undefined : readNumber(text, ".");
    const withComma = decimal === "." ? undefined : readNumber(text, ",");
    const advice = (): string => `give ${choice("decimal", ".")} or ${choice("decimal", ",")}`;
    const isDoubtful = withPoint?.showsMark && withComma !== undefined;
    if (isDoubtful && text.includes(","))
      throw new BadCell(`may have a decimal comma or a group of digits; ${advice()}`);
    if (isDoubtful && (this.shown & CELL.SHOWS_DOUBT) === 0) this.doubtfulRow = row;
    const reading = withPoint ?? withComma;
    if (reading?.showsMark) {
      this.shown |= (withPoint ? CELL.SHOWS_POINT : CELL.SHOWS_COMMA) | (isDoubtful ? CELL.SHOWS_DOUBT : 0);
      const [own, other] = withPoint ? ["point", "comma"] : ["comma", "point"];
      if ((this.shown & BOTH_MARKS) === BOTH_MARKS) {
        const sign = text.includes(withPoint ? "." : ",") ? "has" : `groups digits with ${other}s, and so has`;
        throw new BadCell(`${sign} a ${own} as its decimal mark, but an earlier cell's is a ${other}; ${advice()}`);
      }
    }
    return reading?.plain;
  }

  #show(type: number, contradiction: string): void {
    this.shown |= type;
    if ((this.shown & BOTH_TYPES) === BOTH_TYPES) throw new BadCell(contradiction);
  }
}
