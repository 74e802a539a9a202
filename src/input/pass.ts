import { SHOWS_DOUBT } from "../../assembly/rewrite/abi.js";
import { OPEN_BRACE, OPEN_BRACKET } from "../../assembly/scan/ascii.js";
import { CapacityError } from "../engine/capacity-error.js";
import type { Layout } from "../keys/shapes.js";
import type { Chunk } from "./chunk.js";
import { CsvReader } from "./formats/csv.js";
import { quotingAdvice } from "./formats/csv-quoting.js";
import { JsonReader } from "./formats/json.js";
import { JsonFields } from "./formats/json-fields.js";
import { LineReader } from "./formats/lines.js";
import { MatchReader } from "./formats/match.js";
import { type Family, MAX_RECORD_BYTES, RECORD_TOO_LONG, type Reader } from "./formats/reader.js";
import { type Input, InputError, TrailingData, Unreadable } from "./input.js";
import { Notes } from "./notes.js";
import type { Format, Settings } from "./settings.js";
import { fill } from "./text/fill.js";
import { Text } from "./text/text.js";
import { amount, quote } from "./wording.js";

const EXTENSIONS: readonly (readonly [RegExp, Format])[] = [
  [/\.(csv|tsv|tab|psv)(\.gz)?$/i, "csv"],
  [/\.(jsonl|ndjson)(\.gz)?$/i, "jsonl"],
  [/\.json(\.gz)?$/i, "json"],
];

/** An unfinished record is scanned again from its start, so one longer than this first has to double. */
const EAGER_RESCAN_BYTES = 64 * 1024;

/** Each is asked for once the one before it has been read. */
export type Inputs = Iterable<Input> | AsyncIterable<Input>;

/** What a note says has become of the records that lack their key. */
export type Fate = "skipped" | "kept" | "could not match";

/** What a pass does with the records. */
export interface Consumer {
  /** Comes before an input's first batch. */
  begin?(reader: Reader): void;
  /** `reader` has just scanned the chunk, unless that comes from a snapshot or another thread. */
  take(chunk: Chunk, reader: Reader | undefined): void;
}

/** One reading of all the inputs, in order. */
export class Pass {
  records: number = 0;
  /** Those of them that lack their key. */
  keyless: number = 0;
  /** Whether an input started with a byte-order mark. */
  hasBom: boolean = false;
  readonly notes: Notes;
  /** The reader of the input at hand. */
  reader: Reader | undefined = undefined;
  readonly settings: Settings;
  readonly #consumer: Consumer;
  #file: number = -1;
  #hasMetKey: boolean = false;
  readonly #jsonFields: JsonFields;
  #first: Reader | undefined = undefined;
  #lastMatcher: MatchReader | undefined = undefined;

  constructor(settings: Settings, consumer: Consumer) {
    this.#consumer = consumer;
    this.settings = settings;
    this.notes = new Notes(settings);
    this.#jsonFields = new JsonFields(settings);
  }

  /** The reader of the first input that was not empty. */
  get first(): Reader | undefined {
    return this.#first;
  }

  get family(): Family | undefined {
    return this.#first?.family;
  }

  get layout(): Layout | undefined {
    return this.#first?.layout;
  }

