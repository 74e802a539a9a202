import { keepAll } from "../../query/rules.js";
import { KEY_FLAGS, OTHER_FILE_FLAGS, otherFilesOf } from "../flags.js";
import type { Command } from "./command.js";

export const filter: Command = {
  name: "filter",
  operands: "[file...]",
  summary: "print the records that --in and --not-in let through",
  examples: ["filter orders.jsonl --by user.id --in banned.txt"],
  flags: [KEY_FLAGS, OTHER_FILE_FLAGS],

  plan(args) {
    args.refuse([[!args.has("in") && !args.has("not-in"), "filter needs --in or --not-in"]]);
    const others = otherFilesOf(args);

    return async (run) => {
      const query = await run.query(others, 1);
      await run.writeRecords(query, { rule: keepAll });
      await run.output.deliver();
      return query.figures;
    };
  },
};
