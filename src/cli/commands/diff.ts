import { sourceOf } from "../../input/formats/json-values.js";
import { InputError } from "../../input/input.js";
import { firstReaderOf } from "../../input/schema.js";
import { bucketOf, positionOf, type Settings } from "../../input/settings.js";
import { grouped, quote } from "../../input/wording.js";
import { FoundKeys, type Listing, namesAround } from "../../output/findings.js";
import { Bitmap } from "../../query/bitmap.js";
import type { RowFilter } from "../../query/filter.js";
import type { Findings } from "../../query/findings.js";
import { type Change, Matching, type MatchingPlan, REMOVED_ID, type Repeat } from "../../query/matching.js";
import { Query } from "../../query/query.js";
import { type FieldChoice, fieldsOf, objectOf, type RecordFields } from "../../query/record-fields.js";
import { keepAll } from "../../query/rules.js";
import { Source } from "../../query/source.js";
import { UsageError } from "../arguments.js";
import { type FileInput, isSameStream } from "../files/file-input.js";
import { KEY_FLAGS, LISTING_FLAG } from "../flags.js";
import type { Run } from "../run.js";
import type { Command } from "./command.js";

const CHANGES: readonly Change[] = ["added", "removed", "changed"];

export const diff: Command = {
  name: "diff",
  operands: "OLD NEW",
  refuses: ["skip-broken"],
  summary: "print the records that were added, removed or changed",
  examples: [
    "diff monday.csv tuesday.csv --by id --ignore exported_at",
    "diff monday.csv tuesday.csv --by id --only added,changed -o upserts.csv",
  ],
  flags: [
    KEY_FLAGS,
    {
      title: "The changes",
      flags: [
        { name: "ignore", value: "a,b", help: "columns or top-level properties that are not compared" },
        { name: "only", value: "LIST", help: "print these records themselves: added, changed or both;\nor removed" },
        LISTING_FLAG,
      ],
    },
  ],

  plan(args) {
    const form = args.oneOf("output", ["table", "csv", "jsonl"]);
    const only = args.names("only")?.map((name) => args.oneOf("only", CHANGES, name) as Change);
    const ignored = args.names("ignore") ?? [];
    args.refuse([
      [args.words.length !== 3, "diff takes two files, the old one and the new one"],
      [args.paths.every((path) => path === "-"), "standard input can be only one of the files"],
      [args.has("skip-broken"), "diff cannot go with --skip-broken, since a skipped line would look like a change"],
      [
        only?.includes("removed") && only.some((name) => name !== "removed"),
        "--only removed gives the old file's records, so it goes with no other change",
      ],
      [only && form, "--only prints the records as they are, so it cannot go with --output"],
    ]);

    return async (run) => {
      const { inputs } = run;
      if (only === undefined) inputs.refuseReplacing("the changes would take the place of");
      const settings = { ...run.settings, refusesEmpty: true };
      const printed = only && (inputs.files[only.includes("removed") ? 0 : 1] as FileInput);
      printed?.expectRereading((name) => run.workspace.openFile(name));
      const fields = await comparedFields(run, { settings, ignored, wantsWhole: form === "jsonl" });
      const hasKey = settings.fields.length > 0;
      inputs.settings = { ...fields.settings, needsLines: hasKey };
      const query = await run.query();
      const differ: MatchingPlan["differ"] = (before, after) =>
        fields.isLiteral ?? fields.changesBetween(before, after).length > 0;
      const matching = new Matching(query, { ...fields, differ: hasKey ? differ : undefined });
      await matching.run();
      const { findings, repeat } = matching;
      const keys = new FoundKeys(await inputs.schema(), findings);
      if (repeat !== undefined) throw repeatedKey(repeat, keys, inputs.names);
      for (const note of fields.notes) settings.onNote?.(note);

      const figures = { ...query.figures, distinct: undefined };
      if (only !== undefined) {
        await writeOnly(
          run,
          printed as FileInput,
          settings,
          query.pass?.family === "CSV",
          chosenRecords(matching, only),
        );
        return figures;
      }
      await run.writeListing(changesIn(findings, keys, fields), form);
      const isSame = fields.notes.length === 0 && CHANGES.every((change) => findings.totals[change] === 0);
      const totals = CHANGES.map((change) => `${grouped(findings.totals[change])} ${change}`);
      if (fields.notes.length > 0) totals.push("and the columns differ");
      return { ...figures, found: isSame ? undefined : totals.join(", ") };
    };
  },
};

