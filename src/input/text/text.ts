import { CR, LF, SPACE } from "../../../assembly/scan/ascii.js";
import { Scanner } from "../../engine/scanner.js";
import { readWtf8 } from "../../keys/text.js";
import { InputError } from "../input.js";
import type { Settings } from "../settings.js";

/** One input on its way through a scanner, and the means to speak of a place in it. */
export class Text {
  readonly name: string;
  readonly settings: Settings;
  readonly isLines: boolean;
  readonly scanner: Scanner;
  /** As named or guessed. Absent while there has been only ASCII to guess from. */
  encoding: string | undefined = undefined;
  /** Whether the input started with a byte-order mark. */
  hasBom: boolean = false;
  /** Whether it has since had one within a line, which stays in the text. */
  hasMidLineBom: boolean = false;

  constructor(name: string, settings: Settings, isLines: boolean) {
    this.name = name;
    this.settings = settings;
    this.isLines = isLines;
    this.scanner = new Scanner(!isLines);
  }

  slice(start: number, end: number): string {
    return readWtf8(this.scanner.bytes, start, end);
  }

  /** The address of the first byte from `at` that is neither space nor a control character, or else the end. */
  firstVisible(at: number): number {
    const { bytes, end } = this.scanner;
    let address = at;
    while (address < end && (bytes[address] as number) <= SPACE) address++;
    return address;
  }

  /** Where an editor would say that a record of the last scan starts: after any line ends that come with a JSON value. */
  startOfRecord(position: number): number {
    const { starts, ends } = this.scanner;
    const visible = this.firstVisible(starts[position] as number);
    return visible < (ends[position] as number) ? visible : (starts[position] as number);
  }

  /** Drops whole lines from the front of the window, up to `most`, and returns how many. */
  dropLines(most: number): number {
    const { scanner } = this;
    const { bytes, end, isLast } = scanner;
    let dropped = 0;
    for (let at = scanner.start; dropped < most && at < end; at++) {
      // An LF may yet follow a CR.
      const isLoneCr = bytes[at] === CR && !this.isLines && at + 1 < end && bytes[at + 1] !== LF;
      if (bytes[at] !== LF && !isLoneCr && !(isLast && at + 1 === end)) continue;
      scanner.start = at + 1;
      dropped++;
    }
    return dropped;
  }

  /** "orders.csv, line 3". */
  place(address: number): string {
    return `${this.name}, line ${this.scanner.lineAt(address)}`;
  }

  error(address: number, problem: string): InputError {
    return new InputError(`${this.place(address)}: ${problem}`);
  }

  note(address: number, note: string): void {
    this.settings.onNote?.(`${this.place(address)}: ${note}`);
  }
}
