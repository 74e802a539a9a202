import { amount, grouped } from "../../input/wording.js";
import { escapeControls, IN_COLOUR, type Paint, PLAIN } from "../../output/display.js";
import type { Figures } from "../../query/query.js";
import type { Progress } from "../../query/runtime.js";
import { isTerminal, writeAll } from "../files/system.js";

/** Work that is over sooner shows no progress. */
const QUIET_MILLISECONDS = 500;
const REDRAW_MILLISECONDS = 100;
const BAR_COLUMNS = 24;
const ERASE_LINE = "\r\x1b[K";

export function paintFor(terminal: NodeJS.WriteStream | undefined): Paint {
  return terminal === undefined || process.env.NO_COLOR || process.env.TERM === "dumb" ? PLAIN : IN_COLOUR;
}

function megabytes(bytes: number): string {
  return `${grouped(Math.round(bytes / 1e6))} MB`;
}

/** Standard error: messages always, and progress and a summary if it is a terminal. */
export class Status implements Progress {
  /** No progress and no summary. */
  isQuiet: boolean = false;
  readonly #descriptor: number;
  readonly #terminal: NodeJS.WriteStream | undefined;
  #phase: string = "";
  /** How much the phase has to go through, if that is known. */
  #totalBytes: number | undefined = undefined;
  #bytes: number = 0;
  #nextDraw: number = QUIET_MILLISECONDS;
  #showsProgress: boolean = false;

  constructor(descriptor: number) {
    this.#descriptor = descriptor;
    this.#terminal = isTerminal(descriptor) ? process.stderr : undefined;
  }

  say(message: string): void {
    this.clearProgress();
    this.#write(`keywise: ${escapeControls(message)}\n`);
  }

  begin(phase: string, totalBytes: number | undefined): void {
    this.#phase = phase === "" ? "" : `, ${escapeControls(phase)}`;
    this.#totalBytes = totalBytes;
    this.#bytes = 0;
  }

  extend(bytes: number): void {
    this.#totalBytes &&= this.#totalBytes + bytes;
  }

  advance(bytes: number): void {
    if (this.isQuiet) return;
    this.#bytes += bytes;
    if (this.#terminal === undefined || process.env.TERM === "dumb" || performance.now() < this.#nextDraw) return;
    this.#nextDraw = performance.now() + REDRAW_MILLISECONDS;
    this.#showsProgress = true;
    // A line that wrapped could not be erased.
    this.#write(ERASE_LINE + (this.#progress() + this.#phase).slice(0, (this.#terminal.columns || Infinity) - 1));
  }

  clearProgress(): void {
    if (this.#showsProgress) this.#write(ERASE_LINE);
    this.#showsProgress = false;
  }

  summarize({ records, distinct, leftOut }: Figures, diskBytes: number): void {
    if (this.#terminal === undefined || this.isQuiet) return;
    this.clearProgress();
    const groups =
      distinct === undefined ? [] : [`${grouped(distinct)} distinct`, amount(records - distinct, "duplicate")];
    const figures = [
      amount(records, "record"),
      ...groups,
      ...(leftOut > 0 ? [`${grouped(leftOut)} left out`] : []),
    ].join(", ");
    const disk = diskBytes > 0 ? `, using ${megabytes(diskBytes)} of disk` : "";
    this.#write(
      `${paintFor(this.#terminal)("dim", `${figures} in ${(performance.now() / 1000).toFixed(2)} s${disk}`)}\n`,
    );
  }

  #progress(): string {
    if (!this.#totalBytes) return `${megabytes(this.#bytes)} read`;
    const share = Math.min(1, this.#bytes / this.#totalBytes);
    const bar = "█".repeat(Math.round(share * BAR_COLUMNS)).padEnd(BAR_COLUMNS, "░");
    return `${bar} ${Math.floor(100 * share)}% of ${megabytes(this.#totalBytes)}`;
  }

  #write(text: string): void {
    if (this.#terminal !== undefined) {
      this.#terminal.write(text);
      return;
    }
    try {
      writeAll("standard error", this.#descriptor, Buffer.from(text));
    } catch {
      // There is nowhere left to report this, and the output may still be wanted.
    }
  }
}
