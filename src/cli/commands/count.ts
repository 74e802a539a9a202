import { type Folds, foldText } from "../../input/fold.js";
import { quote } from "../../input/wording.js";
import { columnsOf } from "../../output/cells.js";
import { Groups } from "../../output/groups.js";
import { report } from "../../output/report.js";
import { Grouping } from "../../query/grouping.js";
import { byKey, byResult, FIRST_SEEN, MOST_COMMON, type Order } from "../../query/orders.js";
import { measuring, STATISTICS, type StatisticOf } from "../../query/statistics/index.js";
import type { StatisticName } from "../../query/statistics/statistic.js";
import type { KeySchema } from "../../snapshot/header.js";
import { type Arguments, UsageError } from "../arguments.js";
import { functionOf, KEY_FLAGS, OTHER_FILE_FLAGS, otherFilesOf } from "../flags.js";
import type { Command } from "./command.js";

export const count: Command = {
  name: "count",
  operands: "[file...]",
  summary: "print each key and its count, most common first",
  examples: [
    "count flights.csv --by origin,destination --min 100",
    "count flights.csv --by origin --stats sum:distance,mean:delay",
    "count flights.csv --by day:date --sort key",
    "count access.log --top 10",
    "count events.jsonl.gz --by user.country --output jsonl",
  ],
  flags: [
    KEY_FLAGS,
    {
      title: "The groups",
      flags: [
        {
          name: "stats",
          value: "LIST",
          help: "more columns, as in sum:total,max:date; the functions are\nsum, mean, min, max and distinct",
        },
        { name: "sort", value: "ORDER", help: "count (default), first, key, or one of the --stats" },
        { name: "top", value: "N", help: "only the first N" },
        { name: "min", value: "N", help: "only keys that occur at least N times" },
        {
          name: "output",
          value: "FORM",
          help: "table, csv, jsonl, or snapshot, which count can add up later\n(default: a table on a terminal; in a pipe, count<TAB>line\nfor lines and otherwise csv)",
        },
      ],
    },
    OTHER_FILE_FLAGS,
  ],

  plan(args) {
    const chosen = args.oneOf("output", ["table", "csv", "jsonl", "snapshot"]);
    const [top, min] = [args.wholeNumber("top"), args.wholeNumber("min")];
    const isSnapshot = chosen === "snapshot";
    const statistics = statisticsOf(args);
    const sort = args.name("sort") ?? (isSnapshot ? "first" : "count");
    const charted = statistics.findIndex(
      ({ name, column }) => sort === `${name}:${column}` || sort === `${name}_${column}`,
    );
    args.refuse([
      [
        charted < 0 && !["count", "first", "key"].includes(sort),
        `--sort must be count, first, key or one of the --stats, not ${quote(sort)}`,
      ],
      [
        isSnapshot && statistics.length > 0,
        "a snapshot holds only counts, so --output snapshot cannot go with --stats",
      ],
      [
        isSnapshot && (top ?? min) !== undefined,
        "a snapshot holds every key, so --output snapshot cannot go with --top or --min",
      ],
    ]);
    const others = otherFilesOf(args);

    return async (run) => {
      const { output, inputs } = run;
      if (isSnapshot && output.terminal !== undefined) {
        throw new UsageError("a snapshot is binary, and is not written to a terminal; name a file with -o");
      }
      inputs.settings = measuring(inputs.settings, statistics);
      await inputs.acceptSnapshots();
      const query = await run.query(others, 1 / 2);
      const grouping = new Grouping(
        query,
        statistics.map(({ name }) => name),
      );
      await grouping.read();
      const schema = await inputs.schema();
      const order =
        charted >= 0
          ? byResult(charted)
          : sort === "count"
            ? MOST_COMMON
            : sort === "key" && schema
              ? keyOrder(schema, query.settings)
              : FIRST_SEEN;
      const chunks = grouping.finish({ order, top, min });
      run.status.clearProgress();
      if (isSnapshot) {
        await output.write((await import("../../output/snapshot.js")).snapshotOf(chunks, schema));
      } else if (schema !== undefined) {
        const form = output.chooseForm(chosen, schema.format === "lines" ? "lines" : "csv");
        const results = statistics.map(
          ({ name, column }) => `${name}_${query.pass?.first?.header?.choose(column)[1] ?? column}`,
        );
        const options = {
          form,
          charted,
          records: query.figures.records,
          bom: args.has("bom"),
          isVerbatim: args.has("verbatim"),
        };
        await output.write(report(new Groups(chunks, schema, results), options, output), () => form === "csv");
        output.noteDroppedBom(query.pass?.hasBom);
      }
      await output.deliver();
      return query.figures;
    };
  },
};

function statisticsOf(args: Arguments): StatisticOf[] {
  const texts = args.names("stats") ?? [];
  const repeated = texts.find((text, i) => texts.indexOf(text) !== i);
  if (repeated !== undefined) throw new UsageError(`--stats names ${quote(repeated)} twice`);
  return texts.map((text) => functionOf(args, "stats", text, Object.keys(STATISTICS) as StatisticName[]));
}

/** Of the keys as they are compared, so that it does not matter which spelling came first. */
function keyOrder(schema: KeySchema, folds: Folds): Order {
  const groups = new Groups([], schema);
  const { cellsOf } = columnsOf(groups);
  return byKey(({ keys }, row) => {
    const key = groups.keyIn(keys, row);
    // Whole rows without a header are as wide as they come.
    const fields = schema.noHeader ? (key as string[]) : cellsOf(key);
    return folds.ignoreCase || folds.trim || folds.normalize ? fields.map((text) => foldText(text, folds)) : fields;
  });
}
