import { isAscii } from "node:buffer";
import { closeSync, fstatSync, fsyncSync, openSync, statSync } from "node:fs";
import { formatOfName } from "../../input/pass.js";
import type { Settings } from "../../input/settings.js";
import { escapeControlsInLines, type Paint, type Piece, type Screen } from "../../output/display.js";
import { paintFor, type Status } from "../runtime/status.js";
import { isDescriptorPath, socketAt } from "./file-input.js";
import { commitAll, Replacement } from "./replacement.js";
import { attempt, isTerminal, writeAll } from "./system.js";

const DECODER = new TextDecoder("utf-8", { ignoreBOM: true });

/** Where the result goes. It goes to a pipe or a file as it is, and to a terminal with its controls escaped. */
export class Output implements Screen {
  readonly terminal: NodeJS.WriteStream | undefined = undefined;
  /** Present if a regular file is to be replaced. */
  readonly replacement: Replacement | undefined = undefined;
  readonly #name: string;
  readonly #descriptor: number;
  readonly #opened: number | undefined = undefined;
  readonly #settings: Settings;
  readonly #status: Status;
  /** Whether a file has got CSV with text beyond ASCII, which Excel reads as the local code page. */
  #needsBom: boolean = false;

  constructor(stdout: number, settings: Settings, status: Status, path: string = "-") {
    this.#settings = settings;
    this.#status = status;
    this.#name = path === "-" ? "the output" : path;
    this.#descriptor = stdout;
    if (path !== "-" && path !== "/dev/stdout") {
      const stats = attempt(`write ${path}`, () => statSync(path, { throwIfNoEntry: false }));
      if ((stats?.isFile() ?? true) && !isDescriptorPath(path)) this.replacement = new Replacement(path);
      else if (socketAt(path, stats) === undefined) this.#opened = attempt(`write ${path}`, () => openSync(path, "a"));
      this.#descriptor = this.#opened ?? socketAt(path, stats) ?? stdout;
    }
    if (/\.gz$/i.test(path)) settings.onNote?.(`${path} will not be compressed; for that, pipe the output to gzip`);
    if (this.replacement !== undefined || !isTerminal(this.#descriptor)) return;
    // Only a terminal is written to through its stream, which on Windows knows the console's encoding.
    const { WriteStream } = process.getBuiltinModule("node:tty");
    this.terminal = this.#descriptor === stdout ? process.stdout : new WriteStream(this.#descriptor);
  }

  get columns(): number {
    return this.terminal?.columns || Infinity;
  }

  get paint(): Paint {
    return paintFor(this.terminal);
  }

  get isFile(): boolean {
    return this.replacement !== undefined || fstatSync(this.#descriptor).isFile();
  }

  /** Writes all the pieces. `isCsv` can tell once the first has come. */
  async write(pieces: Iterable<Piece> | AsyncIterable<Piece>, isCsv: () => boolean = () => false): Promise<void> {
    const { terminal, isFile, replacement } = this;
    const { bom, onNote } = this.#settings;
    for await (const piece of pieces) {
      const bytes = typeof piece === "string" ? Buffer.from(piece) : piece;
      if (isFile && onNote && !bom && isCsv()) this.#needsBom ||= !isAscii(bytes);
      if (replacement !== undefined) replacement.content.append(bytes);
      else if (terminal === undefined) writeAll(this.#name, this.#descriptor, bytes);
      else {
        this.#status.clearProgress();
        terminal.write(typeof piece === "string" ? piece : escapeControlsInLines(DECODER.decode(bytes)));
      }
    }
  }

  /** Follows the last write. A staged file of `--seen` is committed too, once the output is on the disk. */
  async deliver(seen?: Replacement): Promise<void> {
    const { replacement } = this;
    if (replacement !== undefined) await replacement.stage();
    else if (seen !== undefined && this.isFile) attempt(`write ${this.#name}`, () => fsyncSync(this.#descriptor));
    commitAll([replacement, seen].filter((staged) => staged !== undefined));
  }

  /** The form of a report: as `--output` says, or a table on a terminal, or else `inPipe`. */
  chooseForm<Form extends string, Piped extends "csv" | "lines">(
    chosen: Form | undefined,
    inPipe: Piped,
  ): Form | Piped | "table" {
    const form = chosen ?? (this.terminal ? "table" : inPipe);
    const { bom, onNote } = this.#settings;
    if (bom && form !== "csv")
      onNote?.("--bom is for CSV, so this output has no byte-order mark; --output csv would write CSV");
    if (chosen === undefined) this.noteName(inPipe === "csv" ? "CSV" : "lines", "--output");
    return form;
  }

  /** Says so if the file's name promises another format. */
  noteName(format: "CSV" | "JSON" | "lines", flag?: string): void {
    const named = /\.kw$/i.test(this.#name) ? "snapshot" : formatOfName(this.#name)?.replace(/json$/, "jsonl");
    if (named === undefined || named.startsWith(format.toLowerCase()) || this.replacement === undefined) return;
    const advice = flag === undefined ? "" : `; ${flag} ${named} would suit it`;
    this.#settings.onNote?.(`${this.#name} is written as ${format}, whatever its name${advice}`);
  }

  noteDroppedBom(hadBom: boolean | undefined): void {
    if (!hadBom || !this.#needsBom) return;
    this.#settings.onNote?.(
      "the input's byte-order mark is left out, so Excel may garble this CSV; --bom would write one",
    );
  }

  close(): void {
    this.replacement?.close();
    if (this.#opened !== undefined && this.terminal === undefined) closeSync(this.#opened);
  }
}
