import { checkOptions } from "../keys/options.js";

/** Reads a bulk call's second argument: a `by`, or an object of the `known` options. */
export function optionsFrom(caller: string, argument: unknown, known: readonly string[]): Record<string, unknown> {
  if (argument === undefined) return {};
  if (typeof argument !== "object" || argument === null || Array.isArray(argument)) return { by: argument };
  checkOptions(caller, argument, known);
  return argument as Record<string, unknown>;
}
