// A thread that reads ranges of a file. It vouches only for a range in which nothing happens: no note, no error, and
// no record that runs past the end. Any other the main thread reads itself.

import { on } from "node:events";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { Blanks } from "../../../input/blank-keys.js";
import type { Chunk } from "../../../input/chunk.js";
import type { Reader } from "../../../input/formats/reader.js";
import { InputError } from "../../../input/input.js";
import { Pass } from "../../../input/pass.js";
import { type Settings, settingsFrom } from "../../../input/settings.js";
import { layoutOf, numberedShapes } from "../../../keys/shapes.js";
import { chunksOf } from "../../files/file-input.js";
import type { Assignment, Range, RangeResult } from "./messages.js";
import { RangeTask } from "./range-task.js";

const { name, descriptor, headEnd, dialect, shapes, options, wantsNotes, task } = workerData as Assignment;
const sharesShapes = shapes.every((names, shape) => layoutOf(names).shape === shape);
const port = parentPort as MessagePort;
const messages = on(port, "message");
const buffer = new Uint8Array(128 * 1024);
let notes = 0;
const settings: Settings = { ...settingsFrom({}), ...options, onNote: wantsNotes ? () => notes++ : undefined };
const blanks = Blanks.for(settings);
const work = new RangeTask(task, settings);

class RangeRejected extends InputError {}

/** Reads one range after another, until one is rejected. That may have left the reader in any state. */
class Session {
  readonly #pass: Pass = new Pass(settings, { take: (chunk, reader) => this.#take(chunk, reader as Reader) });
  #range: Range;
  #isPastHead: boolean = false;

  constructor(first: Range) {
    this.#range = first;
  }

  async run(): Promise<void> {
    await this.#pass.run([{ name, open: () => this.#chunks() }]);
  }

  #take(chunk: Chunk, reader: Reader): void {
    if (!this.#isPastHead) return;
    const hasBlank = this.#range.watchesBlanks && blanks !== undefined && blanks.firstEmpty(chunk.keys, 0) >= 0;
    if (hasBlank || (task.needsKeyless && chunk.count < reader.count)) throw new RangeRejected();
    work.take(chunk, reader);
    if (work.isOverfull) throw new RangeRejected();
  }

  async *#chunks(): AsyncGenerator<Uint8Array> {
    const pass = this.#pass;
    yield* chunksOf(name, descriptor, 0, headEnd, buffer);
    const { reader } = pass;
    if (reader?.dialect !== dialect || reader.scanner.length > 0) throw new RangeRejected();
    this.#isPastHead = true;
    for (; ; this.#range = await nextRange()) {
      const { start, end, given, isWatching } = this.#range;
      for (const cause of given) pass.notes.given.add(cause);
      for (const column of pass.notes.columns.values()) column.gaps = 0;
      const before = this.#figuresOf(reader);
      work.begin(before.records, before.line, this.#range);
      const reached = yield* chunksOf(name, descriptor, start, end, buffer);
      const after = this.#figuresOf(reader);
      const isQuiet =
        after.notes === before.notes && (!isWatching || (reader.isSettled && after.alarms === before.alarms));
      const { encoding } = reader.text;
      if (!isQuiet || reached < end || reader.scanner.length > 0 || (encoding ?? "utf-8") !== "utf-8")
        throw new RangeRejected();
      const result: RangeResult = {
        ...work.end(),
        hasOwnShapes: !sharesShapes || numberedShapes().length > shapes.length,
        records: after.records - before.records,
        keyless: after.keyless - before.keyless,
        emptyRows: after.emptyRows - before.emptyRows,
        lines: after.line - before.line,
        columns: Array.from(pass.notes.columns, ([id, { shown, gaps }]) => [id, shown, gaps]),
        isUndecided: encoding === undefined,
        milliseconds: performance.now() - before.time,
      };
      port.postMessage(result, [result.chunks.buffer]);
    }
  }

  #figuresOf({ scanner, emptyRows, falseAlarms }: Reader): Record<Figure, number> {
    const { records, keyless } = this.#pass;
    const [line, time] = [scanner.lineAt(scanner.end), performance.now()];
    return {
      records,
      keyless,
      emptyRows,
      line,
      time,
      notes: notes + this.#pass.notes.brokenLines,
      alarms: falseAlarms ?? -1,
    };
  }
}

type Figure = "records" | "keyless" | "emptyRows" | "line" | "time" | "notes" | "alarms";

async function nextRange(): Promise<Range> {
  return (await messages.next()).value[0];
}

for (;;) {
  try {
    await new Session(await nextRange()).run();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  port.postMessage(undefined);
}
