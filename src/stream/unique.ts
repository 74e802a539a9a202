import { checkKeep } from "../bulk/unique.js";
import type { KeyBytes } from "../engine/key-bytes.js";
import type { Source } from "../input/input.js";
import { type Settings, SHARED_OPTIONS, settingsFrom, type UniqueStreamOptions } from "../input/settings.js";
import { decodeKey } from "../keys/decode.js";
import { describeType } from "../keys/describe.js";
import { HAS_MEMBERS } from "../keys/instances.js";
import { checkOptions } from "../keys/options.js";
import { noteUnusedBom, RecordWriter } from "../output/record-writer.js";
import { KEEP_RULES } from "../query/rules.js";
import { Selection } from "../query/selection.js";
import { keepExtreme } from "../query/statistics/extreme.js";
import { measuring } from "../query/statistics/index.js";
import { NOTHING } from "../store/entries.js";
import type { Store } from "../store/store.js";
import { storeOf } from "../store/transfer.js";
import { columnOf, queryOf } from "./query.js";

/**
 * The lines or records in a stream of bytes without their repeats, as they were spelled. To keep any but
 * the "first" it reads twice, so `source` must then be a function that opens the stream.
 *
 * @example
 * await pipeline(uniqueStream(createReadStream("users.csv"), { by: "email" }), createWriteStream("unique.csv"));
 */
export function uniqueStream(source: Source, options?: UniqueStreamOptions): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  checkOptions("uniqueStream", options, [...SHARED_OPTIONS, "keep", "duplicates", "bom", "seen"]);
  const keep = checkKeep("uniqueStream", options?.keep);
  const best = typeof keep === "string" ? [] : [{ name: keep.name, column: columnOf("uniqueStream: `keep`", keep) }];
  const settings = measuring(settingsFrom(options), best);
  if (keep !== "first" && typeof source !== "function") {
    const which = typeof keep === "string" ? `"${keep}"` : `the ${keep.name}`;
    throw new TypeError(
      `uniqueStream: to keep ${which} it reads twice, so the source must be a function that opens it`,
    );
  }
  const seen = seenStore(settings);
  const written: unknown[] = [];
  const query = queryOf("uniqueStream", source, settings);
  const onWritten = seen && ((key: KeyBytes) => written.push(decodeKey(key, query.pass?.layout)));
  const plan = {
    rule: typeof keep === "string" ? KEEP_RULES[keep] : keepExtreme(keep.name),
    duplicates: settings.duplicates,
    onWritten,
  };
  const writer = new RecordWriter();
  const pieces = new Selection(query, plan, writer).run();
  return (async function* () {
    for await (const piece of pieces) {
      // Only now, since an error could have come between a record's being written and its being given.
      for (const key of written.splice(0)) seen?.write(key, undefined);
      yield piece.slice();
      // In a chain of streams, each link would otherwise call the one before it, and so cost stack.
      await undefined;
    }
    noteUnusedBom(writer.family, settings);
  })();
}

function seenStore({ seen, duplicates }: Settings): Store | undefined {
  if (seen === undefined) return undefined;
  const store = storeOf(seen);
  if (store?.holds !== NOTHING || HAS_MEMBERS in seen) {
    throw new TypeError(`uniqueStream: \`seen\` must be a HashSet that it can add to, not ${describeType(seen)}`);
  }
  if (store.keying.selection !== undefined) {
    throw new TypeError("uniqueStream: `seen` gets keys and not whole records, so it cannot have `by`");
  }
  if (duplicates) throw new TypeError("uniqueStream: `seen` cannot go with `duplicates`");
  return store;
}
