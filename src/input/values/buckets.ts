// Time buckets, such as `day:date`: a field of the key that is the label of the period in which a column's time lies.

import { NO_VALUE, TIME } from "../../../assembly/rewrite/abi.js";
import { KEYED } from "../../../assembly/scan/abi.js";
import { COLON, UPPER_T, ZERO } from "../../../assembly/scan/ascii.js";
import { Batch } from "../../engine/batch.js";
import { type KeyBytes, memoryOf } from "../../engine/key-bytes.js";
import { readWtf8 } from "../../keys/text.js";
import type { KeyColumn } from "../formats/csv-columns.js";
import { keyIn, pushValue } from "../key-batch.js";
import { KeyFields, RARE } from "../key-fields.js";
import type { Notes } from "../notes.js";
import type { Bucket, Settings, Unit } from "../settings.js";
import { quote } from "../wording.js";
import { BadCell, CellReader } from "./cell-reader.js";
import { type Cells, cellAt, decimalOf, nearestDouble, spelledText } from "./cells.js";
import { DAY_SECONDS } from "./times.js";

/** The years 0 and 10000. */
const [FIRST_SECOND, END_SECOND] = [-62167219200, 253402300800];
const MAX_LABEL_BYTES = 24;
const MAX_CACHED_DAYS = 100_000;

/** A bucket, as one input has it. */
interface PlacedBucket extends Bucket {
  /** Its name in the key, and its position among the key's fields in the order of their bytes. */
  readonly name: string;
  readonly position: number;
}

function dayLabel(day: number, unit: Unit): string {
  // A week is of the year that its Thursday is in, and the first day of 1970 was one.
  const thursday = 7 * Math.floor((day + 3) / 7);
  const date = new Date((unit === "week" ? thursday : day) * DAY_SECONDS * 1000);
  const text = date.toISOString().replace(/T.*/, "");
  if (unit !== "week") return unit === "year" ? text.slice(0, -6) : unit === "month" ? text.slice(0, -3) : text;
  const week = Math.floor((date.getTime() - date.setUTCMonth(0, 1)) / (7000 * DAY_SECONDS)) + 1;
  return `${text.slice(0, -6)}-W${`${week}`.padStart(2, "0")}`;
}

class Labels {
  readonly bucket: PlacedBucket;
  readonly #reader: CellReader;
  readonly #settings: Settings;
  readonly #days: Map<number, KeyBytes> = new Map();
  /** Of T12 or T12:30, if the label has that. */
  readonly #clockBytes: number;
  #lastDay: number = Number.NaN;
  #lastLabel!: KeyBytes;
  #cells!: Cells;

  constructor(bucket: PlacedBucket, notes: Notes, settings: Settings) {
    const { unit, column } = bucket;
    this.bucket = bucket;
    this.#clockBytes = unit === "hour" ? 3 : unit === "minute" ? 6 : 0;
    this.#settings = settings;
    this.#reader = notes.column(`${unit}:${column}`, () => new CellReader(column, "time", settings)) as CellReader;
  }

  read(texts: Batch, isJson: boolean): void {
    this.#cells = this.#reader.read(texts, isJson);
  }

