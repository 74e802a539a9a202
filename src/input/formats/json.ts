import {
  DEFERRED,
  EXPECTED_ARRAY_END,
  EXPECTED_COLON,
  EXPECTED_DIGIT,
  EXPECTED_ESCAPE,
  EXPECTED_INPUT_END,
  EXPECTED_LINE_END,
  EXPECTED_NAME,
  EXPECTED_OBJECT_END,
  EXPECTED_QUOTE,
  EXPECTED_SPACE,
  EXPECTED_VALUE,
  IN_ARRAY,
  IN_SEQUENCE,
  KEYED,
  KEYLESS,
  MAX_JSON_DEPTH,
  ONE_PER_LINE,
  TOO_DEEP,
} from "../../../assembly/scan/abi.js";
import { OPEN_BRACKET } from "../../../assembly/scan/ascii.js";
import { Batch } from "../../engine/batch.js";
import type { FieldPath } from "../../engine/scanner.js";
import { bytesFrom } from "../../keys/encoded-key.js";
import type { Layout } from "../../keys/shapes.js";
import { byteLengthOf } from "../chunk.js";
import { pushValue } from "../key-batch.js";
import type { Notes } from "../notes.js";
import type { Text } from "../text/text.js";
import { TimeBucket } from "../values/buckets.js";
import { grouped, quote } from "../wording.js";
import type { JsonFields } from "./json-fields.js";
import { JsonLayouts } from "./json-layouts.js";
import { mayHoldLongNumber } from "./json-numbers.js";
import { findLeaf, lossyNumberIn, parseExactly, parseWith, sourceAt } from "./json-values.js";
import { BARE_KEY, type Family, objectKey, Reader } from "./reader.js";

const EXPECTATIONS: Record<number, string> = {
  [EXPECTED_VALUE]: "a value",
  [EXPECTED_NAME]: "a property name in double quotes",
  [EXPECTED_COLON]: '":"',
  [EXPECTED_DIGIT]: "a digit",
  [EXPECTED_ESCAPE]: "a valid escape",
  [EXPECTED_QUOTE]: "a closing quote",
  [EXPECTED_OBJECT_END]: '"," or "}"',
  [EXPECTED_ARRAY_END]: '"," or "]"',
  [EXPECTED_LINE_END]: "the end of the line",
  [EXPECTED_SPACE]: "the end of the value",
  [EXPECTED_INPUT_END]: "nothing after the array",
};
const EXCERPT_BYTES = 20;

export class JsonReader extends Reader {
  readonly family: Family = "JSON";
  /** ONE_PER_LINE, IN_ARRAY or IN_SEQUENCE. */
  readonly framing: number;
  readonly layout: Layout | undefined;
  readonly header: undefined = undefined;
  readonly fields: JsonFields;
  readonly #completed: Batch = new Batch();
  readonly #completedValues: Batch[];
  readonly #layouts: JsonLayouts = new JsonLayouts();

  /** Returns `undefined` until the window holds more than space. */
  static open(text: Text, notes: Notes, onePerLine: boolean, fields: JsonFields): JsonReader | undefined {
    const { scanner } = text;
    let at = scanner.start;
    while (at < scanner.end && " \t\r\n".includes(String.fromCharCode(scanner.bytes[at] as number))) at++;
    if (at === scanner.end || !fields.resolve(text)) return undefined;
    const isArray = scanner.bytes[at] === OPEN_BRACKET;
    if (onePerLine || (text.settings.skipBroken !== undefined && !isArray))
      return new JsonReader(text, notes, ONE_PER_LINE, fields);
    if (!isArray) return new JsonReader(text, notes, IN_SEQUENCE, fields);
    scanner.start = at + 1;
    return new JsonReader(text, notes, IN_ARRAY, fields);
  }

  private constructor(text: Text, notes: Notes, framing: number, fields: JsonFields) {
    super(text, notes);
    this.framing = framing;
    this.fields = fields;
    this.layout = fields.layout.names.length > 0 ? fields.layout : undefined;
    const { isBare, numbersAsText = false } = text.settings;
    const { key, values } = fields;
    this.buckets = TimeBucket.among(key, notes, text.settings);
    const pathOf = (path: string): FieldPath => ({ literal: bytesOf(path), nested: path.split(".").map(bytesOf) });
    this.scanner.expectJson(
      isBare ? BARE_KEY : objectKey(fields.layout),
      framing,
      key.map(({ name, bucket }) => (bucket ? undefined : pathOf(name))),
      numbersAsText,
    );
    for (const value of values) this.scanner.expectJsonValue(typeof value === "string" ? pathOf(value) : undefined);
    this.#completedValues = values.map(() => new Batch());
  }

  override isAscii(): boolean {
    return !this.scanner.hasUnitEscape && super.isAscii();
  }

  override get isSettled(): boolean {
    return this.framing === ONE_PER_LINE && this.fields.unseenValue === undefined;
  }

