// What `aggregate` is asked to give for each group, and the types of the results.

import { describeValue } from "../keys/describe.js";
import type { NameIn, ValueAt } from "../keys/paths.js";

const FUNCTIONS = ["sum", "mean", "min", "max", "distinct"] as const;
export type FunctionName = (typeof FUNCTIONS)[number];

/** A field name, a dotted path, or a function of the item. */
export type ValueSource<Item> = (unknown extends Item ? string | number : NameIn<Item>) | ((item: Item) => unknown);

/** "count", or one function with what it takes, such as `{ sum: "distance" }`. */
export type Output<Source> = "count" | { [Name in FunctionName]: Record<Name, Source> }[FunctionName];

type ValueOf<Item, Source> = NonNullable<Source extends (item: never) => infer Value ? Value : ValueAt<Item, Source>>;
type SumOf<Value> = unknown extends Value ? number | bigint : Value extends bigint ? bigint : number;

/** One group's results. */
export type Results<Item, Outputs> = {
  -readonly [Name in keyof Outputs]: Outputs[Name] extends { sum: infer Source }
    ? SumOf<ValueOf<Item, Source>> | null
    : Outputs[Name] extends { min: infer Source } | { max: infer Source }
      ? ValueOf<Item, Source> | null
      : Outputs[Name] extends { mean: unknown }
        ? number | null
        : number;
};

export interface Call<Name extends string = FunctionName> {
  readonly name: Name;
  readonly source: string | ((item: unknown) => unknown);
}

/** Reads an object such as `{ max: "delay" }`. Returns `undefined` for anything else. */
export function callOf<Name extends string>(given: unknown, names: readonly Name[]): Call<Name> | undefined {
  const [[name, source] = [], ...more] = typeof given === "object" && given !== null ? Object.entries(given) : [];
  if (!names.includes(name as Name) || more.length > 0) return undefined;
  if (typeof source === "function") return { name: name as Name, source };
  return typeof source === "string" || (Number.isInteger(source) && source >= 0)
    ? { name: name as Name, source: `${source}` }
    : undefined;
}

/** Each output's name, with its call unless it is the count. */
export function checkOutputs(caller: string, outputs: unknown): [name: string, call: Call | undefined][] {
  if (typeof outputs !== "object" || outputs === null || Array.isArray(outputs)) {
    throw new TypeError(
      `${caller} needs an object of outputs, such as { total: { sum: "price" } }, not ${describeValue(outputs)}`,
    );
  }
  return Object.entries(outputs).map(([name, output]) => {
    const call = callOf(output, FUNCTIONS);
    if (call !== undefined || output === "count") return [name, call];
    const wanted = `"count", or one of ${FUNCTIONS.join(", ")} with a field, as in { sum: "price" }`;
    throw new TypeError(
      `${caller}: the output ${JSON.stringify(name)} must be ${wanted}, not ${describeValue(output)}`,
    );
  });
}
