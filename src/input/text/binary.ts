// Telling files that are not text from those that are.

import { CR, LF, SPACE, TAB } from "../../../assembly/scan/ascii.js";
import { Unreadable } from "../input.js";
import { couldStartWith, startsWith } from "./head.js";

const SAVE_AS_CSV = "save it as CSV";
const DECOMPRESS = "decompress it first";

const SIGNATURES: readonly (readonly [mark: string, what: string])[] = [
  ["PK\x03\x04", `a spreadsheet or another zip archive; ${SAVE_AS_CSV}, or unpack it`],
  ["\xd0\xcf\x11\xe0", `a binary spreadsheet or another Office file; ${SAVE_AS_CSV}`],
  ["PAR1\x15", `a binary Parquet file; ${SAVE_AS_CSV}`],
  ["ARROW1\0", `a binary Arrow file; ${SAVE_AS_CSV}`],
  ["SQLite format 3\0", "a binary SQLite database; export a table as CSV"],
  ["%PDF-", "a binary PDF file"],
  ["\x89KWS", "a keywise snapshot, which has keys but no records"],
  ["\x89PNG", "a binary image"],
  ["\xff\xd8\xff", "a binary image"],
  ["\x7fELF", "a binary program"],
  ["\x1f\x8b\x08", `gzip within gzip; ${DECOMPRESS}`],
  ["\x28\xb5\x2f\xfd", `binary zstd data; ${DECOMPRESS}`],
  ["\xfd7zXZ", `binary xz data; ${DECOMPRESS}`],
  ["BZh91AY", `binary bzip2 data; ${DECOMPRESS}`],
  ["\xff\xfe\0\0", "UTF-32; save it as UTF-8"],
  ["\0\0\xfe\xff", "UTF-32; save it as UTF-8"],
];

const SAMPLE_BYTES = 1024;
/** Random bytes have 10% control characters, and text a stray one at most. */
const CONTROLS_IN_BINARY = SAMPLE_BYTES / 16;
const ESCAPE = 0x1b;

/** Whether more bytes are needed to tell. */
export function mayBecomeSignature(head: Uint8Array): boolean {
  return SIGNATURES.some(([mark]) => head.length < mark.length && couldStartWith(head, mark));
}

export function refuseSignature(head: Uint8Array): void {
  const known = SIGNATURES.find(([mark]) => startsWith(head, mark));
  if (known !== undefined) throw new Unreadable(`this is ${known[1]}`);
}

/** Watches the start of the text go by, for binary files that have no known signature. */
export class BinaryWatch {
  #tolerated: number;
  #seen: number = 0;
  #controls: number = 0;
  #hasZero: boolean = false;

  /** A line or a cell may hold any bytes, but in a header one zero byte tells. */
  constructor(isLines: boolean) {
    this.#tolerated = isLines ? CONTROLS_IN_BINARY : 0;
  }

  /** Takes the next bytes, and says whether the file has proved binary. */
  isBinaryAfter(bytes: Uint8Array): boolean {
    if (this.#seen >= SAMPLE_BYTES) return false;
    for (const byte of bytes.subarray(0, SAMPLE_BYTES - this.#seen)) {
      if (byte < TAB || (byte > CR && byte < SPACE && byte !== ESCAPE)) this.#controls++;
      if (byte === 0) this.#hasZero = true;
      if (byte === LF || byte === CR) this.#tolerated = CONTROLS_IN_BINARY;
      if (this.#hasZero && this.#controls > this.#tolerated) return true;
    }
    this.#seen += bytes.length;
    return false;
  }
}
