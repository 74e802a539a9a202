// The ten most common keys of a file, timed as whole processes.

import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dictionaryText, flightsAsCsv, flightsAsJsonLines, GCIDE } from "../file-data.js";
import { COMMAND, nodeProgram, pipeline, program } from "../program.js";
import { type Contender, type Group, keywise, native, rival, type Workload, workload } from "../workload.js";

function keywiseCount(...flags: string[]): Contender<string> {
  const command = [process.execPath, COMMAND, "count", "--top", "10", "--output", "jsonl", ...flags];
  return keywise("count", (file) => program([...command, file], /"count":(\d+)}$/gm));
}

function duckDb(by: string): Contender<string>[] {
  return [
    rival("DuckDB, one thread", (file) => nodeProgram("duckdb", [file, by, "1"])),
    rival("DuckDB, all threads", (file) => nodeProgram("duckdb", [file, by, String(availableParallelism())])),
  ];
}

/** Keeps the ten highest as it goes, as sorting every group would be an unfair cost. */
const AWK_TOP = `END {
  for (key in n) if (n[key] > top[10]) {
    for (i = 10; i > 1 && n[key] > top[i - 1]; i--) top[i] = top[i - 1]
    top[i] = n[key]
  }
  for (i = 1; i <= 10; i++) print top[i]
}`;

function awk(separator: string, rule: string): Contender<string> {
  return rival("awk", (file) => pipeline(`awk -F '${separator}' '${rule} ${AWK_TOP}' "$1"`, file));
}

const READLINE = rival<string>("Node readline with Map", (file) => nodeProgram("readline", [file]));
const SORT = rival<string>("sort, uniq -c, sort -rn", (file) =>
  pipeline('sort "$1" | uniq -c | sort -rn | head', file),
);

export function onFile(
  id: string,
  title: string,
  data: () => Promise<string>,
  contenders: Contender<string>[],
): Workload {
  return workload({ id, title, data, contenders, skipsWarmUp: true });
}

export function lacksDictionary(): string | undefined {
  return existsSync(GCIDE) ? undefined : "it needs Debian's dict-gcide package";
}

export const FILES: Group = {
  id: "files",
  workloads: [
    onFile("file-lines", "Whole lines of the flights as CSV, 106 MB", flightsAsCsv, [
      READLINE,
      keywiseCount("--format", "lines"),
      native("Node readFile and split, with Map", (file) => nodeProgram("readline", [file, "whole"])),
      SORT,
      awk(",", "{ n[$0]++ }"),
    ]),
    {
      ...onFile("file-dictionary", "Whole lines of the GCIDE dictionary, 40 MB", dictionaryText, [
        SORT,
        keywiseCount(),
        READLINE,
        awk(",", "{ n[$0]++ }"),
      ]),
      unavailable: lacksDictionary,
    },
    onFile("file-csv-few", "CSV by origin and destination, 3,399 groups", flightsAsCsv, [
      ...duckDb("origin,destination"),
      keywiseCount("--by", "origin,destination"),
      awk(",", "NR > 1 { n[$4 FS $5]++ }"),
    ]),
    onFile("file-csv-many", "CSV by date and origin, 2,450,771 groups", flightsAsCsv, [
      ...duckDb("date,origin"),
      keywiseCount("--by", "date,origin"),
      awk(",", "NR > 1 { n[$1 FS $4]++ }"),
    ]),
    onFile("file-jsonl", "JSON Lines by origin and destination, 277 MB", flightsAsJsonLines, [
      ...duckDb("origin,destination"),
      keywiseCount("--by", "origin,destination"),
      awk('"', "{ n[$12 FS $16]++ }"),
    ]),
  ],
};
