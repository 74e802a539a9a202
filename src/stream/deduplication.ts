import { KEYLESS } from "../../assembly/scan/abi.js";
import type { KeyBytes } from "../engine/key-bytes.js";
import { ArrayFraming } from "./array-framing.js";
import { BlankMatches } from "./blank-matches.js";
import type { Family, Reader } from "./formats/reader.js";
import { changed, type Input } from "./input.js";
import { type Filter, Intake, LEFT_OUT } from "./intake.js";
import type { Keeper } from "./keeper.js";
import type { Settings } from "./options.js";
import { Pass } from "./pass.js";
import { RecordWriter } from "./record-writer.js";

export interface Extras {
  readonly filter?: Filter | undefined;
  /** Gets the key of each record that is written, before the piece of output that holds it is given. */
  readonly onWritten?: ((key: KeyBytes, reader: Reader) => void) | undefined;
}

/** A reading of the inputs that writes records. */
interface Writing {
  readonly pass: Pass;
  readonly pieces: AsyncIterable<void>;
  end(): void;
}

/** One run of `unique` or `filter` over some inputs. Its figures are final once its output has ended. */
export class Deduplication {
  /** Those that have a key and were taken. */
  records: number = 0;
  leftOut: number = 0;
  /** Whether an input started with a byte-order mark. */
  hasMark: boolean = false;
  readonly #settings: Settings;
  readonly #keeper: Keeper;
  readonly #extras: Extras;
  readonly #blankMatches: BlankMatches | undefined;
  #writer: RecordWriter = new RecordWriter();
  readonly #framing: ArrayFraming = new ArrayFraming();
  #kept: number = 0;
  /** How many records have been written or dropped, and how many this pass has had. A later pass goes on from there. */
  #decided: number = 0;
  #position: number = 0;

  constructor(settings: Settings, keeper: Keeper, extras: Extras) {
    this.#settings = settings;
    this.#keeper = keeper;
    this.#extras = extras;
    this.#blankMatches = BlankMatches.for(settings, keeper.lookAlikes !== undefined);
  }

  get family(): Family | undefined {
    return this.#writer.family;
  }

  /** Each piece of output is good until the next is asked for. */
  async *run(inputs: readonly Input[]): AsyncGenerator<Uint8Array<ArrayBuffer>> {
    let firstPass = this.#settings.keep === "first" ? undefined : await this.#measure(inputs);
    // One generator serves both readings. In a chain of streams, each nested one would cost stack for every link.
    do {
      const writing = this.#beginWriting(inputs, firstPass);
      for await (const _ of writing.pieces) if (this.#writer.hasOutput) yield this.#framed(this.#writer.lendOutput());
      writing.end();
      firstPass ??= writing.pass;
    } while (this.#keeper.isDeferring);
    const { onWritten } = this.#extras;
    const rest = this.#keeper.backlog?.release(onWritten && ((key) => onWritten(key, firstPass.first as Reader)));
    for (const piece of rest ?? []) yield this.#framed(piece);
    if (this.#writer.isArray) yield this.#framing.end();
    this.#note(firstPass);
    this.hasMark = firstPass.hasMark;
    this.records = firstPass.records - firstPass.keyless - this.leftOut;
  }

  /** `measured` is the pass before this one, if there was one. */
  #beginWriting(inputs: readonly Input[], measured: Pass | undefined): Writing {
    const toKeep = measured && this.#keeper.endMeasuring();
    // The first pass has given the notes.
    const pass = new Pass(measured ? { ...this.#settings, onNote: undefined } : this.#settings);
    const intake = new Intake(this.#extras.filter, measured ? undefined : this.#blankMatches);
    const writer = new RecordWriter();
    const hasWrittenHeader = this.#writer.family !== undefined;
    this.#writer = writer;
    this.#kept = this.#position = 0;
    const begin = (reader: Reader): void => {
      writer.begin(reader);
      if (hasWrittenHeader && reader === pass.first) writer.lendOutput();
    };
    const end = (): void => {
      if (measured && (measured.records !== pass.records || toKeep !== this.#kept)) {
        throw changed(inputs.map(({ name }) => name).join(" or "));
      }
      this.leftOut = intake.leftOut;
    };
    return { pass, pieces: pass.read(inputs, { begin, take: (reader) => this.#write(reader, intake) }), end };
  }

  async #measure(inputs: readonly Input[]): Promise<Pass> {
    const pass = new Pass(this.#settings);
    const intake = new Intake(this.#extras.filter, this.#blankMatches);
    // This one writes nothing. It refuses inputs that do not go together before there is any output.
    const rehearsal = new RecordWriter();
    await pass.run(inputs, {
      begin: (reader) => rehearsal.begin(reader),
      take: (reader) => this.#keeper.measure(intake.take(reader), reader),
    });
    return pass;
  }

  #write(reader: Reader, intake: Intake): void {
    const writer = this.#writer;
    const { duplicates = false } = this.#settings;
    const { onWritten } = this.#extras;
    const keys = intake.take(reader);
    const verdicts = this.#keeper.judge(keys, reader);
    const { backlog } = this.#keeper;
    const { kinds } = intake;
    writer.beginBatch();
    if (this.#keeper.isDeferring) return;
    const firstUndecided = this.#decided - this.#position;
    this.#position += reader.count;
    this.#decided = Math.max(this.#decided, this.#position);
    for (let position = 0, keyed = 0; position < reader.count; position++) {
      if (kinds[position] === LEFT_OUT) continue;
      const index = kinds[position] === KEYLESS ? -1 : keyed++;
      const isKept = index < 0 || verdicts[index] === 1;
      if (isKept && index >= 0) this.#kept++;
      if (isKept === duplicates || position < firstUndecided) continue;
      if (backlog !== undefined) backlog.mark(writer.length, index);
      else if (onWritten !== undefined && index >= 0) onWritten(keys.keyAt(index), reader);
      writer.write(position);
    }
    writer.endBatch();
    backlog?.take(writer.lendOutput());
  }

  #framed(piece: Uint8Array<ArrayBuffer>): Uint8Array<ArrayBuffer> {
    return this.#writer.isArray ? this.#framing.take(piece) : piece;
  }

  #note(pass: Pass): void {
    const { bom, choice, duplicates, onNote, spell } = this.#settings;
    pass.noteKeyless(duplicates || this.#extras.filter?.passesKeyless === false ? "skipped" : "kept");
    this.#blankMatches?.note();
    this.#keeper.lookAlikes?.note(pass.notes);
    if (bom && pass.family !== undefined && pass.family !== "CSV") {
      const advice = pass.family === "lines" ? `; if it is CSV, choose ${choice("format", "csv")}` : "";
      onNote?.(`${spell("bom")} is for CSV, so this output of ${pass.family} has no byte-order mark${advice}`);
    }
  }
}
