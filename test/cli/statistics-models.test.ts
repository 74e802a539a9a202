// Statistics and time buckets on seeded random files, against bigint arithmetic and Temporal, under any budget.

import { Temporal } from "temporal-polyfill";
import { expect, test } from "vitest";
import { range } from "../support/keys.js";
import { run } from "./in-process.js";
import { expectSame, generator, inTurn } from "./same-bytes.js";
import { printed } from "./shell.js";

const SCALE = 40;
const BUDGETS = ["--threads 1", "--threads 1 --memory 4K", "--threads 2"];

/** A cell, with its value in units of 10^-40 and its decimals. */
function numberFrom({ below, pick }, mark) {
  if (below(20) === 0) return { text: pick("", "NA", "-") };
  const digits = (most) => range(1 + below(most), () => below(10)).join("");
  const [sign, whole] = [pick("", "", "-"), digits(pick(2, 2, 7, 15, 22))];
  const fraction = pick("", digits(2), `${digits(3)}0000`, `${digits(18)}0000`);
  const exponent = below(30) === 0 ? below(12) - 6 : 0;
  const text = `${sign}${whole}${fraction && mark}${fraction}${exponent ? `e${exponent}` : ""}`;
  const units = BigInt(sign + whole + fraction) * 10n ** BigInt(SCALE - fraction.length + exponent);
  return { text, units, decimals: Math.max(0, fraction.length - exponent) };
}

function spell(units, decimals) {
  const digits = `${units < 0n ? -units : units}`.padStart(SCALE + 1, "0");
  return `${units < 0n ? "-" : ""}${digits.slice(0, -SCALE)}${decimals ? "." : ""}${digits.substr(-SCALE, decimals)}`;
}

const firstBest = (rows, sign) => rows.reduce((best, row) => (sign * (row.units - best.units) > 0n ? row : best));
const cell = (text) => (text.includes(",") ? `"${text}"` : text);

test.for(range(6))("statistics agree with bigint arithmetic (%i)", async (seed) => {
  const random = generator(900 + seed);
  const [mark, pool] = [".,"[seed % 2], [3, 40, 3000][seed % 3]];
  const rows = range(5000, () => ({ key: `k${random.below(pool)}`, ...numberFrom(random, mark) }));
  const lineOf = ({ key, text }) => `${key};${text}\n`;
  const files = { "a.csv": `k;v\n${rows.map(lineOf).join("")}` };
  const groups = new Map();
  for (const row of rows) groups.set(row.key, [...(groups.get(row.key) ?? []), row]);

  const winners = new Set();
  const results = Array.from(groups, ([key, all]) => {
    const values = all.filter(({ units }) => units !== undefined);
    const distinct = new Set(all.map(({ text }) => text).filter(Boolean)).size;
    winners.add(values.length === 0 ? all[0] : firstBest(values, 1n));
    if (values.length === 0) return { line: `${key},${all.length},,,,,${distinct}\n` };
    const sum = values.reduce((total, { units }) => total + units, 0n);
    const mean = Number(`${(sum * 10n ** 200n) / BigInt(values.length)}e-${SCALE + 200}`);
    const extremes = [-1n, 1n].map((sign) => cell(firstBest(values, sign).text));
    const decimals = Math.max(...values.map((value) => value.decimals));
    return { sum, line: `${key},${all.length},${spell(sum, decimals)},${mean},${extremes},${distinct}\n` };
  });
  const rank = ({ sum }) => sum ?? -(10n ** 99n);
  const lines = results.sort((a, b) => Number(rank(b) - rank(a))).map(({ line }) => line);
  const header = "k,count,sum_v,mean_v,min_v,max_v,distinct_v\n";
  const expected = header + lines.join("");
  const kept = `k;v\n${rows
    .filter((row) => winners.has(row))
    .map(lineOf)
    .join("")}`;

  for (const budget of BUDGETS) {
    const count = `tiny count a.csv --by k -q --sort sum:v --stats sum:v,mean:v,min:v,max:v ${budget}`;
    expect(await run(count, files)).toEqual(printed(expected.replace(/,\w+$/gm, "")));
    expect(await run(`${count} --stats distinct:v`, files)).toEqual(printed(expected));
    expect(await run(`tiny unique a.csv --by k --keep max:v -q ${budget}`, files)).toEqual(printed(kept));
  }
});

const two = (number) => `${number}`.padStart(2, "0");
const MONTHS = "Jan February Mar apr MAY June Jul Aug Sept Oct Nov December".split(" ");

