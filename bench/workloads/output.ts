// Counting and deduplicating a file with all of the output written, timed as whole processes.

import {
  dictionaryText,
  flightsAsCsv,
  flightsAsJsonLines,
  flightsTenTimes,
  manyLines,
  temperatures,
  threeAirports,
} from "../file-data.js";
import { COMMAND, programPath } from "../program.js";
import { type Contender, doingMore, type Group, keywise, type Run, rival } from "../workload.js";
import { commandWriting, type Respell, writing } from "../written.js";
import { lacksDictionary, onFile } from "./files.js";

/** Status 3 only says that `check` or `diff` has found something. */
export function runKeywise(args: string[], file: string, respell?: Respell): Run {
  return writing('"$@" || [ $? = 3 ]', [process.execPath, COMMAND, ...args, file], respell);
}

export function keywiseWriting(...args: string[]): Contender<string> {
  return keywise(args.join(" "), (file) => runKeywise(args, file));
}

/** The query reads the file as $1. */
export function duckDbWriting(
  name: string,
  query: string,
  format: "csv" | "json",
  ...threads: [number] | []
): Contender<string> {
  return rival(name, (file) => runDuckDb(file, [query, format, ...threads.map(String)]));
}

export function runDuckDb(file: string, args: string[], respell?: Respell): Run {
  return commandWriting([process.execPath, programPath("duckdb-copy"), file, ...args], respell);
}

/** A query, and the command that answers the same. `respell` hides how the two spell their answers. */
export function againstDuckDb(query: string, command: string, respell?: Respell): Contender<string>[] {
  return [
    rival("DuckDB", (file) => runDuckDb(file, [query, "csv"], respell)),
    keywise(command, (file) => runKeywise(command.split(" "), file, respell)),
  ];
}

const UNIQUE_BY = ["unique", "--by", "date,origin"];
export const COUNT_ROUTES: readonly string[] = ["count", "--by", "origin,destination"];
const COUNT_QUERY = "select date, origin, count(*) as count from read_csv($1) group by all order by count desc";

const STATIONS_QUERY = "select station, count(*) as count from read_csv($1) group by all order by count desc";

function filterOnThreads(threads: number): Contender<string> {
  return keywise(`filter --in --threads ${threads}`, async (file) =>
    runKeywise(["filter", "--by", "origin", "--in", await threeAirports(), "--threads", `${threads}`], file),
  );
}

export const OUTPUT: Group = {
  id: "output",
  workloads: [
    onFile("output-count-csv", "Count the flights by date and origin, 2,450,771 groups", flightsAsCsv, [
      duckDbWriting("DuckDB, ordered by count", COUNT_QUERY, "csv"),
      keywiseWriting("count", "--by", "date,origin"),
    ]),
    {
      ...onFile("output-count-lines", "Count the lines of the GCIDE dictionary, 40 MB", dictionaryText, [
        rival("sort, uniq -c, sort -rn", (file) =>
          writing('sort "$1" | uniq -c | sort -rn', [file], (line) => line.replace(/^ *(\d+) /, "$1\t")),
        ),
        keywiseWriting("count"),
      ]),
      unavailable: lacksDictionary,
    },
    onFile("output-unique-lines", "Unique lines of the flights as CSV, 106 MB", flightsAsCsv, [
      rival("sort -u", (file) => commandWriting(["sort", "-u", file])),
      keywiseWriting("unique", "--format", "lines"),
    ]),
    onFile("output-unique-jsonl", "Unique records of the flights as JSON Lines, 277 MB", flightsAsJsonLines, [
      duckDbWriting("DuckDB, SELECT DISTINCT", "select distinct * from read_ndjson($1)", "json"),
      keywiseWriting("unique"),
    ]),
    onFile("output-unique-folded", "Unique flights by date and origin, folded", flightsAsCsv, [
      rival("keywise without -i and --trim", (file) => runKeywise(UNIQUE_BY, file)),
      doingMore(keywiseWriting(...UNIQUE_BY, "-i", "--trim")),
    ]),
    onFile("output-threads", "Count 1 GB of CSV by route, 3,399 groups", flightsTenTimes, [
      keywiseWriting(...COUNT_ROUTES, "--threads", "1"),
      keywiseWriting(...COUNT_ROUTES, "--threads", "2"),
    ]),
    onFile(
      "output-filter-threads",
      "Filter 1 GB of CSV by a list of three airports",
      flightsTenTimes,
      [1, 2].map(filterOnThreads),
    ),
    onFile("output-short-rows", "Count 40M rows like `Zürich;12.3`, 400 groups", temperatures, [
      duckDbWriting("DuckDB, one thread", STATIONS_QUERY, "csv", 1),
      keywiseWriting("count", "--by", "station", "--threads", "1"),
    ]),
    onFile("output-spilled", "Unique of 30M lines, 20M distinct, 1.3 GB", manyLines, [
      rival("sort -u -S 256M", (file) => commandWriting(["sort", "-u", "-S", "256M", file])),
      keywiseWriting("unique", "--memory", "256M"),
    ]),
  ],
};
