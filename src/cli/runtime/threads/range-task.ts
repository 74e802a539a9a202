// A query's task, as a worker does it for one range after another.

import { BATCH_KEYS } from "../../../../assembly/abi.js";
import { Batch } from "../../../engine/batch.js";
import { ByteBuffer } from "../../../input/byte-buffer.js";
import { Chunk, IN_ORDER } from "../../../input/chunk.js";
import type { Reader } from "../../../input/formats/reader.js";
import type { Settings } from "../../../input/settings.js";
import { readMeasures } from "../../../input/values/measures.js";
import { FilterStep } from "../../../query/filter.js";
import { GroupTable } from "../../../query/group-table.js";
import { chunksOf } from "../../../query/grouping.js";
import { firstSeen } from "../../../query/orders.js";
import { IN_MEMORY } from "../../../query/runtime.js";
import { PADDING, serialize } from "../../../query/serialized-chunk.js";
import { Statistics } from "../../../query/statistics/index.js";
import type { Task } from "../../../query/task.js";
import { KeyTest } from "../../others/key-test.js";
import type { Range, RangeResult } from "./messages.js";

/** With fewer records for each group in a range, adding them up saves the main thread less than it costs. */
const MIN_RECORDS_PER_GROUP = 4;

export class RangeTask {
  readonly #task: Task;
  readonly #filter: FilterStep | undefined;
  readonly #output: ByteBuffer = new ByteBuffer();
  readonly #records: Batch = new Batch();
  readonly #gathered: Chunk = new Chunk().clear(new Chunk());
  /** Present if the rows of one group may be added up. */
  readonly #groups: GroupTable | undefined;
  /** The same, while they are. */
  #table: GroupTable | undefined;
  #maxGroups: number = Infinity;
  readonly #statistics: Statistics;
  #rows: number = 0;
  /** The id and the line with which the range starts. */
  #firstRow: number = 0;
  #firstLine: number = 0;

  constructor(task: Task, settings: Settings) {
    const tests = task.keyLists.map((list) => KeyTest.from(list, settings));
    const test: KeyTest["test"] = (...given) => {
      for (const keys of tests) keys.test(...given);
    };
    this.#task = task;
    this.#filter = tests.length > 0 ? new FilterStep({ test }) : undefined;
    this.#statistics = new Statistics(task.statistics ?? []);
    this.#table = this.#groups =
      task.statistics && new GroupTable(IN_MEMORY, settings, { counts: true, ...this.#statistics.kept });
  }

  begin(firstRow: number, firstLine: number, { spare, maxGroups }: Range): void {
    if (maxGroups !== undefined) this.#table = this.#groups;
    this.#maxGroups = maxGroups ?? Infinity;
    this.#firstRow = firstRow;
    this.#firstLine = firstLine;
    this.#rows = this.#output.length = this.#gathered.keys.count = 0;
    if (spare !== undefined) this.#output.bytes = new Uint8Array(spare);
    if (this.#filter !== undefined) this.#filter.leftOut = 0;
    this.#table?.clear(Infinity);
  }

  /** Whether the range has more groups than there is memory set aside for. */
  get isOverfull(): boolean {
    return (this.#table?.size ?? 0) > this.#maxGroups;
  }

  take(scanned: Chunk, reader: Reader): void {
    const passing = this.#filter?.apply(scanned, reader) ?? scanned;
    const chunk = this.#task.readsMeasures ? readMeasures(passing, reader) : passing;
    this.#rows += chunk.count;
    if (this.#table !== undefined) return void this.#table.sink(chunk);
    const lines = reader.text.settings.needsLines ? chunk.numbers[0] : undefined;
    for (let row = 0; lines !== undefined && row < chunk.count; row++) (lines[row] as number) -= this.#firstLine;
    const sent = chunk.with({
      values: [...chunk.values, ...(this.#task.needsRecords ? [this.#recordsOf(chunk, reader)] : [])],
    });
    sent.firstRow -= this.#firstRow;
    if (passing === scanned || 4 * chunk.count > BATCH_KEYS) this.#send(sent);
    else this.#gather(sent);
  }

  /** A few rows are not worth a chunk. Their ids then only keep their order, which is all that a filtered query needs. */
  #gather(chunk: Chunk): void {
    const gathered = this.#gathered;
    if (gathered.count + chunk.count > BATCH_KEYS) this.#send(undefined);
    if (gathered.count === 0) gathered.clear(chunk);
    for (let row = 0; row < chunk.count; row++) gathered.append(chunk, row);
  }

  #send(chunk: Chunk | undefined): void {
    const gathered = this.#gathered;
    gathered.positions.set(IN_ORDER);
    for (const rows of [gathered, chunk]) if (rows?.count) serialize(rows, this.#output);
    gathered.keys.clear();
  }

  end(): Pick<RangeResult, "chunks" | "rows" | "leftOut"> {
    const [table, output] = [this.#table, this.#output];
    if (table !== undefined) {
      const groups = table.finalize();
      for (const chunk of chunksOf(groups, firstSeen(groups), (rows) => this.#statistics.fill(rows, false)))
        serialize(chunk, output);
      if (this.#rows < MIN_RECORDS_PER_GROUP * table.size && table.size > BATCH_KEYS) this.#table = undefined;
    }
    this.#send(undefined);
    output.add(PADDING);
    const chunks = output.lend();
    output.bytes = new Uint8Array(0);
    return { chunks, rows: table?.size ?? this.#rows, leftOut: this.#filter?.leftOut ?? 0 };
  }

  #recordsOf({ positions, count }: Chunk, { bytes, starts, ends }: Reader): Batch {
    const records = this.#records;
    records.clear();
    // Neighbours are copied in one go.
    for (let row = 0; row < count; ) {
      const start = starts[positions[row] as number] as number;
      const at = records.end;
      let end = start;
      for (; row < count && starts[positions[row] as number] === end; row++) {
        end = ends[positions[row] as number] as number;
        records.ends[row] = at + end - start;
      }
      records.reserve(end - start);
      records.bytes.set(bytes.subarray(start, end), at);
      records.end = at + end - start;
    }
    records.count = count;
    return records;
  }
}
