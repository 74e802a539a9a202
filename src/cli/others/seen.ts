// The file of --seen: a snapshot of a set, which each run replaces with one that has its keys as well.

import { statSync } from "node:fs";
import { Batch } from "../../engine/batch.js";
import type { KeyBytes } from "../../engine/key-bytes.js";
import { InputError } from "../../input/input.js";
import { checkSameKind, layoutOfSchema, widthOf } from "../../input/schema.js";
import type { Settings } from "../../input/settings.js";
import { END_BLOCK_BYTES } from "../../snapshot/blocks.js";
import type { Header, KeySchema } from "../../snapshot/header.js";
import { SnapshotWriter } from "../../snapshot/writer.js";
import { UsageError } from "../arguments.js";
import type { FileInput } from "../files/file-input.js";
import type { Files } from "../files/files.js";
import { Replacement } from "../files/replacement.js";
import { attempt } from "../files/system.js";
import type { Workspace } from "../runtime/workspace.js";
import { SnapshotKeys } from "../snapshots/keys.js";
import { noteOtherNames } from "./doubts.js";
import { lock } from "./lock.js";
import { sameNames } from "./names.js";
import { type OtherFile, snapshotFile } from "./other-file.js";
import { isPlain, Reshaper } from "./reshape.js";

const GZIP_FIRST_BYTE = 0x1f;

interface Run {
  readonly files: Files;
  readonly settings: Settings;
  readonly workspace: Workspace;
}

/** The file as it was when the run began. */
interface Earlier {
  readonly input: FileInput;
  readonly header: Header;
  readonly keys: SnapshotKeys;
}

export class Seen {
  readonly #run: Run;
  readonly #path: string;
  readonly #replacement: Replacement;
  readonly #unlock: () => void;
  readonly #earlier: Earlier | undefined;
  #writer: SnapshotWriter | undefined = undefined;
  /** Whether the new file starts with the blocks of the old one. */
  #isAppending: boolean = false;
  #hasNewKeys: boolean = false;

  static async open(run: Run, path: string): Promise<Seen> {
    const statsOf = (): ReturnType<typeof statSync> =>
      attempt(`read ${path}`, () => statSync(path, { throwIfNoEntry: false }));
    if (statsOf()?.isFile() === false) throw new InputError(`${path} is not a regular file, which --seen needs`);
    const replacement = new Replacement(path);
    if (replacement.target === run.files.output.replacement?.target)
      throw new UsageError("-o and --seen name the same file");
    const unlock = await lock(path, replacement.target);
    try {
      return new Seen(run, path, replacement, unlock, statsOf() && (await openEarlier(run, path)));
    } catch (error) {
      unlock();
      throw error;
    }
  }

  private constructor(
    run: Run,
    path: string,
    replacement: Replacement,
    unlock: () => void,
    earlier: Earlier | undefined,
  ) {
    this.#run = run;
    this.#path = path;
    this.#replacement = replacement;
    this.#unlock = unlock;
    this.#earlier = earlier;
    if (earlier === undefined) run.settings.onNote?.(`${path} is not there yet, so no key has been seen`);
  }

  /** Gives the earlier keys, if there is a file. */
  get otherFile(): ((main: KeySchema) => OtherFile) | undefined {
    if (this.#earlier === undefined) return undefined;
    const { input, header, keys } = this.#earlier;
    const { settings } = this.#run;
    return (main) => {
      if (header.source !== undefined) {
        checkSameKind(input.name, header.source, main, settings);
        noteOtherNames(input.name, header.source, main, settings, true);
      }
      return snapshotFile(input, keys, header, main);
    };
  }

  /** Follows the reading of the earlier keys, and returns what takes the key of each record that is written. */
  begin(main: KeySchema | undefined): ((key: KeyBytes) => void) | undefined {
    const earlier = this.#earlier;
    this.#isAppending = earlier !== undefined && earlier.keys.reader.entries > 0;
    const writer = new SnapshotWriter(
      this.#isAppending
        ? (earlier as Earlier).keys.reader
        : { kind: "set", copyKeys: true, ...(main && { source: main }) },
    );
    this.#writer = writer;
    if (main === undefined) return undefined;
    const saved = this.#isAppending ? (earlier?.header.source ?? formLike(earlier?.keys.first, main)) : main;
    const reshaper = new Reshaper(main, saved, false);
    const single = reshaper.isIdle ? undefined : new Batch();
    writer.keys.layout = layoutOfSchema(saved);
    return (key) => {
      single?.clear();
      single?.push(key);
      writer.writeKey(single === undefined ? key : reshaper.convert(single).keyAt(0));
      this.#hasNewKeys = true;
      if (writer.endEntry()) this.#replacement.content.append(writer.take());
    };
  }

  /** Puts the new file on the disk, beside the old, unless it would be the same. */
  async stage(): Promise<Replacement | undefined> {
    if (!this.#hasNewKeys && this.#earlier !== undefined) return undefined;
    this.#replacement.content.append((this.#writer as SnapshotWriter).finish());
    await this.#replacement.stage(this.#earlierBlocks());
    return this.#replacement;
  }

  close(): void {
    this.#replacement.close();
    this.#unlock();
  }

  /** The lock does not reach another machine, but reading the file again notices a run that has replaced it. */
  *#earlierBlocks(): Generator<Uint8Array> {
    const input = this.#earlier?.input;
    if (input === undefined && statSync(this.#path, { throwIfNoEntry: false }) !== undefined) {
      throw new InputError(`another run has created ${this.#path} meanwhile`);
    }
    let left = this.#isAppending ? (input?.size as number) - END_BLOCK_BYTES : 0;
    for (const chunk of input?.open() ?? []) {
      yield chunk.subarray(0, left);
      left = Math.max(0, left - chunk.length);
    }
  }
}

/** A program will look for the new keys in the form of its own, such as bare values. */
function formLike(key: unknown, main: KeySchema): KeySchema {
  const width = widthOf(main);
  const format = main.format === "json" ? "json" : "csv";
  const names = isPlain(key) ? Object.keys(key) : [];
  const fields = sameNames(names, main.fields) ?? (width === 1 && names.length === 1 ? names : undefined);
  if (width === undefined) return main;
  if (isPlain(key)) return fields === undefined ? main : { ...main, format, fields, noHeader: false };
  if (!Array.isArray(key)) return width === 1 ? { ...main, format: "lines", fields: [], noHeader: false } : main;
  const numbers = key.map((_, index) => `${index + 1}`);
  return key.length === width ? { ...main, format, fields: numbers, noHeader: true } : main;
}

async function openEarlier(run: Run, path: string): Promise<Earlier> {
  const input = run.files.openOther(path);
  input.expectRereading((name) => run.workspace.openFile(name));
  const refuse = (problem: string): never => {
    throw new InputError(`${path} ${problem}, so --seen leaves it as it is`);
  };
  const [head] = input.peek().open() as Iterable<Uint8Array>;
  if (head?.[0] === GZIP_FIRST_BYTE) refuse("is not a snapshot, or is compressed");
  const header = await SnapshotKeys.headerOf(input.peek());
  if (header.kind !== "set") refuse(`is a snapshot of a ${header.kind}, and not of a set`);
  if (header.by !== undefined || header.hash) refuse("holds whole items, and not keys");
  return { input, header, keys: new SnapshotKeys() };
}
