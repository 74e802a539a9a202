// Snapshots, and the command's work with other files.

import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync } from "node:fs";
import { join } from "node:path";
import v8 from "node:v8";
import { type Counter, countBy } from "keywise";
import { SALE_FIELDS, type Sale, sales, scramble } from "../data.js";
import { bannedUsers, orders } from "../file-data.js";
import { CACHE } from "../paths.js";
import { COMMAND, nodeProgram } from "../program.js";
import { countsIn, doingMore, type Group, keywise, rival, workload } from "../workload.js";
import { commandWriting, type Respell } from "../written.js";
import { duckDbWriting } from "./output.js";

const SAVED_PAIRS = join(CACHE, "pairs.kw");
const SEEN_ORDERS = 5_000_000;
const NEW_ORDERS = 100_000;

const keywiseCommand = (...args: string[]): string[] => [process.execPath, COMMAND, ...args];
/** Only the new orders are part of the answer. */
const ifNew: Respell = (line) => (Number.parseInt(line, 10) >= SEEN_ORDERS ? line : undefined);

export const SNAPSHOTS: Group = {
  id: "snapshots",
  workloads: [
    workload<Sale[]>({
      id: "snapshot-round-trip",
      title: "Saving, then loading, a Counter of 1M records",
      data: (scale) =>
        sales(Int32Array.from({ length: 1_000_000 * scale }, (_, id) => id).sort((a, b) => scramble(a) - scramble(b))),
      contenders: [
        rival("v8.serialize of a Map, template strings", (rows) => {
          const map = new Map(rows.map(({ city, product, year }) => [`${city}|${product}|${year}`, 1]));
          return () => countsIn(v8.deserialize(v8.serialize(map)));
        }),
        keywise("serialize", async (rows) => {
          const { deserialize, serialize } = await import("keywise/snapshot");
          const counter = countBy(rows, SALE_FIELDS);
          return () => countsIn(deserialize<Counter<Sale>>(serialize(counter)));
        }),
      ],
    }),
    workload<string>({
      id: "snapshot-stream",
      title: "A Counter of 20M pairs, as a whole process",
      skipsWarmUp: true,
      data: (scale) => String(20_000_000 * scale),
      // Saving comes before loading in the first round.
      contenders: [
        keywise("filling it", (keys) => nodeProgram("snapshot", ["fill", keys, SAVED_PAIRS])),
        doingMore(
          keywise("filling it, then serializeStream", (keys) => nodeProgram("snapshot", ["save", keys, SAVED_PAIRS])),
        ),
        keywise("deserializeStream", (keys) => nodeProgram("snapshot", ["load", keys, SAVED_PAIRS])),
      ],
    }),
    workload<[string, string]>({
      id: "filter-in",
      title: "Filter 3M CSV rows by 1M keys, half of which pass",
      skipsWarmUp: true,
      data: async () => [await orders(0, 3_000_000), await bannedUsers()],
      contenders: [
        rival("mawk", ([rows, keys]) =>
          commandWriting(["mawk", "-F,", "NR == FNR { keys[$0]; next } FNR == 1 || $2 in keys", keys, rows]),
        ),
        keywise("filter --in", ([rows, keys]) =>
          commandWriting(keywiseCommand("filter", rows, "--by", "user", "--in", keys)),
        ),
        rival("DuckDB semi-join, one thread", ([rows, keys]) => {
          const list = `read_csv('${keys.replaceAll("'", "''")}', header = false, names = ['user'])`;
          return duckDbWriting(
            "",
            `select orders.* from read_csv($1) orders semi join ${list} banned using ("user")`,
            "csv",
            1,
          ).prepare(rows);
        }),
      ],
    }),
    workload<[string, string]>({
      id: "unique-seen",
      title: "Deduplicate 100,000 new rows against 5M earlier ones",
      skipsWarmUp: true,
      data: async () => [await orders(0, SEEN_ORDERS), await orders(SEEN_ORDERS, SEEN_ORDERS + NEW_ORDERS)],
      contenders: [
        rival("keywise unique of all 5.1M rows", (files) =>
          commandWriting(keywiseCommand("unique", ...files, "--by", "order"), ifNew),
        ),
        keywise("unique --seen", ([earlier, today]) => {
          const [kept, seen] = [`${earlier}.kw`, join(CACHE, "seen.kw")];
          const run = (rows: string, file: string): string[] =>
            keywiseCommand("unique", rows, "--by", "order", "--seen", file);
          if (!existsSync(kept)) execFileSync(process.execPath, run(earlier, kept).slice(1), { stdio: "ignore" });
          copyFileSync(kept, seen);
          return commandWriting(run(today, seen), ifNew);
        }),
      ],
    }),
  ],
};
