import { kindOf, PLAIN } from "../keys/classify.js";
import { checkOptions } from "../keys/options.js";
import { checkNoMore } from "../keys/selection.js";

/** Reads what follows a bulk call's items: a `by`, or an object of the `known` options. */
export function optionsFrom(
  caller: string,
  [argument, ...more]: readonly unknown[],
  known: readonly string[],
): Record<string, unknown> {
  if (kindOf(more[0]) === PLAIN) throw new TypeError(`${caller} takes two arguments; give options as { by, ... }`);
  checkNoMore(caller, more);
  if (argument === undefined) return {};
  if (typeof argument !== "object" || argument === null || Array.isArray(argument)) return { by: argument };
  checkOptions(caller, argument, known);
  return argument as Record<string, unknown>;
}