  /** Hands every chunk to the consumer, and pauses after each piece of input. */
  async *read(inputs: Inputs): AsyncGenerator<void> {
    for await (const input of inputs) {
      this.#file++;
      this.reader = undefined;
      // Whether a point deserves a note depends on each input's delimiter.
      for (const column of this.notes.columns.values()) column.shown &= ~SHOWS_DOUBT;
      const format = formatOf(input, this.settings);
      const values = this.settings.valuesOf?.[this.#file] ?? this.settings.values;
      const text = new Text(input.name, { ...this.settings, values, valuesOf: undefined }, format === "lines");
      try {
        yield* this.#readText(text, input, format);
      } catch (error) {
        throw located(error, text);
      }
      this.hasBom ||= text.hasBom;
    }
    if (this.settings.isChecked) return;
    this.#jsonFields.checkAllSeen(this.#hasMetKey);
    this.#lastMatcher?.checkSomeMatched();
  }

  /** The same without pauses. */
  async run(inputs: Inputs): Promise<void> {
    for await (const _ of this.read(inputs));
  }

  /** Hands on a chunk that stands for so many records. Its row ids start with the first of them. */
  give(chunk: Chunk, records: number, reader?: Reader): void {
    chunk.firstRow = this.records;
    chunk.file = this.#file;
    this.records += records;
    this.#consumer.take(chunk, reader);
  }

  /** Says how many lines were broken, how many cells had no value, how many records lacked a field, and their fate. */
  noteKeyless(fate: Fate | undefined): void {
    const { fields, fallback, match, blankKeys = "together", onNote, spell } = this.settings;
    const { brokenLines, firstBroken, firstKeyless } = this.notes;
    if (brokenLines > 0) onNote?.(`skipped ${amount(brokenLines, "line")} of broken JSON (first: ${firstBroken})`);
    if (blankKeys !== "together" && fields.length === 0 && fallback === undefined) {
      onNote?.(`${spell("blankKeys")} is for the fields of ${spell("by")}, and a whole record is never blank`);
    }
    this.notes.noteGaps();
    if (firstKeyless === undefined || fate === undefined) return;
    const names = fields.length === 0 ? "a value" : fields.map((field) => quote(`${field}`)).join(" or ");
    const unmatched = `that ${spell("match")} does not match${blankKeys === "apart" ? `, or without ${names}` : ""}`;
    const which = match
      ? `${amount(this.keyless, "line")} ${unmatched}`
      : `${amount(this.keyless, "record")} without ${names}`;
    onNote?.(`${fate} ${which} (first: ${firstKeyless})`);
  }

  async *#readText(text: Text, input: Input, format: Format | undefined): AsyncGenerator<void> {
    const { scanner } = text;
    let reader: Reader | undefined;
    let awaited = 0;
    let toSkip = this.settings.skipLines ?? 0;
    for await (const isDue of fill(text, input.open())) {
      if (scanner.length < awaited && !isDue) continue;
      toSkip -= text.dropLines(toSkip);
      if (toSkip === 0) reader ??= this.#open(text, format);
      while (reader?.next()) {
        this.keyless += reader.count - reader.chunk.count;
        this.#hasMetKey ||= reader.chunk.count > 0;
        this.give(reader.chunk, reader.count, reader);
      }
      if (scanner.length > MAX_RECORD_BYTES) {
        const isCsv = reader === undefined ? format === "csv" : reader instanceof CsvReader;
        const hasQuotes = isCsv && this.settings.quoting !== "none";
        const advice = hasQuotes ? `; it may hold an unclosed quote${quotingAdvice(this.settings)}` : "";
        throw text.error(scanner.start, RECORD_TOO_LONG + advice);
      }
      awaited = scanner.length < EAGER_RESCAN_BYTES ? 0 : Math.min(2 * scanner.length, MAX_RECORD_BYTES + 1);
      yield;
    }
    const { skipLines = 0, refusesEmpty, spell } = this.settings;
    if (reader === undefined && refusesEmpty && format !== "lines" && format !== "jsonl") {
      if (toSkip < skipLines) throw new InputError(`${spell("skipLines")} has left nothing of ${text.name}`);
      throw new InputError(
        `${text.name} is empty, as if an export had gone wrong; even one of no records has a header, or []`,
      );
    }
    reader?.finish();
    this.notes.flush();
  }

  #open(text: Text, format: Format | undefined): Reader | undefined {
    const reader = this.#readerFor(text, format ?? formatOfContent(text));
    if (reader === undefined) return undefined;
    this.#first ??= reader;
    if (reader.family !== this.family) {
      throw new InputError(
        `${text.name} is read as ${reader.family}, but ${this.#first.text.name} as ${this.family}; ` +
          `name one format with ${this.settings.spell("format")}`,
      );
    }
    this.reader = reader;
    this.#consumer.begin?.(reader);
    return reader;
  }

  #readerFor(text: Text, format: Format | undefined): Reader | undefined {
    if (format === undefined || text.scanner.length === 0) return undefined;
    if (this.settings.match !== undefined) {
      this.#lastMatcher = new MatchReader(text, this.notes, this.#lastMatcher);
      return this.#lastMatcher;
    }
    if (format === "lines") return new LineReader(text, this.notes);
    if (format === "csv")
      return CsvReader.open(text, this.notes, this.#first instanceof CsvReader ? this.#first : undefined);
    return JsonReader.open(text, this.notes, format === "jsonl", this.#jsonFields);
  }
}

export function formatOfName(name: string): Format | undefined {
  return EXTENSIONS.find(([extension]) => extension.test(name))?.[1];
}

/** Returns `undefined` if the content has to tell. */
function formatOf({ name }: Input, settings: Settings): Format | undefined {
  const { format, fallback, delimiter, noHeader, quoting, skipBroken, fields, match, measures } = settings;
  const named = format ?? (match && "lines") ?? formatOfName(name);
  if (named !== undefined) return named;
  if (fallback !== undefined) return fallback === "content" ? undefined : "lines";
  if (delimiter !== undefined || noHeader) return "csv";
  if (skipBroken !== undefined) return "jsonl";
  if (fields.length > 0 || measures !== undefined) return undefined;
  return quoting === undefined ? "lines" : "csv";
}

/** Returns `undefined` while there is only space. */
function formatOfContent(text: Text): Format | undefined {
  const { bytes, start, end } = text.scanner;
  const at = text.firstVisible(start);
  if (at === end) return undefined;
  return bytes[at] === OPEN_BRACE || bytes[at] === OPEN_BRACKET ? "json" : "csv";
}

/** Adds the place to an error that has none. */
function located(error: unknown, text: Text): unknown {
  const { start, end } = text.scanner;
  if (error instanceof TrailingData) return new InputError(`${text.name}: ${error.message}`);
  if (error instanceof Unreadable) return text.error(end, error.message);
  if (!(error instanceof CapacityError)) return error;
  return new CapacityError(`${text.place(start)}: out of room: ${error.message}`, { cause: error });
}
