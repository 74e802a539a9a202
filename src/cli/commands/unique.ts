import { KEEP_RULES } from "../../query/rules.js";
import { keepExtreme } from "../../query/statistics/extreme.js";
import { measuring } from "../../query/statistics/index.js";
import { SystemFailure } from "../files/system.js";
import { functionOf, KEY_FLAGS, OTHER_FILE_FLAGS, otherFilesOf } from "../flags.js";
import type { Command } from "./command.js";

export const unique: Command = {
  name: "unique",
  operands: "[file...]",
  summary: "print the records without their repeats",
  examples: [
    "unique users.csv --by email -i --trim --keep last > clean.csv",
    "unique customers.csv --by id --keep max:updated_at",
    "unique batch.csv --by id --seen delivered.kw -o new.csv",
  ],
  flags: [
    KEY_FLAGS,
    {
      title: "The records",
      flags: [
        {
          name: "keep",
          value: "WHICH",
          help: "first (default), last, or none of the records that repeat;\nor max:C or min:C, the one with the most or least in C",
        },
        { name: "duplicates", help: "print the dropped records instead" },
        { name: "seen", value: "FILE", help: "also drop the keys of earlier runs, and add this run's to FILE" },
      ],
    },
    OTHER_FILE_FLAGS,
  ],

  plan(args) {
    const [path, duplicates] = [args.text("seen"), args.has("duplicates")];
    args.refuse([
      [args.all("seen").length > 1, "--seen takes one file; give the others with --not-in"],
      [path !== undefined && duplicates, "--seen cannot go with --duplicates"],
      [path === "-", "--seen needs a file, which it replaces"],
    ]);
    const keep = args.name("keep") ?? "first";
    const best = /:|^(max|min)$/.test(keep) ? functionOf(args, "keep", keep, ["max", "min"]) : undefined;
    const rule = best ? keepExtreme(best.name) : KEEP_RULES[args.oneOf("keep", ["first", "last", "none"]) ?? "first"];
    const others = otherFilesOf(args);

    return async (run) => {
      run.inputs.settings = measuring(run.settings, best ? [best] : []);
      const seen = path === undefined ? undefined : await (await import("../others/index.js")).Seen.open(run, path);
      try {
        const query = await run.query(others, 1 / 2, seen?.otherFile);
        const onWritten = seen?.begin(await run.inputs.schema());
        await run.writeRecords(query, { rule, duplicates, onWritten });
        // Whatever can fail comes before the output is delivered, and the one step that marks records as seen after it.
        await run.output.deliver(await seen?.stage());
        return query.figures;
      } catch (error) {
        if (seen !== undefined && error instanceof SystemFailure && error.isClosedPipe) {
          run.settings.onNote?.(`the output was closed before its end, so ${path} is unchanged`);
        }
        throw error;
      } finally {
        seen?.close();
      }
    };
  },
};
