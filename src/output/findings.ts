// The forms in which `check` and `diff` print what they have found.

import type { KeyBytes } from "../engine/key-bytes.js";
import { distinctNames } from "../input/formats/csv-columns.js";
import { layoutOfSchema } from "../input/schema.js";
import { decodeKey } from "../keys/decode.js";
import type { Layout } from "../keys/shapes.js";
import type { KeySchema } from "../snapshot/header.js";
import { keyColumns, toJson } from "./cells.js";
import { toSafeCell, toVerbatimCell } from "./csv-cells.js";
import type { Screen, Style } from "./display.js";
import { GAP, inPieces, TextColumns } from "./table.js";

export interface Listing {
  readonly names: readonly string[];
  /** Can be called again. */
  rows(): Iterable<readonly string[]>;
  jsonLines(): Iterable<string>;
  /** By a row's first cell. */
  readonly styles: Readonly<Record<string, Style>>;
}

export interface ListingOptions {
  readonly form: "table" | "csv" | "jsonl";
  readonly bom?: boolean | undefined;
  readonly isVerbatim?: boolean | undefined;
}

/** The names of a listing's columns. Its own keep their names, and a key's column gives way. */
export function namesAround(
  before: readonly string[],
  key: readonly string[],
  after: readonly string[] = [],
): string[] {
  return [...before, ...distinctNames([...before, ...after, ...key]).slice(before.length + after.length), ...after];
}

export function listingOf(listing: Listing, options: ListingOptions, screen: Screen): Iterable<string> {
  const { form } = options;
  return inPieces(
    form === "jsonl" ? listing.jsonLines() : form === "csv" ? csvLines(listing, options) : tableLines(listing, screen),
  );
}

function* csvLines({ names, rows }: Listing, { bom, isVerbatim }: ListingOptions): Generator<string> {
  const toCell = isVerbatim ? toVerbatimCell : toSafeCell;
  yield `${bom ? "\ufeff" : ""}${names.map(toCell)}`;
  for (const cells of rows()) yield cells.map(toCell).join();
}

function* tableLines({ names, rows, styles }: Listing, screen: Screen): Generator<string> {
  const columns = new TextColumns(names, screen);
  // Padding would hide the spaces that may be all of a change.
  const shown = (cells: readonly string[]): string[] =>
    cells.map((cell) => (cell === cell.trim() ? cell : `"${cell}"`));
  let isEmpty = true;
  for (const cells of rows()) {
    columns.measure(shown(cells));
    isEmpty = false;
  }
  if (isEmpty) return;
  columns.narrowTo(screen.columns + GAP.length);
  const lineOf = (cells: readonly string[]): string => columns.layOut(cells).join(GAP).trimEnd();
  yield screen.paint("bold", lineOf(names));
  for (const cells of rows()) {
    const style = styles[cells[0] as string];
    const line = lineOf(shown(cells));
    yield style === undefined ? line : screen.paint(style, line);
  }
}

/** The keys of findings, as cells and as JSON. */
export class FoundKeys {
  readonly names: readonly string[];
  readonly #layout: Layout | undefined;
  readonly #cellsOf: (key: unknown) => string[];

  constructor(schema: KeySchema | undefined, findings: Iterable<{ readonly key: KeyBytes | undefined }>) {
    const widest = (): number => {
      let width = 0;
      for (const { key } of findings) width = Math.max(width, key ? (decodeKey(key, undefined) as string[]).length : 0);
      return width;
    };
    const columns = schema && keyColumns(schema, widest);
    this.names = columns?.names ?? [];
    this.#layout = layoutOfSchema(schema);
    this.#cellsOf = columns?.cellsOf ?? (() => []);
  }

  cellsOf(key: KeyBytes | undefined): string[] {
    return key === undefined ? this.names.map(() => "") : this.#cellsOf(decodeKey(key, this.#layout));
  }

  jsonOf(key: KeyBytes | undefined): string {
    return key === undefined ? "null" : toJson(decodeKey(key, this.#layout));
  }
}
