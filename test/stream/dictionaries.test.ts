// Once the shapes have used up their numbers, keys carry their names. That lasts, so it has a file of its own.

import fc from "fast-check";
import { expect, test } from "vitest";
import { schemaOf } from "../../src/input/schema.js";
import { settingsFrom } from "../../src/input/settings.js";
import { toJson } from "../../src/output/cells.js";
import { Groups } from "../../src/output/groups.js";
import { report } from "../../src/output/report.js";
import { Grouping } from "../../src/query/grouping.js";
import { MOST_COMMON } from "../../src/query/orders.js";
import { queryOf } from "../../src/stream/query.js";
import { range } from "../support/keys.js";
import { bytesOf, count } from "./harness.js";
import { checkAgreement, jsonLineValues } from "./reference.js";

const name = fc.constantFrom("", " ", "!", "a", "a ", "ab", "b", "k1", "k2", "7", "é", "\\u0061", '\\"');
const { object } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, fc.constantFrom("1", '"x"', '""', "null", "1.5", "[]", "[1,{}]"), tie("object")),
  object: fc
    .array(fc.tuple(name, tie("value")), { maxLength: 4 })
    .map((members) => `{ ${members.map(([key, value]) => `"${key}" : ${value}`).join(" ,")}}`),
}));

test("the scanner and the printer agree with the reference", async () => {
  await count(range(4200, (i) => `{"k${i}":1}\n`).join(""), { format: "jsonl" });
  const property = fc.asyncProperty(fc.array(object, { minLength: 1 }), async (records) => {
    const copy = bytesOf(`${records.join("\n")}\n`);
    const file = Buffer.concat([copy, copy, copy]);
    await checkAgreement(file, { format: "jsonl" }, copy.length, (bytes) => jsonLineValues(`${bytes}`));

    const query = queryOf("test", [copy, copy], settingsFrom({ format: "jsonl" }));
    const grouping = new Grouping(query);
    await grouping.read();
    const groups = new Groups(grouping.finish({ order: MOST_COMMON }), schemaOf(query.pass.first));
    const printed = Buffer.concat(Array.from(report(groups, { form: "jsonl" }), (bytes) => bytes.slice()));
    const lines = Array.from(groups.entries(), ([key, times]) => `{"key":${toJson(key)},"count":${times}}\n`);
    expect(`${printed}`).toBe(lines.join(""));
  });
  await fc.assert(property, { seed: 5, numRuns: 300 });
});