async function comparedFields({ inputs }: Run, choice: FieldChoice): Promise<RecordFields> {
  const [old, fresh] = inputs.files as [FileInput, FileInput];
  if (isSameStream(old, fresh))
    throw new UsageError(`${old.name} can be only one of the files, and ${fresh.name} is the same pipe`);
  const [before, after] = [
    await firstReaderOf([old.peek()], choice.settings),
    await firstReaderOf([fresh.peek()], choice.settings),
  ];
  if (before && after && before.family !== after.family) {
    throw new InputError(
      `${old.name} is read as ${before.family}, but ${fresh.name} as ${after.family}; diff compares two files of one format, which --format can name`,
    );
  }
  return fieldsOf(before, after, choice);
}

function repeatedKey({ file, lines, key }: Repeat, keys: FoundKeys, files: readonly string[]): InputError {
  const fields = keys.cellsOf(key).map((cell, i) => `${keys.names[i]} ${quote(cell)}`);
  const problem = `the key ${fields.join(", ")} is also on line ${lines[0]}, so the records cannot be matched`;
  return new InputError(`${files[file]}, line ${lines[1]}: ${problem}; keywise check lists every repeat`);
}

/** A record that lacks its key is always added or removed. */
function chosenRecords({ findings, firstNewId }: Matching, only: readonly Change[]): RowFilter {
  const chosen = new Bitmap();
  for (const { kind, id } of findings)
    if (only.includes(kind)) chosen.add(id - (kind === "removed" ? REMOVED_ID : firstNewId));
  return {
    passesKeyless: only.some((change) => change !== "changed"),
    test(chunk, passes) {
      for (let row = 0; row < chunk.count; row++) passes[row] = chosen.at(chunk.idOf(row));
    },
  };
}

async function writeOnly(
  run: Run,
  file: FileInput,
  settings: Settings,
  isTable: boolean,
  filter: RowFilter,
): Promise<void> {
  const inputs = { names: [file.name], bytes: file.size, open: () => [file], expectRereading: () => true };
  // The filter knows the records by their numbers. In a table, the key only helps to find the header, and a column's
  // number is that of the old file.
  const names = settings.fields.filter((field) => positionOf(bucketOf(field)?.column ?? field) === undefined);
  const fields = isTable && settings.fields.length > 0 ? (names.length > 0 ? names : [1]) : settings.fields;
  const source = new Source({ ...settings, fields, blankKeys: undefined, isChecked: true, onNote: undefined }, inputs);
  await run.writeRecords(new Query(source, run.workspace, filter), { rule: keepAll });
  await run.output.deliver();
}

function changesIn(findings: Findings<Change>, keys: FoundKeys, fields: RecordFields): Listing {
  return {
    names: namesAround(["change"], keys.names, ["column", "old", "new"]),
    styles: { added: "green", removed: "red", changed: "yellow" },
    *rows() {
      for (const { kind, key, texts } of findings) {
        const cells = [kind, ...keys.cellsOf(key)];
        if (kind !== "changed") yield [...cells, "", "", ""];
        else
          for (const [name, ...values] of fields.changesBetween(...(texts as Texts)))
            yield [...cells, name, ...cellsOfChange(values)];
      }
    },
    *jsonLines() {
      for (const { kind, key, texts } of findings) {
        const start = `{"change":"${kind}","key":${keys.jsonOf(key)}`;
        if (kind === "changed") {
          const changes = fields.changesBetween(...(texts as Texts));
          const [before, after] = [1, 2].map((side) => objectOf(changes.map((change) => [change[0], change[side]])));
          yield `${start},"old":${before},"new":${after}}`;
        } else {
          const file = kind === "added" ? 1 : 0;
          const whole =
            fields.wholeColumn === undefined ? keys.jsonOf(key) : fields.jsonOf(file, (texts as Texts)[file]);
          yield `${start},"${kind === "added" ? "new" : "old"}":${whole}}`;
        }
      }
    },
  };
}

type Texts = Parameters<RecordFields["changesBetween"]>;

/** A string has no quotes, unless only they tell it from the other value, as with "1" and 1. */
function cellsOfChange(values: readonly unknown[]): string[] {
  const spell = (quotes: boolean): string[] =>
    values.map((value) => (value === undefined ? "" : typeof value === "string" && !quotes ? value : sourceOf(value)));
  const bare = spell(false);
  return bare[0] === bare[1] ? spell(true) : bare;
}
