// Which keys are in every required file and in no excluded one, for files of any size.

import { ByteBuffer } from "../input/byte-buffer.js";
import type { Chunk } from "../input/chunk.js";
import type { Settings } from "../input/settings.js";
import { GroupState } from "./aggregate.js";
import { Bitmap } from "./bitmap.js";
import { GroupTable } from "./group-table.js";
import { chunksOf } from "./grouping.js";
import { firstSeen } from "./orders.js";
import type { Runtime } from "./runtime.js";
import { PADDING, serialize } from "./serialized-chunk.js";
import type { KeyList } from "./task.js";

const EXCLUDED = -1;
/** Each thread would need a copy of a longer list. */
const MAX_LISTED_KEYS = 100_000;

/**
 * The required files come first. If there are any, the table has the keys of the first, each with the number of the
 * last file up to which all had it. If there are none, it has the excluded keys.
 *
 * Once it has spilled, every row of the main input has to be put to `ask`, and then `answer` called, before `test`.
 */
export class Membership {
  readonly #table: GroupTable;
  /** That number. */
  readonly #lastFiles: GroupState = new GroupState();
  #files: number = 0;
  #required: number = 0;
  readonly #passing: Bitmap = new Bitmap();

  constructor(runtime: Runtime, settings: Settings, share?: number) {
    this.#lastFiles.addFields(1);
    this.#table = new GroupTable(runtime, { ...settings, onNote: undefined }, { share, state: this.#lastFiles });
  }

  get hasSpilled(): boolean {
    return this.#table.hasSpilled;
  }

  beginFile(role: "required" | "excluded"): void {
    this.#files++;
    if (role === "required") this.#required++;
  }

  /** Takes keys of the present file. Rows from file n have the file number -(n + 1), which no main input has. */
  add(chunk: Chunk): void {
    this.#take(chunk.with({ file: -this.#files, values: [], numbers: [] }));
  }

  ask(chunk: Chunk): void {
    this.#take(chunk.with({ file: 0, values: [], numbers: [] }));
  }

  answer(): void {
    for (const _ of this.#table.replay((chunk) => this.#take(chunk)));
  }

  /** Sets `passes` to 0 for each row that fails. */
  test(chunk: Chunk, passes: Uint8Array): void {
    const groups = this.hasSpilled ? undefined : this.#table.probe(chunk);
    const { count } = chunk;
    if (groups !== undefined && this.#files === 1) {
      // With one file there is no number to read, which would be a cache miss, and no branch to mispredict.
      for (let row = 0; row < count; row++)
        (passes[row] as number) &= ((groups[row] as number) >>> 31) ^ this.#required;
      return;
    }
    for (let row = 0; row < count; row++)
      if (groups ? !this.#passes(groups[row] as number) : this.#passing.at(chunk.idOf(row)) === 0) passes[row] = 0;
  }

  /** All that `test` knows, if that is little. */
  toKeyList(): Omit<KeyList, "asText"> | undefined {
    if (this.hasSpilled || this.#table.size > MAX_LISTED_KEYS) return undefined;
    const isAllowed = this.#required > 0;
    const groups = this.#table.finalize();
    const listed = firstSeen(groups).filter((_, group) => this.#passes(group) === isAllowed);
    const buffer = new ByteBuffer();
    for (const chunk of chunksOf(groups, listed)) serialize(chunk, buffer);
    buffer.add(PADDING);
    return { keys: buffer.lend().slice(), isAllowed };
  }

  #passes(group: number): boolean {
    const lastFile = this.#lastFiles.numbers[this.#lastFiles.indexOf(group, 0)];
    return group < 0 ? this.#required === 0 : this.#required > 0 && lastFile === this.#required - 1;
  }

  #take(chunk: Chunk): void {
    const table = this.#table;
    const file = -1 - chunk.file;
    if (file === 0 || (file > 0 && this.#required === 0)) return void table.sink(chunk);
    const groups = table.probe(chunk);
    for (let row = 0; row < chunk.count; row++) {
      const group = groups[row] as number;
      if (file < 0 && (group >= 0 || !table.isPartial) && this.#passes(group)) this.#passing.add(chunk.idOf(row));
      if (file < 0 || group < 0) continue;
      const [{ numbers }, at] = [this.#lastFiles, this.#lastFiles.indexOf(group, 0)];
      if (file >= this.#required) numbers[at] = EXCLUDED;
      else if (numbers[at] === file - 1) numbers[at] = file;
    }
  }
}
