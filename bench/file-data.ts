// The files that the whole-process workloads read. Each is written once, and then kept.

import { closeSync, existsSync, mkdirSync, openSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { type Flight, readFlights } from "../examples/flight-data.js";
import { CACHE } from "./paths.js";

/** Where Debian's dict-gcide package puts the dictionary. */
export const GCIDE = "/usr/share/dictd/gcide.dict.dz";

const COLUMNS: (keyof Flight)[] = ["date", "delay", "distance", "origin", "destination"];

async function cached(name: string, pieces: () => AsyncIterable<string> | Iterable<Uint8Array>): Promise<string> {
  const path = join(CACHE, name);
  if (existsSync(path)) return path;
  mkdirSync(CACHE, { recursive: true });
  const file = openSync(`${path}.part`, "w");
  for await (const piece of pieces()) writeFileSync(file, piece);
  closeSync(file);
  renameSync(`${path}.part`, path);
  return path;
}

async function* flightLines(header: string, lineOf: (values: unknown[]) => string): AsyncGenerator<string> {
  yield header;
  for await (const { rows } of readFlights(COLUMNS)) {
    const lines = rows.map(({ date, delay, distance, origin, destination }) => {
      const time = date.toISOString().slice(0, 19).replace("T", " ");
      return `${lineOf([time, Number(delay), Number(distance), origin, destination])}\n`;
    });
    yield lines.join("");
  }
}

export function flightsAsCsv(): Promise<string> {
  return cached("flights.csv", () => flightLines(`${COLUMNS.join()}\n`, (values) => values.join()));
}

export function flightsAsJsonLines(): Promise<string> {
  const lineOf = (values: unknown[]): string =>
    JSON.stringify(Object.fromEntries(COLUMNS.map((name, i) => [name, values[i]])));
  return cached("flights.jsonl", () => flightLines("", lineOf));
}

export function dictionaryText(): Promise<string> {
  return cached("gcide.txt", () => [gunzipSync(readFileSync(GCIDE))]);
}
