import type { Call } from "../bulk/outputs.js";
import { type Source as Bytes, inputFrom } from "../input/input.js";
import type { Settings } from "../input/settings.js";
import { Query } from "../query/query.js";
import { IN_MEMORY } from "../query/runtime.js";
import { Source } from "../query/source.js";
import { CollectionFilter } from "./collection-filter.js";

/** A query of one stream, with no budget and no disk. */
export function queryOf(caller: string, bytes: Bytes, settings: Settings): Query {
  const filter = CollectionFilter.for(caller, settings);
  const input = inputFrom(caller, bytes);
  const inputs = { names: [input.name], bytes: undefined, open: () => [input], expectRereading: () => true };
  return new Query(new Source(settings, inputs), IN_MEMORY, filter);
}

export function columnOf(taker: string, { source }: Call<string>): string {
  if (typeof source === "string") return source;
  throw new TypeError(`${taker} takes the name of a column, and not a function`);
}