  override get dialect(): string {
    return JSON.stringify([this.family, this.layout?.names]);
  }

  override finish(): void {
    const { layout, seen } = this.fields;
    for (const [index, path] of layout.sorted.entries()) if (this.scanner.hasSeen(index)) seen.add(path);
  }

  protected override isBrokenLine(status: number): boolean {
    return this.framing === ONE_PER_LINE && status !== TOO_DEEP;
  }

  protected override scanned(): void {
    const kinds = this.scanner.kinds.subarray(0, this.count);
    if (kinds.includes(DEFERRED) || kinds.includes(KEYLESS)) this.#completeRows();
    const fields = this.fields;
    if (this.count === 0 || fields.unseenValue === undefined) return;
    fields.first ??= { place: this.placeOf(0), record: parseExactly(this.#source(0)) };
    for (const [i, column] of this.whole.values.entries())
      if (byteLengthOf(column) > 0) fields.seen.add(`${fields.values[i]}`);
  }

  /** Fills in what the scanner has deferred. No record is DEFERRED afterwards. */
  #completeRows(): void {
    const { batch, kinds, values } = this.scanner;
    const keys = this.#completed;
    for (const column of [keys, ...this.#completedValues]) column.clear();
    keys.reserve(0);
    for (let i = 0; i < this.count; i++) {
      for (const [column, completed] of this.#completedValues.entries()) {
        const path = kinds[i] === DEFERRED ? this.fields.values[column] : undefined;
        if (typeof path === "string") pushValue(completed, sourceAt(this.#source(i), path));
        else completed.push((values[column] as Batch).keyAt(i));
      }
      if (kinds[i] === KEYED) keys.push(batch.keyAt(i));
      else if (kinds[i] === DEFERRED) kinds[i] = this.#addDeferredKey(i);
      if (kinds[i] !== KEYLESS) continue;
      keys.commit(keys.end);
      this.fields.example ??= { place: this.placeOf(i), record: parseExactly(this.#source(i)) };
    }
    this.whole.keys = keys;
    this.whole.values = this.#completedValues;
    this.#layouts.tell(this.scanner);
  }

  #addDeferredKey(position: number): number {
    try {
      const { numbersAsText } = this.text.settings;
      const json = this.#source(position);
      const hasLongNumber = !numbersAsText && mayHoldLongNumber(json);
      const record = numbersAsText ? parseWith(json, String) : hasLongNumber ? parseExactly(json) : JSON.parse(json);
      const key = this.fields.keyOf(record);
      if (key === undefined) return KEYLESS;
      pushValue(this.#completed, key);
      this.#layouts.collect(key);
      // The scanner itself takes only numbers that are too short to lose anything.
      const mayLose = hasLongNumber && this.notes.wants("lossyNumber") && findLeaf(key, isNumber) !== undefined;
      const lossy = mayLose ? lossyNumberIn(json, (whole) => this.fields.keyOf(whole)) : undefined;
      if (lossy !== undefined) this.noteLossyNumber(position, lossy, "keys");
      return KEYED;
    } catch (error) {
      throw error instanceof RangeError ? this.text.error(this.text.startOfRecord(position), error.message) : error;
    }
  }

  #source(position: number): string {
    const { starts, ends } = this.scanner;
    return this.text.slice(starts[position] as number, ends[position] as number);
  }

  protected override explain(status: number, errorAt: number): string {
    if (status === TOO_DEEP) return `the JSON is nested more than ${grouped(MAX_JSON_DEPTH)} levels deep`;
    const { bytes, end } = this.scanner;
    const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
    const excerpt = decoder.decode(bytes.subarray(errorAt, Math.min(end, errorAt + EXCERPT_BYTES)), { stream: true });
    const [rest = ""] = excerpt.split(/[\r\n]/, 1);
    const found = rest !== "" ? quote(rest) : `the end of the ${errorAt === end ? "input" : "line"}`;
    return `broken JSON: expected ${EXPECTATIONS[status]}, but found ${found}${this.#advice(status, rest === "")}`;
  }

  /** The file may be sound, but of the other JSON format. */
  #advice(status: number, isAtLineEnd: boolean): string {
    const { bytes, start } = this.scanner;
    const format = this.text.settings.spell("format");
    if (status === EXPECTED_INPUT_END) return `; if each line is a record, set ${format} to jsonl`;
    if (status === EXPECTED_SPACE) return `; if each line is text, set ${format} to lines`;
    const opensArray = this.framing === ONE_PER_LINE && bytes[this.text.firstVisible(start)] === OPEN_BRACKET;
    return opensArray && isAtLineEnd ? `; if the file is one array, set ${format} to json` : "";
  }
}

/** TextEncoder would give two names that differ in a lone surrogate the same bytes, and so the same field. */
function bytesOf(name: string): Uint8Array {
  return bytesFrom((key) => key.writeText(name)).subarray(0, -1);
}

function isNumber(value: unknown): boolean {
  return typeof value === "number";
}
