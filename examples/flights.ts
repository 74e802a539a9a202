// Counts 3,000,000 real flights by route, with keywise and with a native Map, and sums their miles. Run it with `npm start`.

import { aggregate, countBy } from "keywise";
import { FLIGHTS_SOURCE, type Flight, readFlights } from "./flight-data.js";

type Route = Pick<Flight, "origin" | "destination" | "distance">;

async function load(): Promise<Route[]> {
  const groups: Route[][] = [];
  const onTerminal = process.stderr.isTTY;
  process.stderr.write("Reading flights-3m.parquet ");
  for await (const { rows, share } of readFlights(["origin", "destination", "distance"])) {
    groups.push(rows);
    process.stderr.write(onTerminal ? `\rReading flights-3m.parquet ${Math.round(100 * share)}%` : ".");
  }
  process.stderr.write("\n\n");
  return ([] as Route[]).concat(...groups);
}

function countNatively(flights: Route[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { origin, destination } of flights) {
    const key = `${origin}|${destination}`;
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return counts;
}

function timed<Result>(work: () => Result): [Result, number] {
  const start = performance.now();
  return [work(), performance.now() - start];
}

function whole(number: number): string {
  return Math.round(number).toLocaleString("en-US");
}

const flights = await load();
const [native, nativeTime] = timed(() => countNatively(flights));
const [routes, ourTime] = timed(() => countBy(flights, ["origin", "destination"]));
const totals = aggregate(flights, ["origin", "destination"], { miles: { sum: "distance" } });

console.log(`${whole(flights.length)} flights on ${whole(routes.size)} routes. The busiest:\n`);
for (const [{ origin, destination }, count] of routes.mostCommon(10)) {
  const miles = Number(totals.get({ origin, destination })?.miles);
  console.log(
    `  ${origin} to ${destination}  ${whole(count).padStart(6)} flights  ${whole(miles).padStart(9)} miles in all`,
  );
}
console.log(`\nkeywise countBy              ${whole(ourTime).padStart(5)} ms`);
console.log(`Map, template-string keys    ${whole(nativeTime).padStart(5)} ms`);
console.log(`Speed-up                     ${(nativeTime / ourTime).toFixed(1).padStart(5)}x\n`);

const agree =
  routes.size === native.size &&
  [...routes].every(([{ origin, destination }, count]) => native.get(`${origin}|${destination}`) === count);
console.log(agree ? "The two agree on every route." : "The two DISAGREE.");
console.log(`Data: ${FLIGHTS_SOURCE}.`);
process.exitCode = agree ? 0 : 1;