/** A cell, with the time that it means. Half are near a change of the zone's clocks. */
function timeFrom({ below, pick }, zone) {
  const anywhere = Temporal.Instant.fromEpochMilliseconds(1000 * (below(2 ** 31) - 2 ** 28)).toZonedDateTimeISO(zone);
  const near = (pick(true, false) && anywhere.getTimeZoneTransition("next")) || anywhere;
  const minutes = below(300) - 150;
  const offset = pick(undefined, undefined, "+00:00", "-09:30", "+05:45");
  const nanoseconds = pick(0, 0, 500_000_000, below(1e9));
  const plain = (offset ? near.withTimeZone(offset) : near).toPlainDateTime().add({ minutes }).add({ nanoseconds });
  const { year, month, day, hour, minute, second } = plain;
  const clock = `${two(hour)}:${two(minute)}:${two(second)}`;
  const spellings = [
    `${plain}${offset?.replace("+00:00", "Z") ?? ""}`,
    `${plain}${offset ?? ""}`.replace("T", " "),
    `${day} ${MONTHS[month - 1]} ${year} ${clock} ${offset?.replace(":", "") ?? ""}`,
    `${MONTHS[month - 1]} ${day}, ${year} ${hour % 12 || 12}${clock.slice(2)} ${hour < 12 ? "AM" : "pm"} ${offset ?? ""}`,
    `${day}.${month}.${year} ${clock}${offset ?? ""}`,
    `${two(day)}/${two(month)}/${year} ${clock}${offset ?? ""}`,
  ];
  const text = pick(...spellings.slice(0, nanoseconds === 0 ? undefined : 2));
  return { text, time: plain.toZonedDateTime(offset ?? zone).withTimeZone(zone) };
}

test.for(["UTC", "Europe/Oslo", "America/Sao_Paulo", "Australia/Lord_Howe", "Pacific/Apia"])(
  "buckets and the latest time in %s agree with Temporal",
  async (zone) => {
    const random = generator(zone.length);
    const rows = range(250, () => timeFrom(random, zone));
    const files = { "a.csv": `i,t\n${rows.map(({ text }, i) => `${i},"${text}"\n`).join("")}` };
    const flags = `a.csv --dates dmy --time-zone ${zone} --sort first -q`;
    const lines = rows.map(({ time }, i) => {
      const labels = [4, 7, 10, 13, 16].map((length) => `${time.toPlainDateTime()}`.slice(0, length));
      return `${i},${labels},${time.yearOfWeek}-W${two(time.weekOfYear)},1`;
    });
    const { stdout } = await run(`keywise count ${flags} --by i,year:t,month:t,day:t,hour:t,minute:t,week:t`, files);
    expect(stdout.split("\n").slice(1, -1)).toEqual(lines);

    const latestFirst = [...rows.keys()].sort((a, b) => Temporal.ZonedDateTime.compare(rows[b].time, rows[a].time));
    const sorted = await run(`keywise count ${flags} --by i --stats max:t --sort max:t`, files);
    expect(sorted.stdout.match(/^\d+/gm).map(Number)).toEqual(latestFirst);
  },
);

test("a late cell gives the same note or error on any number of threads", async () => {
  const runs = await inTurn(6, (i) => {
    const late = ["2,5", "1.250", "x", "", "2024-05-01", "1e300"][i];
    const files = {
      "a.csv": `k;t;v\n${range(6000, (row) => `${row % 5};2024-05-0${1 + (row % 3)};${row === 5000 ? late : "1.5"}\n`).join("")}`,
    };
    return expectSame("KEYWISE count a.csv --by k,day:t --stats max:v,min:t", files, "--threads 1", "--threads 2");
  });
  expect(runs.map(({ status }) => status)).toEqual([1, 0, 1, 0, 1, 0]);
  expect(runs.every(({ digests }) => digests > 10)).toBe(true);
});

test("one enormous group goes to disk", async () => {
  const files = {
    "a.jsonl": range(9000, (i) => `{"k":1,"v":${i % 2 ? `"${i % 7001}"` : `${i % 7001}.0`}}\n`).join(""),
  };
  const command = "KEYWISE count a.jsonl --by k --stats distinct:v";
  expect((await expectSame(command, files, "--threads 1", "--threads 1 --memory 4K")).files).toBeGreaterThan(0);
  expect(await run(command.replace("KEYWISE", "keywise"), files)).toEqual(printed("k,count,distinct_v\n1,9000,9000\n"));
});

test("workers add up several ranges in one where the groups are many, and give up if they become far more", async () => {
  const rowsOf = (keyOf) => range(12_000, (i) => `${keyOf(i)},${(i * 7) % 13}.${i % 2 === 0 ? "5" : "50"}\n`).join("");
  for (const keyOf of [(i) => (i * 31) % 90, (i) => (i < 6000 ? i % 90 : i)]) {
    const files = { "a.csv": `k,v\n${rowsOf(keyOf)}` };
    const command = "KEYWISE count a.csv --by k --stats sum:v,max:v --sort first";
    const { status, longestRange } = await expectSame(command, files, "--threads 1", "--threads 2");
    expect(status).toBe(0);
    expect(longestRange).toBeGreaterThan(300);
  }
});
