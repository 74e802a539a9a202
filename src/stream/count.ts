import { Counter } from "../collections/counter.js";
import { asOptions } from "../collections/options.js";
import { checkOptions } from "../keys/options.js";
import { BlankMatches } from "./blank-matches.js";
import { CollectionFilter } from "./collection-filter.js";
import { Counts } from "./counts.js";
import { inputFrom, type Source } from "./input.js";
import { Intake } from "./intake.js";
import { type CountStreamOptions, SHARED_OPTIONS, settingsFrom } from "./options.js";
import { Pass } from "./pass.js";
import { rankedBatches, Tally } from "./tally.js";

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
  const filter = CollectionFilter.for("countStream", settings);
  const blankMatches = filter && BlankMatches.for(settings, false);
  const intake = new Intake(filter, blankMatches);
  const pass = new Pass(settings);
  const counts = new Counts(settings);
  await pass.run([inputFrom("countStream", source)], { take: (reader) => counts.add(intake.take(reader), reader) });
  pass.noteKeyless("skipped");
  blankMatches?.note();
  counts.lookAlikes.note(pass.notes);
  const store = counts.finish();
  const { top, min } = settings;
  store.entries.layout = pass.layout;
  if (top === undefined && min === undefined) return new Counter<Key>(undefined, asOptions(store));
  return Counter.fromEntries(new Tally(rankedBatches(store, top, min), pass).mostCommon()) as Counter<Key>;
}
