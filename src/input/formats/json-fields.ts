import { type Layout, layoutOf } from "../../keys/shapes.js";
import { InputError } from "../input.js";
import { type Bucket, bucketOf, positionOf, type Settings, type ValueColumn } from "../settings.js";
import type { Text } from "../text/text.js";
import { list, listAdvice, quote, suggestion } from "../wording.js";
import { inOrderOf, type KeyColumn, nameBuckets } from "./csv-columns.js";
import { fieldOf, pathsIn } from "./json-values.js";

/** A longer record is searched only so far for a field's name. */
const SEARCHED_BYTES = 64 * 1024;

interface Example {
  readonly place: string;
  readonly record: unknown;
}

/**
 * A field is a name if that stands in the text no later than the record which first has the bucket's column. Returns
 * `null` while more text could change the answer.
 */
function bucketIn(text: Text, field: string): Bucket | undefined | null {
  const bucket = bucketOf(field);
  if (bucket === undefined) return undefined;
  const { start, end, isLast, length } = text.scanner;
  const head = text.slice(start, end);
  const indexOf = (path: string): number =>
    head.indexOf(JSON.stringify(path.split(".")[0]).slice(0, -1) + (path.includes(".") ? "" : '"'));
  const [named, column] = [indexOf(field), positionOf(bucket.column) === undefined ? indexOf(bucket.column) : 0];
  // Within a record that is indented, the next line would start with more space.
  const recordLength = column < 0 ? -1 : head.slice(column, column + SEARCHED_BYTES).search(/[}\]],?\r?\n(?! {3})/);
  const limit = column < 0 ? Infinity : column + (recordLength < 0 ? SEARCHED_BYTES : recordLength);
  if (named >= 0 && named < limit) return undefined;
  return isLast || head.length > limit || length > 256 * SEARCHED_BYTES ? bucket : null;
}

/** The fields of a JSON key and those beside it, and which of them the records of all inputs have had. */
export class JsonFields {
  /** Has no names if the key is the whole record. */
  layout: Layout;
  /** In the order of the key's bytes. A bucket's field is left empty, to be filled in later. */
  key: readonly KeyColumn[] = [];
  /** The paths beside the key, and then those of its buckets. */
  values: readonly ValueColumn[] = [];
  readonly seen: Set<string> = new Set();
  /** The first record that lacked a field of the key, and the first of all. */
  example: Example | undefined = undefined;
  first: Example | undefined = undefined;
  readonly #settings: Settings;
  readonly #model: JsonFields | undefined;
  /** For each field of `by`, once that is settled. */
  buckets: readonly (Bucket | undefined)[] | undefined = undefined;

  /** With a `model`, it takes the same fields for buckets. */
  constructor(settings: Settings, model?: JsonFields) {
    this.layout = layoutOf([]);
    this.#settings = settings;
    this.#model = model;
  }

  /** Settles whether a field such as `day:date` is a bucket or a name. Returns false until the text has shown that. */
  resolve(text: Text): boolean {
    if (this.buckets !== undefined) return true;
    const { fields, values = [] } = this.#settings;
    const buckets = this.#model?.buckets ?? fields.map((field) => bucketIn(text, `${field}`));
    if (buckets.includes(null as never)) return false;
    this.buckets = buckets as (Bucket | undefined)[];
    const key = nameBuckets(fields.map((field, index) => ({ name: `${field}`, index, bucket: this.buckets?.[index] })));
    this.layout = layoutOf(key.map(({ name }) => name));
    this.key = inOrderOf(this.layout, key);
    this.values = [...values, ...this.key.flatMap(({ bucket }) => bucket?.column ?? [])];
    return true;
  }

  /** A path beside the key that no record has had so far. */
  get unseenValue(): string | undefined {
    return this.values.find((path) => typeof path === "string" && !this.seen.has(path)) as string | undefined;
  }

  /** Returns `undefined` if the record lacks a field. */
  keyOf(record: unknown): unknown {
    if (this.key.length === 0) return record;
    const values = this.key.map(({ name, bucket }) => {
      const value = bucket ? "" : fieldOf(record, name);
      if (value !== undefined) this.seen.add(name);
      return value;
    });
    if (values.includes(undefined)) return undefined;
    return this.#settings.isBare ? values[0] : this.layout.build(values);
  }

  /** A field that no record has is a mistake, and not just sparse data. */
  checkAllSeen(hasMetKey: boolean): void {
    const inKey = hasMetKey || !this.example ? undefined : this.layout.names.find((path) => !this.seen.has(path));
    const [missing, example] = inKey === undefined ? [this.unseenValue, this.first] : [inKey, this.example];
    if (missing === undefined || example === undefined) return;
    const { place, record } = example;
    const paths = pathsIn(record);
    const known = paths.length === 0 ? "" : ` (fields here: ${list(paths)})`;
    const problem = `neither this record nor any other has a field ${quote(missing)}`;
    const hint = listAdvice(missing, (path) => fieldOf(record, path) !== undefined) ?? suggestion(missing, paths);
    throw new InputError(`${place}: ${problem}${hint}${known}`);
  }
}
