import { checkOptions } from "../keys/options.js";
import { checkNoMore } from "../keys/selection.js";

/** Reads what follows a bulk call's items: a `by`, or an object of the `known` options. */
export function optionsFrom(
  caller: string,
  [argument, ...more]: readonly unknown[],
  known: readonly string[],
): Record<string, unknown> {
  checkNoMore(caller, more);
  if (argument === undefined) return {};
  if (typeof argument !== "object" || argument === null || Array.isArray(argument)) return { by: argument };
  checkOptions(caller, argument, known);
  return argument as Record<string, unknown>;
}
