// A thread that counts ranges of a file. It vouches only for a range in which nothing happens: no note, no error, and
// no record that runs past the end. Any other the main thread reads itself.

import { on } from "node:events";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { OVERRUN_BYTES } from "../../../assembly/abi.js";
import type { Batch } from "../../engine/batch.js";
import { layoutOf, numberedShapes } from "../../keys/shapes.js";
import { reuse } from "../../store/batches.js";
import { Counts } from "../../stream/counts.js";
import type { Reader } from "../../stream/formats/reader.js";
import { InputError } from "../../stream/input.js";
import { settingsFrom } from "../../stream/options.js";
import { Pass } from "../../stream/pass.js";
import { firstSeenBatches } from "../../stream/tally.js";
import { chunksOf } from "../files.js";
import type { Assignment, Digest, Parcel, Range } from "./messages.js";

const { name, descriptor, headEnd, dialect, shapes, options, wantsNotes } = workerData as Assignment;
const sharesShapes = shapes.every((names, shape) => layoutOf(names).shape === shape);
const port = parentPort as MessagePort;
const messages = on(port, "message");
const buffer = new Uint8Array(128 * 1024);
const settings = settingsFrom(options);
// The main thread folds the keys.
const counts = new Counts(settingsFrom({}));

class Doubt extends InputError {}

/** Counts one range after another, until one is doubtful. That may have left the reader in any state. */
class Session {
  readonly #pass: Pass = new Pass({ ...settings, onNote: wantsNotes ? () => this.#notes++ : undefined });
  #notes: number = 0;
  #range: Range;
  #isPastHead: boolean = false;

  constructor(first: Range) {
    this.#range = first;
  }

  async run(): Promise<void> {
    const take = (reader: Reader): unknown => this.#isPastHead && counts.add(reader.keys);
    await this.#pass.run([{ name, open: () => this.#chunks() }], { take });
  }

  async *#chunks(): AsyncGenerator<Uint8Array> {
    const pass = this.#pass;
    yield* chunksOf(name, descriptor, 0, headEnd, buffer);
    const reader = pass.first;
    if (reader?.dialect !== dialect || reader.scanner.length > 0) throw new Doubt();
    this.#isPastHead = true;
    for (; ; this.#range = await nextRange()) {
      const { start, end, given, isWatching } = this.#range;
      for (const cause of given) pass.notes.given.add(cause);
      reuse(counts.groups, Infinity);
      const before = this.#figuresOf(reader);
      let length = 0;
      for (const chunk of chunksOf(name, descriptor, start, end, buffer)) {
        length += chunk.length;
        yield chunk;
      }
      const after = this.#figuresOf(reader);
      const isQuiet =
        after.notes === before.notes && (!isWatching || (reader.isSettled && after.alarms === before.alarms));
      const { encoding } = reader.text;
      if (!isQuiet || length < end - start || reader.scanner.length > 0 || (encoding ?? "utf-8") !== "utf-8")
        throw new Doubt();
      const digest: Digest = {
        counts: Array.from(firstSeenBatches(counts.groups), parcelOf),
        hasOwnShapes: !sharesShapes || numberedShapes().length > shapes.length,
        groups: counts.groups.size,
        records: after.records - before.records,
        keyless: after.keyless - before.keyless,
        emptyRows: after.emptyRows - before.emptyRows,
        lines: after.line - before.line,
        isUndecided: encoding === undefined,
      };
      port.postMessage(digest);
    }
  }

  #figuresOf({
    scanner,
    emptyRows,
    falseAlarms,
  }: Reader): Record<"records" | "keyless" | "emptyRows" | "line" | "notes" | "alarms", number> {
    const { records, keyless } = this.#pass;
    return {
      records,
      keyless,
      emptyRows,
      line: scanner.lineAt(scanner.end),
      notes: this.#notes + this.#pass.notes.brokenLines,
      alarms: falseAlarms ?? -1,
    };
  }
}

function parcelOf({ count, end, bytes, inputs }: Batch): Parcel {
  return { count, end, bytes: bytes.slice(0, end + OVERRUN_BYTES), inputs: inputs.slice() };
}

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
