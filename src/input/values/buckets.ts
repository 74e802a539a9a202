// Time buckets, such as `day:date`: a field of the key that is the label of the period in which a column's time lies.

import { BATCH_KEYS } from "../../../assembly/abi.js";
import { DAY, HOUR, MINUTE, MONTH, NO_VALUE, TIME, WEEK, YEAR } from "../../../assembly/rewrite/abi.js";
import { Batch } from "../../engine/batch.js";
import { gatherResults, type Rewriter, sharedRewriter } from "../../engine/rewriter.js";
import type { KeyColumn } from "../formats/csv-columns.js";
import { keyIn, pushValue } from "../key-batch.js";
import type { Notes } from "../notes.js";
import type { Bucket, Settings, Unit } from "../settings.js";
import { quote } from "../wording.js";
import { BadCell, CellReader } from "./cell-reader.js";
import { type Cells, cellAt, decimalOf, nearestDouble, spelledText } from "./cells.js";
import { DAY_SECONDS } from "./times.js";

/** The years 0 and 10000. */
const [FIRST_SECOND, END_SECOND] = [-62167219200, 253402300800];
/** Each unit's number in the module, and how much its label leaves out of the end of an ISO time. */
const UNITS: Record<Unit, readonly [period: number, cut: number]> = {
  year: [YEAR, 20],
  month: [MONTH, 17],
  week: [WEEK, 20],
  day: [DAY, 14],
  hour: [HOUR, 11],
  minute: [MINUTE, 8],
};

/** `seconds` are NaN for no value. */
function labelOf(seconds: number, unit: Unit): string {
  if (Number.isNaN(seconds)) return "";
  // A week is of the year that its Thursday is in, and the first day of 1970 was one.
  const thursday = 7 * DAY_SECONDS * Math.floor((seconds / DAY_SECONDS + 3) / 7);
  const date = new Date(1000 * (unit === "week" ? thursday : seconds));
  const label = date.toISOString().slice(0, -UNITS[unit][1]);
  if (unit !== "week") return label;
  const week = Math.floor((date.getTime() - date.setUTCMonth(0, 1)) / (7000 * DAY_SECONDS)) + 1;
  return `${label}-W${`${week}`.padStart(2, "0")}`;
}

/** Puts labels in the place of whatever text a scan has left in one field. */
export class TimeBucket {
  readonly #bucket: Bucket;
  /** Its name in the key, and its position among the key's fields in the order of their bytes. */
  readonly #name: string;
  readonly #field: number;
  readonly #reader: CellReader;
  readonly #settings: Settings;
  readonly #rewriter: Rewriter | undefined = sharedRewriter();
  /** Each row's local time. */
  readonly #seconds: Float64Array = new Float64Array(BATCH_KEYS);
  readonly #secondsAsBytes: Uint8Array = new Uint8Array(this.#seconds.buffer);
  readonly #keys: Batch = new Batch();

  /** Those among a key's `columns`, which are in the order of its bytes. */
  static among(columns: readonly KeyColumn[], notes: Notes, settings: Settings): TimeBucket[] {
    return columns.flatMap(({ name, bucket }, field) =>
      bucket ? new TimeBucket(bucket, name, field, notes, settings) : [],
    );
  }

  private constructor(bucket: Bucket, name: string, field: number, notes: Notes, settings: Settings) {
    const { unit, column } = bucket;
    this.#bucket = bucket;
    this.#name = name;
    this.#field = field;
    this.#settings = settings;
    this.#reader = notes.column(`${unit}:${column}`, () => new CellReader(column, "time", settings)) as CellReader;
  }

  /** `texts` are its column's. It throws a BadCell. */
  apply(scanned: Batch, texts: Batch, isJson: boolean): Batch {
    const [keys, seconds, { unit }, { zone }] = [this.#keys, this.#seconds, this.#bucket, this.#reader];
    const cells = this.#reader.read(texts, isJson);
    for (let row = 0; row < scanned.count; row++) {
      const code = cells.codes[row] as number;
      const instant =
        code <= TIME ? (cells.amounts[row] as number) : code === NO_VALUE ? Number.NaN : this.#unixSeconds(cells, row);
      seconds[row] = zone === undefined || code === NO_VALUE ? instant : instant + zone.offsetAt(instant);
    }
    const { isBare } = this.#settings;
    this.#rewriter?.label(scanned, this.#secondsAsBytes, isBare ? -1 : this.#field, UNITS[unit][0]);
    return gatherResults(keys, this.#rewriter, scanned.count, (row) => {
      const [key, label] = [keyIn(scanned, row), labelOf(seconds[row] as number, unit)];
      // A record that lacks its key has empty text in its place.
      if (typeof key !== "string") Reflect.set(key as object, Array.isArray(key) ? this.#field : this.#name, label);
      pushValue(keys, isBare ? label : key);
    });
  }

  #unixSeconds(cells: Cells, row: number): number {
    const { dates, choice } = this.#settings;
    const unit = dates === "unix" ? 1 : 1000;
    const number = nearestDouble(cells.amounts[row] as number, cells.codes[row] as number);
    let whole = Math.floor(number);
    if (!(whole >= unit * FIRST_SECOND && whole < unit * END_SECOND)) {
      const advice = unit === 1 ? `; if it is in milliseconds, give ${choice("dates", "unix-ms")}` : "";
      const cell = `${quote(spelledText(cellAt(cells, row)))} in ${quote(this.#bucket.column)}`;
      throw Object.assign(new BadCell(`${cell} is outside the years 0 to 9999${advice}`), { row });
    }
    if (whole === number && cells.codes[row] !== 0) {
      // A double may have rounded it up to the next second.
      const { digits, scale } = decimalOf(cellAt(cells, row));
      if (digits < BigInt(whole) * 10n ** BigInt(scale)) whole--;
    }
    return Math.floor(whole / unit);
  }
}
