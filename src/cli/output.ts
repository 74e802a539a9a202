import { fstatSync, fsyncSync, openSync, statSync } from "node:fs";
import type { Settings } from "../stream/options.js";
import { formatOfName } from "../stream/pass.js";
import { escapeControlsInLines } from "./display.js";
import { isDescriptorPath, socketAt } from "./files.js";
import { commitAll, Replacement } from "./replacement.js";
import type { Status } from "./status.js";
import { attempt, isTerminal, STDOUT, writeAll } from "./system.js";

const FLUSH_LENGTH = 64 * 1024;

/** Where the result goes. It goes to a pipe or a file as it is, and to a terminal with its controls escaped. */
export class Output {
  readonly terminal: NodeJS.WriteStream | undefined = undefined;
  /** Present if a regular file is to be replaced. */
  readonly replacement: Replacement | undefined = undefined;
  readonly #name: string;
  readonly #descriptor: number = STDOUT;
  readonly #status: Status;
  #pending: string = "";

  constructor(status: Status, path: string = "-") {
    this.#status = status;
    this.#name = path === "-" ? "the output" : path;
    if (path !== "-" && path !== "/dev/stdout") {
      const stats = attempt(`write ${path}`, () => statSync(path, { throwIfNoEntry: false }));
      if ((stats?.isFile() ?? true) && !isDescriptorPath(path)) this.replacement = new Replacement(path);
      else this.#descriptor = socketAt(path, stats) ?? attempt(`write ${path}`, () => openSync(path, "a"));
    }
    if (this.replacement !== undefined || !isTerminal(this.#descriptor)) return;
    // Only a terminal is written to through its stream, which on Windows knows the console's encoding.
    const { WriteStream } = process.getBuiltinModule("node:tty");
    this.terminal = this.#descriptor === STDOUT ? process.stdout : new WriteStream(this.#descriptor);
  }

  get isFile(): boolean {
    return this.replacement !== undefined || fstatSync(this.#descriptor).isFile();
  }

  /** `bytes` end between characters. */
  writeBytes(bytes: Uint8Array): void {
    if (this.terminal !== undefined) this.write(new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes));
    this.flush();
    if (this.terminal === undefined) this.#send(bytes);
  }

  write(text: string): void {
    this.writeStyled(this.terminal === undefined ? text : escapeControlsInLines(text));
  }

  /** For text whose only controls are the command's own. */
  writeStyled(text: string): void {
    this.#pending += text;
    if (this.#pending.length >= FLUSH_LENGTH) this.flush();
  }

  flush(): void {
    const text = this.#pending;
    if (text === "") return;
    this.#pending = "";
    if (this.terminal === undefined) {
      this.#send(Buffer.from(text));
    } else {
      this.#status.clearProgress();
      this.terminal.write(text);
    }
  }

  /** Follows the last write. A staged file of `--seen` is committed too, once the output is on the disk. */
  async deliver(seen?: Replacement): Promise<void> {
    const { replacement } = this;
    this.flush();
    if (replacement !== undefined) await replacement.stage();
    else if (seen !== undefined && this.isFile) attempt(`write ${this.#name}`, () => fsyncSync(this.#descriptor));
    commitAll([replacement, seen].filter((staged) => staged !== undefined));
  }

  /** Says so if the file's name promises another format. */
  noteName(format: "csv" | "json" | "lines", onNote: Settings["onNote"], advice?: string): void {
    const named = /\.kw$/i.test(this.#name) ? "snapshot" : formatOfName(this.#name)?.replace("jsonl", "json");
    if (named === undefined || named === format || this.replacement === undefined) return;
    const flag = advice === undefined ? "" : `; ${advice} ${named === "json" ? "jsonl" : named} would suit it`;
    onNote?.(
      `${this.#name} is written as ${format === "csv" || format === "json" ? format.toUpperCase() : format}, whatever its name${flag}`,
    );
  }

  #send(bytes: Uint8Array): void {
    if (this.replacement === undefined) writeAll(this.#name, this.#descriptor, bytes);
    else this.replacement.content.append(bytes);
  }
}
