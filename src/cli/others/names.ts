// Matching one file's field names with another's. As in headers, case and spaces matter least.

import { looseName } from "../../input/formats/csv-columns.js";
import { positionOf } from "../../input/settings.js";
import type { KeySchema } from "../../snapshot/header.js";

type Names = readonly string[];

/** `own` in the order of `wanted`, if the two are the same names. */
export function sameNames(own: Names, wanted: Names): Names | undefined {
  if (own.length !== wanted.length) return undefined;
  for (const simplify of [String, looseName]) {
    const bySimple = new Map(own.map((name) => [simplify(name), name]));
    const ordered = wanted.map((name) => bySimple.get(simplify(name)));
    if (!ordered.includes(undefined) && new Set(ordered).size === own.length) return ordered as string[];
  }
  return undefined;
}

/** Those of `own` that the user means by `chosen`, if each is there. With `areColumns`, a number is a position. */
export function chooseNames(own: Names, chosen: Names, areColumns: boolean = false): Names | undefined {
  const found = chosen.map((name) => {
    if (own.includes(name)) return name;
    const alike = own.filter((candidate) => looseName(candidate) === looseName(name));
    return alike.length === 1 ? alike[0] : areColumns ? own[positionOf(name) ?? -1] : undefined;
  });
  return found.includes(undefined) ? undefined : (found as string[]);
}

/** Whether a key's fields have names, and not just numbers. */
export function hasNames({ fields, noHeader }: KeySchema): boolean {
  return fields.length > 0 && !noHeader;
}
