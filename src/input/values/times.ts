// The ways in which a cell may spell a time. `Date.parse` would use the machine's zone, and take the 30th of February.

export interface Time {
  /** Since 1970. If it is local, they are those of a clock in UTC that shows the same. */
  readonly seconds: number;
  readonly nanoseconds: number;
  readonly isLocal: boolean;
}

export const DAY_SECONDS = 86400;

const MONTHS = "january february march april may june july august september october november december".split(" ");
/** The names that mail headers may have, in hours. Elsewhere CST may as well be China's. */
const ZONES: Record<string, number> = { edt: -4, est: -5, cdt: -5, cst: -6, mdt: -6, mst: -7, pdt: -7, pst: -8 };

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/;
/** What may come before the time of day. `first` and `second` are a day and a month, in an order that it cannot tell. */
const DATES = [
  /^(?<year>\d{4})-(?<month>\d\d?)-(?<day>\d\d?)/,
  /^(?<year>\d{4})\/(?<month>\d\d?)\/(?<day>\d\d?)/,
  /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)(?=t|$)/,
  /^(?<day>\d\d?)\. ?(?<month>\d\d?)\. ?(?<year>\d{4})/,
  /^(?<first>\d\d?)([/-])(?<second>\d\d?)\2(?<year>\d{4})/,
  /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?[ /-]+(?<month>[a-z]{3,})\.?,?[ /-]+(?<year>\d{4})/,
  /^(?<month>[a-z]{3,})\.? +(?<day>\d\d?)(?:st|nd|rd|th)?,? +(?<year>\d{4})/,
];
/** As in "May  1 12:30:00 2024", from C and from git. */
const YEAR_LAST = /^([a-z]{3} +\d\d?) (\d\d:\d\d:\d\d(?: [a-z]{3})?) (\d{4})/;
const BASIC_CLOCK = /^t(\d\d)(\d\d)(\d\d)?/;
const CLOCK =
  /^(?:t|:|,? +(?:at )?)(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?)? ?(?:([ap])\.?m\.?)? ?(z|utc?|gmt|[ecmp][ds]t)?(?:([+-])(\d\d)(?::?([0-5]\d))?)?(?: ?(\([^()]*\)|\[[^[\]]*\]))?$/;

/** Returns `undefined` if the text is no time, and otherwise the time or what keeps it from being one. */
export function readTime(text: string, order: string | undefined): Time | "impossible" | "ambiguous" | undefined {
  const lower = text.toLowerCase().replace(/\s/g, " ").replace(WEEKDAY, "").replace(YEAR_LAST, "$1 $3 $2");
  const date = DATES.reduce<RegExpExecArray | null>((found, pattern) => found ?? pattern.exec(lower), null);
  if (date === null) return undefined;
  const rest = lower.slice(date[0].length).replace(BASIC_CLOCK, (_, h, m, s = "00") => `t${h}:${m}:${s}`);
  const clock = CLOCK.exec(rest || "t00");
  if (clock === null) return undefined;
  const [, hours, minutes, seconds = 0, fraction = "", half, zone, sign, offsetHours = 0, offsetMinutes = 0, remark] =
    clock;
  const isLocal = zone === undefined && sign === undefined;
  const named = ZONES[zone ?? ""];
  if (named !== undefined && !/^\d+ [a-z]/.test(lower)) return undefined;
  const isOdd = (minutes ?? half) === undefined && !/^t|^$/.test(rest);
  if (isOdd || (isLocal && remark !== undefined) || (named !== undefined && sign !== undefined)) return undefined;

  const { year, first, second } = date.groups as Record<string, string>;
  if (first !== undefined && order !== "dmy" && order !== "mdy") return "ambiguous";
  const { day = order === "dmy" ? first : second, month = (order === "dmy" ? second : first) as string } =
    date.groups ?? {};
  const monthIndex = /\d/.test(month) ? Number(month) - 1 : MONTHS.findIndex((name) => name.startsWith(month));
  if (monthIndex < 0 && !/\d/.test(month)) return undefined;
  const midnight = new Date(0);
  midnight.setUTCFullYear(Number(year), monthIndex, Number(day));
  const [hour, minute] = [Number(hours), Number(minutes ?? 0)];
  const isOnClock = (half ? hour >= 1 && hour <= 12 : hour <= 23) && minute <= 59 && Number(seconds) <= 60;
  if (midnight.getUTCMonth() !== monthIndex || !isOnClock || Number(offsetHours) > 23) return "impossible";

  const offset = 60 * (named ?? 0) + (sign === "-" ? -1 : 1) * (60 * Number(offsetHours) + Number(offsetMinutes));
  const hourOfDay = half ? (hour % 12) + (half === "p" ? 12 : 0) : hour;
  return {
    // A leap second counts as the one before it.
    seconds: midnight.getTime() / 1000 + 60 * (60 * hourOfDay + minute - offset) + Math.min(Number(seconds), 59),
    nanoseconds: Number(fraction.padEnd(9, "0")),
    isLocal,
  };
}
