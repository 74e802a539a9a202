import { describeValue } from "../keys/describe.js";
import { checkOptions } from "../keys/options.js";
import type { By, Selection } from "../keys/selection.js";
import type { RecordClass } from "../portable/classes.js";

/** The options of `RedisCounter`. */
export interface RedisCounterOptions {
  /** How many Redis keys share the data, from 1 to 16384. It is fixed when the name is first used; 128 by default. */
  shards?: number | undefined;
  /** How long the `id` of a call is remembered; a day by default. */
  idSeconds?: number | undefined;
  /** The frozen dataclasses among the keys, which are needed to read them back. */
  classes?: readonly RecordClass[] | undefined;
}

/** The options of `RedisSet`. */
export interface RedisSetOptions<Item> extends RedisCounterOptions {
  /** The key of an item: a field or a dotted path, a list of them, or a function's result. Only keys are stored. */
  by?: By<Item> | undefined;
}

/** The options of a call that writes. */
export interface RedisWriteOptions {
  /** A call that is repeated with the same `id` is applied once, and gives the same answer. */
  id?: string | undefined;
}

export const COMMON_OPTIONS: readonly string[] = ["shards", "idSeconds", "classes"];
const MAX_ID_LENGTH = 1024;

/** Passes an absent option. */
export function checkWhole(what: string, value: unknown, most: number): void {
  if (value === undefined || (Number.isInteger(value) && (value as number) >= 1 && (value as number) <= most)) return;
  const problem = `${what} must be a whole number from 1 to ${most}, not ${describeValue(value)}`;
  throw typeof value === "number" ? new RangeError(problem) : new TypeError(problem);
}

export function idFrom(caller: string, options: RedisWriteOptions | undefined): string {
  checkOptions(caller, options, ["id"]);
  const { id = crypto.randomUUID() } = options ?? {};
  if (typeof id === "string" && id !== "" && id.length <= MAX_ID_LENGTH) return id;
  throw new TypeError(
    `${caller}: \`id\` must be a string of 1 to ${MAX_ID_LENGTH} characters, not ${describeValue(id)}`,
  );
}

/** The setting `by`. */
export function savedBy(selection: Selection | undefined): string {
  if (selection === undefined) return "none";
  const names = selection.field ?? selection.layout?.sorted;
  return names === undefined ? "function" : JSON.stringify(names);
}
