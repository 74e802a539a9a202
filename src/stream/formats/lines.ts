import { CR, LF } from "../../../assembly/scan/ascii.js";
import { type Family, Reader } from "./reader.js";

export class LineReader extends Reader {
  readonly family: Family = "lines";
  #hasSeenLine: boolean = false;

  /** A file from an old Mac looks like many lines to its owner. */
  protected override scanned(): void {
    if (this.#hasSeenLine || this.count === 0) return;
    this.#hasSeenLine = true;
    const { bytes, starts, ends } = this.scanner;
    const line = bytes.subarray(starts[0], ends[0]);
    if (line.at(-1) === LF || !line.subarray(0, -1).includes(CR)) return;
    this.text.note(starts[0] as number, "only LF and CRLF end a line, so all of this is read as one line");
  }

  protected override explain(status: number): never {
    throw new Error(`the line scanner accepts any bytes, yet stopped with status ${status}`);
  }
}
