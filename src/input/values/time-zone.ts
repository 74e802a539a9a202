import { DAY_SECONDS } from "./times.js";

const MAX_CACHED_DAYS = 100_000;

/** A day's offsets, and the second at which the first gives way to the other. */
type Day = readonly [before: number, change: number, after: number];

/** An IANA zone. Intl takes microseconds for each answer, so they are kept by the day. All times are in seconds. */
export class TimeZone {
  readonly #format: Intl.DateTimeFormat;
  readonly #days: Map<number, Day> = new Map();

  /** Returns `undefined` for UTC, which needs no work. Throws a RangeError for a name that the runtime lacks. */
  static named(name: string = "UTC"): TimeZone | undefined {
    return name === "UTC" ? undefined : new TimeZone(name);
  }

  private constructor(timeZone: string) {
    this.#format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  }

  offsetAt(instant: number): number {
    const number = Math.floor(instant / DAY_SECONDS);
    const day = this.#days.get(number) ?? this.#survey(number);
    return instant < day[1] ? day[0] : day[2];
  }

  /** When the clocks show `local`: the first time if they do twice, and by the earlier offset if they skip it. */
  instantOf(local: number): number {
    const [before, after] = [this.offsetAt(local - DAY_SECONDS), this.offsetAt(local + DAY_SECONDS)];
    const isLater =
      before !== after && this.offsetAt(local - before) !== before && this.offsetAt(local - after) === after;
    return local - (isLater ? after : before);
  }

  #survey(number: number): Day {
    let [early, late] = [number * DAY_SECONDS, (number + 1) * DAY_SECONDS];
    const [before, after] = [this.#ask(early), this.#ask(late)];
    while (before !== after && late - early > 1) {
      const middle = Math.floor((early + late) / 2);
      if (this.#ask(middle) === before) early = middle;
      else late = middle;
    }
    if (this.#days.size === MAX_CACHED_DAYS) this.#days.clear();
    const day = [before, late, after] as const;
    this.#days.set(number, day);
    return day;
  }

  #ask(instant: number): number {
    const offset = /GMT([+\-\u2212])(\d+):(\d+)(?::(\d+))?/.exec(this.#format.format(1000 * instant));
    const [, sign = "+", hours = 0, minutes = 0, seconds = 0] = offset ?? [];
    return (sign === "+" ? 1 : -1) * (3600 * Number(hours) + 60 * Number(minutes) + Number(seconds));
  }
}