  /** Writes a row's label at `at`, and returns where it ends. */
  write(row: number, to: Batch, at: number): number {
    const { amounts, codes } = this.#cells;
    if (codes[row] === NO_VALUE) return at;
    const instant = (codes[row] as number) <= TIME ? (amounts[row] as number) : this.#unixSeconds(row);
    const local = instant + (this.#reader.zone?.offsetAt(instant) ?? 0);
    const day = Math.floor(local / DAY_SECONDS);
    const label = day === this.#lastDay ? this.#lastLabel : this.#labelOf(day);
    const end = copyBytes(label.view, 0, label.end, to.view, at);
    if (this.#clockBytes === 0) return end;
    const minutes = (((local - day * DAY_SECONDS) | 0) / 60) | 0;
    putDigits(to.bytes, end, UPPER_T, (minutes / 60) | 0);
    putDigits(to.bytes, end + 3, COLON, minutes % 60);
    return end + this.#clockBytes;
  }

  #labelOf(day: number): KeyBytes {
    let label = this.#days.get(day);
    if (label === undefined) {
      const memory = memoryOf(new ArrayBuffer(MAX_LABEL_BYTES));
      label = {
        ...memory,
        start: 0,
        end: new TextEncoder().encodeInto(dayLabel(day, this.bucket.unit), memory.bytes).written,
      };
      if (this.#days.size === MAX_CACHED_DAYS) this.#days.clear();
      this.#days.set(day, label);
    }
    this.#lastDay = day;
    this.#lastLabel = label;
    return label;
  }

  #unixSeconds(row: number): number {
    const { dates, choice } = this.#settings;
    const unit = dates === "unix" ? 1 : 1000;
    const number = nearestDouble(this.#cells.amounts[row] as number, this.#cells.codes[row] as number);
    let whole = Math.floor(number);
    if (!(whole >= unit * FIRST_SECOND && whole < unit * END_SECOND)) {
      const advice = unit === 1 ? `; if it is in milliseconds, give ${choice("dates", "unix-ms")}` : "";
      const text = quote(spelledText(cellAt(this.#cells, row)));
      throw Object.assign(
        new BadCell(`${text} in ${quote(this.bucket.column)} is outside the years 0 to 9999${advice}`),
        { row },
      );
    }
    if (whole === number && this.#cells.codes[row] !== 0) {
      // A double may have rounded it up to the next second.
      const { digits, scale } = decimalOf(cellAt(this.#cells, row));
      if (digits < BigInt(whole) * 10n ** BigInt(scale)) whole--;
    }
    return Math.floor(whole / unit);
  }
}

/** Returns where they end. It copies whole words. */
function copyBytes(source: DataView, start: number, end: number, target: DataView, at: number): number {
  for (let done = 0; done < end - start; done += 4)
    target.setInt32(at + done, source.getInt32(start + done, true), true);
  return at + end - start;
}

function putDigits(bytes: Uint8Array, at: number, before: number, number: number): void {
  bytes[at] = before;
  bytes[at + 1] = ZERO + ((number / 10) | 0);
  bytes[at + 2] = ZERO + (number % 10);
}

/** Puts labels in the place of whatever text a scan has left in the buckets' fields. */
export class TimeBuckets {
  readonly length: number;
  readonly #labels: readonly Labels[];
  readonly #fields: KeyFields = new KeyFields();
  readonly #keys: Batch = new Batch();

  /** `columns` are the key's, in the order of its bytes. Returns `undefined` if none is a bucket. */
  static for(columns: readonly KeyColumn[], notes: Notes, settings: Settings): TimeBuckets | undefined {
    const buckets = columns.flatMap(({ name, bucket }, position) => (bucket ? [{ ...bucket, name, position }] : []));
    return buckets.length === 0 ? undefined : new TimeBuckets(buckets, notes, settings);
  }

  private constructor(buckets: readonly PlacedBucket[], notes: Notes, settings: Settings) {
    this.length = buckets.length;
    this.#labels = buckets.map((bucket) => new Labels(bucket, notes, settings));
  }

  /** `columns` has the texts of each bucket. It throws a BadCell. */
  apply(scanned: Batch, kinds: Uint8Array, columns: readonly Batch[], isJson: boolean): Batch {
    const [keys, fields, all, { view, count }] = [this.#keys, this.#fields, this.#labels, scanned];
    for (const [i, labels] of all.entries()) labels.read(columns[i] as Batch, isJson);
    keys.clear();
    const room = scanned.startOf(count) + MAX_LABEL_BYTES * all.length * count;
    keys.reserve(room);
    for (let row = 0; row < count; row++) {
      let start = scanned.startOf(row) | 0;
      let at = keys.end | 0;
      if (kinds[row] !== KEYED) {
        keys.commit(at);
      } else if (fields.split(scanned, row) === RARE) {
        this.#addRare(keyIn(scanned, row) as Record<string, unknown>, row);
        keys.reserve(room);
      } else {
        for (let i = 0; i < all.length; i++) {
          const labels = all[i] as Labels;
          const { position } = labels.bucket;
          at = labels.write(row, keys, copyBytes(view, start, fields.starts[position] as number, keys.view, at));
          start = fields.ends[position] as number;
        }
        keys.commit(copyBytes(view, start, (scanned.ends[row] as number) | 0, keys.view, at));
      }
    }
    return keys;
  }

  #addRare(key: Record<string, unknown>, row: number): void {
    const keys = this.#keys;
    for (const labels of this.#labels)
      key[labels.bucket.name] = readWtf8(keys.bytes, keys.end, labels.write(row, keys, keys.end));
    pushValue(keys, key);
  }
}
