// The columns that a query measures, such as the one that it sums. They are read after any filter, so that a record
// which is left out can hold anything.

import type { Batch } from "../../engine/batch.js";
import type { Chunk } from "../chunk.js";
import { CsvReader } from "../formats/csv.js";
import type { Reader } from "../formats/reader.js";
import type { Measure, Settings } from "../settings.js";
import { quote } from "../wording.js";
import { BadCell, CellReader } from "./cell-reader.js";
import type { Cells } from "./cells.js";
import { KeyCells } from "./key-cells.js";

/** Each column is scanned once. One that has to hold numbers for one measure is read as such for all. */
export function withMeasures(settings: Settings, given: readonly Measure[]): Settings {
  if (given.length > 0 && settings.format === "lines" && settings.match === undefined) {
    throw new TypeError(
      `lines have no column ${quote(`${given[0]?.column}`)}; ${settings.spell("match")} can give them some`,
    );
  }
  const isSummed = (column: string): boolean =>
    given.some((other) => other.column === column && other.type === "number");
  const types = given.map(({ column, type }) => (type === "ordered" && isSummed(column) ? "number" : type));
  const ids = given.map(({ column }, i) => `${types[i]}:${column}`);
  const values = [...new Set(given.map(({ column }) => column))];
  const measures = given.map(({ column }, i) => {
    const [type, id] = [types[i] as Measure["type"], ids[i] as string];
    return { column, type, id, source: values.indexOf(column), twin: ids.indexOf(id) };
  });
  return given.length === 0 ? settings : { ...settings, measures, values };
}

/** The same rows with `Cells` for each measure. Of several cells that cannot be read, the first is the error. */
export function readMeasures(chunk: Chunk, reader: Reader): Chunk {
  const { notes, text } = reader;
  const { settings } = text;
  const { measures } = settings;
  if (measures === undefined) return chunk;
  const columns: Cells[] = [];
  let failure: BadCell | undefined;
  for (const { column, type, id, source, twin } of measures) {
    const cells = notes.column(id, () =>
      type === "key" ? new KeyCells(column, settings) : new CellReader(column, type, settings),
    );
    try {
      columns.push(columns[twin] ?? cells.read(chunk.values[source] as Batch, reader.family === "JSON"));
    } catch (error) {
      if (!(error instanceof BadCell)) throw error;
      if (error.row < (failure?.row ?? Infinity)) failure = error;
    }
    if (cells.lossy) reader.noteLossyNumber(chunk.positions[cells.lossy[0]] as number, cells.lossy[1], "values");
    if (cells.doubtfulRow !== undefined) noteDoubt(reader, chunk.positions[cells.doubtfulRow] as number, column);
  }
  const address = failure && text.startOfRecord(chunk.positions[failure.row] as number);
  notes.flush(address);
  if (failure !== undefined) throw text.error(address as number, failure.message);
  const numbers: Float64Array[] = [];
  for (const { amounts, codes } of columns) numbers.push(amounts, codes);
  return chunk.with({ values: columns.map(({ texts }) => texts), numbers });
}

/** Where a semicolon parts the cells, a point often groups digits. */
function noteDoubt(reader: Reader, position: number, column: string): void {
  if (!(reader instanceof CsvReader && reader.delimiter === ";")) return;
  const { text, notes } = reader;
  const problem = `the point in column ${quote(column)} is read as a decimal point`;
  const advice = `if it groups digits, give ${text.settings.choice("decimal", ",")}`;
  notes.addOnce("decimalPoint", text.startOfRecord(position), `${reader.placeOf(position)}: ${problem}; ${advice}`);
}
