// Sums, extremes, the newest record and time buckets: of files as whole processes, and of records in a program.

import { type Flight, readFlights } from "../../examples/flight-data.js";
import { flightsAsCsv, nineColumns, temperatures } from "../file-data.js";
import { type Answer, countsIn, type Group, keywise, rival, type Workload, workload } from "../workload.js";
import { onFile } from "./files.js";
import { againstDuckDb } from "./output.js";

/** DuckDB sums doubles, so numbers are cut to four decimals, at a point where no exact result lies. */
const rounded = (line: string): string =>
  line.replace(/-?\d+(?:\.\d+(?:e-?\d+)?|e-\d+)/g, (number) => `${Math.floor(1e4 * Number(number) + 0.3719)}`);

function grouping(by: string, selected: string, stats: string): ReturnType<typeof againstDuckDb> {
  const query = `select ${by}, count(*) as count, ${selected} from read_csv($1) group by all order by count desc`;
  return againstDuckDb(query, `count --by ${by} --stats ${stats}`, rounded);
}

const NEWEST =
  "select * from read_csv($1) qualify row_number() over (partition by origin, destination, delay order by date desc) = 1";
const HOURS = `select strftime(hour, '%Y-%m-%dT%H') as hour_date, count from
  (select date_trunc('hour', date) as hour, count(*) as count from read_csv($1) group by all) order by count desc`;

interface Trip {
  readonly date: string;
  readonly delay: number;
  readonly distance: number;
  readonly origin: string;
  readonly destination: string;
}

async function trips(count: number): Promise<Trip[]> {
  const all: Trip[] = [];
  for await (const { rows } of readFlights(["date", "delay", "distance", "origin", "destination"])) {
    const tripOf = ({ date, delay, distance, origin, destination }: Flight): Trip => ({
      date: date.toISOString(),
      delay: Number(delay),
      distance: Number(distance),
      origin,
      destination,
    });
    // Parsed, as most records are, so that no two share a string.
    for (const trip of JSON.parse(JSON.stringify(rows.slice(0, count - all.length).map(tripOf)))) all.push(trip);
    if (all.length >= count) break;
  }
  return all;
}

interface Totals {
  flights: number;
  miles: number | null;
  worst: number | null;
}

function* figuresOf(groups: Iterable<Totals>): Generator<number> {
  for (const { flights, miles, worst } of groups) yield flights + (miles ?? 0) + (worst ?? 0);
}

function byHand(rows: Trip[], keyOf: (trip: Trip) => string): Answer {
  const groups = new Map<string, { flights: number; miles: number; worst: number }>();
  for (const trip of rows) {
    const key = keyOf(trip);
    const totals = groups.get(key);
    if (totals === undefined) {
      groups.set(key, { flights: 1, miles: trip.distance, worst: trip.delay });
    } else {
      totals.flights++;
      totals.miles += trip.distance;
      if (trip.delay > totals.worst) totals.worst = trip.delay;
    }
  }
  return figuresOf(groups.values());
}

function aggregating(id: string, title: string, by: (keyof Trip)[], keyOf: (trip: Trip) => string): Workload {
  return workload<Trip[]>({
    id,
    title: `A count, a sum and a greatest of 2M flights by ${title}`,
    data: (scale) => trips(2_000_000 * scale),
    contenders: [
      rival("Map, template strings", (rows) => () => byHand(rows, keyOf)),
      keywise("aggregate", async (rows) => {
        const { aggregate } = await import("keywise");
        return () =>
          figuresOf(
            aggregate(rows, by, { flights: "count", miles: { sum: "distance" }, worst: { max: "delay" } }).values(),
          );
      }),
    ],
  });
}

async function countingColumns(rows: Trip[], asArrow: boolean): Promise<() => Answer> {
  const [{ columns, countBy }, { vectorFromArray }] = await Promise.all([import("keywise"), import("apache-arrow")]);
  const [origin, destination] = [rows.map((trip) => trip.origin), rows.map((trip) => trip.destination)];
  const vectors = { origin: vectorFromArray(origin), destination: vectorFromArray(destination) };
  return () => countsIn(asArrow ? countBy(columns(vectors)) : countBy(columns({ origin, destination })));
}

export const STATISTICS: Group = {
  id: "statistics",
  workloads: [
    onFile(
      "statistics-stations",
      "Least, mean and greatest of 40M rows like `Zürich;12.3`, 400 groups",
      temperatures,
      grouping(
        "station",
        "min(degrees) as min_degrees, avg(degrees) as mean_degrees, max(degrees) as max_degrees",
        "min:degrees,mean:degrees,max:degrees",
      ),
    ),
    onFile(
      "statistics-few",
      "A sum over 10M rows of nine columns, 100 groups",
      nineColumns,
      grouping("id1", "sum(v1) as sum_v1", "sum:v1"),
    ),
    onFile(
      "statistics-many",
      "A sum and a mean of those rows, 100,000 groups",
      nineColumns,
      grouping("id3", "sum(v1) as sum_v1, avg(v3) as mean_v3", "sum:v1,mean:v3"),
    ),
    onFile(
      "statistics-all",
      "A sum of those rows, 10M groups of six columns",
      nineColumns,
      grouping("id1,id2,id3,id4,id5,id6", "sum(v3) as sum_v3", "sum:v3"),
    ),
    onFile(
      "statistics-newest",
      "The newest flight for each origin, destination and delay",
      flightsAsCsv,
      // Of two at one time, DuckDB keeps either, so their distances are left out.
      againstDuckDb(NEWEST, "unique --by origin,destination,delay --keep max:date", (line) =>
        line.split(",").toSpliced(2, 1).join(),
      ),
    ),
    onFile(
      "statistics-hours",
      "Count the flights by the hour",
      flightsAsCsv,
      againstDuckDb(HOURS, "count --by hour:date"),
    ),
    aggregating("aggregate-routes", "route", ["origin", "destination"], (trip) => `${trip.origin}|${trip.destination}`),
    aggregating("aggregate-departures", "date and origin", ["date", "origin"], (trip) => `${trip.date}|${trip.origin}`),
    workload<Trip[]>({
      id: "aggregate-arrow",
      title: "Count 3M flights by two columns",
      data: (scale) => trips(3_000_000 * scale),
      contenders: [
        rival("keywise countBy, arrays of strings", (rows) => countingColumns(rows, false)),
        keywise("countBy, Arrow dictionaries", (rows) => countingColumns(rows, true)),
      ],
    }),
  ],
};
