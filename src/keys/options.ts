import { describeValue } from "./describe.js";

/** Throws a TypeError unless `options` is absent or an object with only `known` names. */
export function checkOptions(caller: string, options: unknown, known: readonly string[]): void {
  if (options === undefined) return;
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new TypeError(`${caller}: options must be an object, not ${describeValue(options)}`);
  }
  for (const name of Object.keys(options)) {
    if (!known.includes(name)) {
      throw new TypeError(`${caller} has no option ${JSON.stringify(name)} (options: ${known.join(", ")})`);
    }
  }
}

export function checkFunction(what: string, value: unknown): void {
  if (typeof value !== "function") throw new TypeError(`${what} must be a function, not ${describeValue(value)}`);
}

/** Passes an absent option. */
export function checkBoolean(what: string, value: unknown): void {
  if (value === undefined || typeof value === "boolean") return;
  throw new TypeError(`${what} must be true or false, not ${describeValue(value)}`);
}
