import { INSERT } from "../../assembly/abi.js";
import { DOUBLE, NO_VALUE, TIME } from "../../assembly/rewrite/abi.js";
import { checkOutputs, type Output } from "../bulk/outputs.js";
import { HashMap } from "../collections/hash-map.js";
import { asOptions, openStore } from "../collections/options.js";
import type { Chunk } from "../input/chunk.js";
import type { Source } from "../input/input.js";
import { SHARED_OPTIONS, type StreamOptions, settingsFrom } from "../input/settings.js";
import { type Cell, cellAt, cellsOf, decimalOf, nearestDouble } from "../input/values/cells.js";
import { builderFor } from "../keys/object-builder.js";
import { checkOptions } from "../keys/options.js";
import { Grouping } from "../query/grouping.js";
import { FIRST_SEEN } from "../query/orders.js";
import { measuring, type StatisticOf } from "../query/statistics/index.js";
import { applyBatch } from "../store/batches.js";
import { MAP_VALUES } from "../store/entries.js";
import { columnOf, queryOf } from "./query.js";

type StreamResults<Outputs> = {
  -readonly [Name in keyof Outputs]: Outputs[Name] extends { sum: unknown }
    ? number | bigint | null
    : Outputs[Name] extends { min: unknown } | { max: unknown }
      ? number | bigint | string | null
      : Outputs[Name] extends { mean: unknown }
        ? number | null
        : number;
};

/**
 * What `aggregate` gives, for the records in a stream of bytes. Sums are exact until the end: a whole result beyond
 * 2^53 is a bigint, and any other is the nearest number. A time is the text that spelled it.
 *
 * @example
 * await aggregateStream(createReadStream("orders.csv"), { by: "day:date" }, { orders: "count", total: { sum: "price" } });
 */
export async function aggregateStream<const Outputs extends Record<string, Output<string | number>>, Key = unknown>(
  source: Source,
  options: StreamOptions | undefined,
  outputs: Outputs,
): Promise<HashMap<Key, StreamResults<Outputs>>> {
  checkOptions("aggregateStream", options, SHARED_OPTIONS);
  const calls = checkOutputs("aggregateStream", outputs);
  const statistics: StatisticOf[] = [];
  const columns = calls.map(([name, call]) => {
    const column = call && columnOf(`aggregateStream: the output ${JSON.stringify(name)}`, call);
    return call && statistics.push({ name: call.name, column: column as string }) - 1;
  });
  const query = queryOf("aggregateStream", source, measuring(settingsFrom(options), statistics));
  const grouping = new Grouping(
    query,
    statistics.map(({ name }) => name),
  );
  await grouping.read();

  const store = openStore("aggregateStream", { copyKeys: true }, MAP_VALUES);
  const names = calls.map(([name]) => name);
  const build = builderFor(names, names);
  const resultOf = ([chunk, row]: [Chunk, number], output: number): unknown => {
    const column = columns[output];
    return column === undefined ? chunk.keys.amounts[row] : valueOfCell(cellAt(cellsOf(chunk, column), row));
  };
  store.entries.layout = query.pass?.layout;
  for (const chunk of grouping.finish({ order: FIRST_SEEN })) {
    applyBatch(store, INSERT, chunk.keys);
    for (let row = 0; row < chunk.count; row++)
      store.entries.setValueAt(chunk.keys.entries[row] as number, build(resultOf, [chunk, row]));
  }
  return new HashMap(null, asOptions(store));
}

function valueOfCell(cell: Cell): unknown {
  if (cell.code === NO_VALUE) return null;
  if (cell.code <= TIME) return cell.text;
  const number = nearestDouble(cell.amount, cell.code);
  if (cell.code === DOUBLE || Math.abs(number) < 2 ** 53) return number;
  const { digits, scale } = decimalOf(cell);
  const unit = 10n ** BigInt(scale);
  return digits % unit === 0n && (digits < 0n ? -digits : digits) / unit > 2n ** 53n ? digits / unit : number;
}
