import { Counter } from "../collections/counter.js";
import { asOptions } from "../collections/options.js";
import type { Source } from "../input/input.js";
import { schemaOf } from "../input/schema.js";
import { type CountStreamOptions, SHARED_OPTIONS, settingsFrom } from "../input/settings.js";
import { checkOptions } from "../keys/options.js";
import { Groups } from "../output/groups.js";
import { Grouping } from "../query/grouping.js";
import { MOST_COMMON } from "../query/orders.js";
import { queryOf } from "./query.js";

/**
 * Counts the lines or records in a stream of bytes, which may be gzip. Keys have the shapes that `countBy` gives,
 * and `Key` is your word for them. With `ignoreCase`, `trim` or `normalize`, each key is as first spelled.
 *
 * @example
 * const routes = await countStream(createReadStream("flights.csv"), { by: ["origin", "destination"] });
 * routes.get({ origin: "LAX", destination: "LAS" });
 */
export async function countStream<Key = unknown>(source: Source, options?: CountStreamOptions): Promise<Counter<Key>> {
  checkOptions("countStream", options, [...SHARED_OPTIONS, "top", "min"]);
  const settings = settingsFrom(options);
  const { top, min } = settings;
  const query = queryOf("countStream", source, settings);
  const grouping = new Grouping(query);
  await grouping.read();
  const reader = query.pass?.first;
  if (reader !== undefined && (top ?? min) !== undefined) {
    return Counter.fromEntries(
      new Groups(grouping.finish({ order: MOST_COMMON, top, min }), schemaOf(reader)).entries(),
    ) as Counter<Key>;
  }
  const store = grouping.table.finalize();
  store.entries.layout = reader?.layout;
  return new Counter<Key>(undefined, asOptions(store));
}
