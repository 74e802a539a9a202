// The files that the whole-process workloads read. Each is written once, and then kept.

import { closeSync, existsSync, mkdirSync, openSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { type Flight, readFlights } from "../examples/flight-data.js";
import { scramble } from "./data.js";
import { CACHE } from "./paths.js";

/** Where Debian's dict-gcide package puts the dictionary. */
export const GCIDE = "/usr/share/dictd/gcide.dict.dz";

const LINES_AT_ONCE = 100_000;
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

/** About 1 GB. */
export async function flightsTenTimes(): Promise<string> {
  const flights = await flightsAsCsv();
  return cached("flights-10.csv", () => {
    const text = readFileSync(flights);
    return Array.from({ length: 10 }, (_, copy) => text.subarray(copy === 0 ? 0 : text.indexOf("\n") + 1));
  });
}

function* generated(header: string, from: number, to: number, lineOf: (i: number) => string): Generator<Uint8Array> {
  yield Buffer.from(header);
  for (let start = from; start < to; start += LINES_AT_ONCE) {
    const lines = Array.from({ length: Math.min(LINES_AT_ONCE, to - start) }, (_, i) => `${lineOf(start + i)}\n`);
    yield Buffer.from(lines.join(""));
  }
}

const codeOf = (id: number): string => (scramble(id) >>> 0).toString(36).padStart(7, "0");
const userOf = (id: number): string => `user.${codeOf(id)}@example.com`;

/** Each has a code of its own, and one of 2M users. */
export function orders(from: number, to: number): Promise<string> {
  const lineOf = (i: number): string =>
    `${i},${userOf((scramble(i) >>> 0) % 2_000_000)},order-${codeOf(i)},${i % 9973}`;
  return cached(`orders-${from}-${to}.csv`, () => generated("number,user,order,total\n", from, to, lineOf));
}

/** Half of those users. */
export function bannedUsers(): Promise<string> {
  return cached("banned.txt", () => generated("", 0, 1_000_000, (i) => userOf(2 * i)));
}

/** 30M lines of 43 bytes, of which 20M are distinct. Every third repeats an earlier one. */
export function manyLines(): Promise<string> {
  const lineOf = (i: number): string => {
    const fresh = i - Math.floor(i / 3);
    const id = i % 3 === 2 ? (scramble(i) >>> 0) % fresh : fresh;
    return `https://example.com/${codeOf(id)}/items/${codeOf(~id)}/v`;
  };
  return cached("many-lines.txt", () => generated("", 0, 30_000_000, lineOf));
}

const STATIONS = Array.from(
  { length: 400 },
  (_, id) => `${id % 4 === 0 ? "Zü" : "Bo"}${codeOf(id).slice(0, 3 + (id % 5))}${id}`,
);

/** 40M rows like "Zürich;12.3", of 400 names. */
export function temperatures(): Promise<string> {
  const lineOf = (i: number): string => {
    const drawn = scramble(i) >>> 0;
    return `${STATIONS[drawn % STATIONS.length]};${(((drawn >>> 9) % 700) / 10 - 20).toFixed(1)}`;
  };
  return cached("temperatures.csv", () => generated("station;degrees\n", 0, 40_000_000, lineOf));
}

export function threeAirports(): Promise<string> {
  return cached("airports.txt", () => [Buffer.from("LAS\nSFO\nBOS\n")]);
}

/** 10M rows with the nine columns of H2O.ai's db-benchmark: ids of 100 and of 100,000 values, and three numbers. */
export function nineColumns(): Promise<string> {
  const lineOf = (i: number): string => {
    const [a, b, c, d, e, f, v1, v2, v3] = [100, 100, 1e5, 100, 100, 1e5, 5, 15, 1e8].map(
      (values, column) => 1 + ((scramble(9 * i + column) >>> 0) % values),
    ) as number[];
    const id = (number: number | undefined, digits: number): string => `id${`${number}`.padStart(digits, "0")}`;
    return `${id(a, 3)},${id(b, 3)},${id(c, 10)},${d},${e},${f},${v1},${v2},${((v3 as number) / 1e6).toFixed(6)}`;
  };
  return cached("nine-columns.csv", () => generated("id1,id2,id3,id4,id5,id6,v1,v2,v3\n", 0, 10_000_000, lineOf));
}

const exportRow = (i: number, total: number): string => `${i},${userOf(i % 2_000_000)},order-${codeOf(i)},${total}`;

/** 3M rows, of which a few repeat an earlier one's number. */
export function fewRepeats(): Promise<string> {
  const lineOf = (i: number): string => exportRow(i % 500_000 === 499_999 ? i - 77_777 : i, i % 9973);
  return cached("few-repeats.csv", () => generated("number,user,order,total\n", 0, 3_000_000, lineOf));
}

/** Two days' exports of 3M rows. In the second, 1% each are added, removed and changed. */
export function dailyExport(day: 0 | 1): Promise<string> {
  const lineOf = (i: number): string => {
    const edit = day === 0 ? -1 : (scramble(i) >>> 0) % 100;
    return exportRow(edit === 0 ? 3_000_000 + i : i, (i % 9973) + Number(edit === 1));
  };
  return cached(`export-${day}.csv`, () => generated("number,user,order,total\n", 0, 3_000_000, lineOf));
}
