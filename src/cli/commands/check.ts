import { amount, grouped } from "../../input/wording.js";
import { FoundKeys, type Listing, namesAround } from "../../output/findings.js";
import type { Finding, Findings } from "../../query/findings.js";
import { checking, checkKeys, fileAndLineOf, type Problem } from "../../query/key-check.js";
import { KEY_FLAGS, LISTING_FLAG } from "../flags.js";
import type { Command } from "./command.js";

const COLUMNS = ["problem", "file", "line", "first_file", "first_line"];

export const check: Command = {
  name: "check",
  operands: "[file...]",
  summary: "print the lines on which the key is repeated, blank or missing",
  examples: ["check orders.csv --by shop,id", "check users.jsonl --by email -i --blank-keys apart"],
  flags: [KEY_FLAGS, { title: "The problems", flags: [LISTING_FLAG] }],

  plan(args) {
    const form = args.oneOf("output", ["table", "csv", "jsonl"]);

    return async (run) => {
      run.inputs.refuseReplacing("the problems would take the place of");
      const { blankKeys = "error" } = run.settings;
      run.inputs.settings = checking(run.settings);
      const query = await run.query();
      const findings = await checkKeys(query, blankKeys);
      const keys = new FoundKeys(await run.inputs.schema(), findings);
      await run.writeListing(problemsIn(findings, keys, run.inputs.names), form);
      const totals = Object.entries(findings.totals).flatMap(([problem, total]) =>
        total > 0 ? `${grouped(total)} ${problem}` : [],
      );
      const found = `${totals.join(", ")} among the keys of ${amount(query.pass?.records ?? 0, "record")}`;
      return { ...query.figures, found: totals.length > 0 ? found : undefined };
    };
  },
};

function problemsIn(findings: Findings<Problem>, keys: FoundKeys, files: readonly string[]): Listing {
  const valuesOf = ({ kind, numbers }: Finding<Problem>): (string | number | null)[] => [
    kind,
    ...numbers
      .map(fileAndLineOf)
      .flatMap(([file, line]) => (line === 0 ? [null, null] : [files[file] as string, line])),
  ];
  return {
    names: namesAround(COLUMNS, keys.names),
    styles: {},
    *rows() {
      for (const finding of findings)
        yield [...valuesOf(finding).map((value) => `${value ?? ""}`), ...keys.cellsOf(finding.key)];
    },
    *jsonLines() {
      for (const finding of findings) {
        const members = valuesOf(finding).map((value, i) => `"${COLUMNS[i]}":${JSON.stringify(value)}`);
        yield `{${members},"key":${keys.jsonOf(finding.key)}}`;
      }
    },
  };
}
