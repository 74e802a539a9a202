import { expectItems } from "../../store/bulk-load.js";
import type { Store } from "../../store/store.js";
import type { Reader } from "../../stream/formats/reader.js";
import { type Run, totalSize } from "../run.js";
import type { Allowance } from "./workspace.js";

/** The first batches show how long a record is. */
const SAMPLE_RECORDS = 20_000;
/** A forecast may grow the index by over 100 MB at a leap, so a tight budget has none. */
const ROOMY_BYTES = 2 ** 30;

/** Returns what takes each batch, and in time tells the table how many records to expect, so that it grows less often. */
export function forecaster({ inputs }: Run, store: Store, allowance: Allowance): (reader: Reader) => void {
  let records = 0;
  let bytes = 0;
  return ({ scanner, count }) => {
    if (records >= SAMPLE_RECORDS) return;
    records += count;
    bytes += (scanner.ends[count - 1] as number) - (scanner.starts[0] as number);
    const total = records < SAMPLE_RECORDS ? undefined : totalSize(inputs);
    if (total !== undefined && allowance(ROOMY_BYTES)) expectItems(store, (total * records) / bytes - records);
  };
}
