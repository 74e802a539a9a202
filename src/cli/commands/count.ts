import { Groups } from "../../output/groups.js";
import { report } from "../../output/report.js";
import { Grouping } from "../../query/grouping.js";
import { FIRST_SEEN, MOST_COMMON } from "../../query/orders.js";
import { UsageError } from "../arguments.js";
import { KEY_FLAGS, OTHER_FILE_FLAGS, otherFilesOf } from "../flags.js";
import type { Command } from "./command.js";

export const count: Command = {
  name: "count",
  operands: "[file...]",
  summary: "print each key and its count, most common first",
  examples: [
    "count flights.csv --by origin,destination --min 100",
    "count access.log --top 10",
    "count events.jsonl.gz --by user.country --output jsonl",
  ],
  flags: [
    KEY_FLAGS,
    {
      title: "The groups",
      flags: [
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
    args.refuse([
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
      await inputs.acceptSnapshots();
      const query = await run.query(others, 1 / 2);
      const grouping = new Grouping(query, { order: isSnapshot ? FIRST_SEEN : MOST_COMMON, top, min });
      await grouping.read();
      const chunks = grouping.finish();
      const schema = await inputs.schema();
      run.status.clearProgress();
      if (isSnapshot) {
        await output.write((await import("../../output/snapshot.js")).snapshotOf(chunks, schema));
      } else if (schema !== undefined) {
        const form = output.chooseForm(chosen, schema.format === "lines" ? "lines" : "csv");
        const options = {
          form,
          records: query.figures.records,
          bom: args.has("bom"),
          isVerbatim: args.has("verbatim"),
        };
        await output.write(report(new Groups(chunks, schema), options, output), () => form === "csv");
        output.noteDroppedBom(query.pass?.hasBom);
      }
      await output.deliver();
      return query.figures;
    };
  },
};
