import { typedArrayKind } from "../keys/binary.js";
import { kindOf, PLAIN } from "../keys/classify.js";
import { describeValue } from "../keys/describe.js";
import { type ArrowVector, isArrowVector, readArrow } from "./arrow.js";
import { Rows } from "./rows.js";

/** Parallel arrays seen as rows. Iterating builds each row; bulk calls read the arrays directly. */
export interface Columns<Row> extends Iterable<Row> {
  /** The number of rows. */
  readonly length: number;
}

type Column<Value = unknown> = ArrayLike<Value> | ArrowVector<Value>;
type ValueIn<Values> =
  Values extends ArrowVector<infer Value> ? Value : Values extends ArrayLike<infer Value> ? Value : never;
type RowOf<Arrays> = { -readonly [Name in keyof Arrays]: ValueIn<Arrays[Name]> };

/**
 * Sees arrays, typed arrays or Arrow vectors of one length as rows: `{ a, b }` gives objects, and `[a, b]` gives
 * arrays. No array is copied.
 *
 * @throws {RangeError} if the lengths differ.
 * @example
 * countBy(columns({ origin, destination }));
 */
export function columns<const Arrays extends readonly Column[] | { readonly [Name in keyof Arrays]: Column }>(
  arrays: Arrays,
): Columns<RowOf<Arrays>> {
  const named = !Array.isArray(arrays);
  if (named && kindOf(arrays) !== PLAIN) {
    const advice = "getChild" in Object(arrays) ? '; take its columns, as in { id: table.getChild("id") }' : "";
    throw new TypeError(`columns needs an object or an array of arrays, not ${describeValue(arrays)}${advice}`);
  }
  const entries = Object.entries<Column>(named ? (arrays as Record<string, unknown[]>) : [...(arrays as unknown[][])]);
  for (const [name, values] of entries) {
    if (!Array.isArray(values) && typedArrayKind(values) === undefined && !isArrowVector(values)) {
      throw new TypeError(
        `columns: ${JSON.stringify(name)} must be an array or a typed array, not ${describeValue(values)}; an Arrow vector would do too`,
      );
    }
  }
  return new Rows(
    new Map(entries.map(([name, values]) => [name, isArrowVector(values) ? readArrow(name, values) : values])),
    named,
  );
}
