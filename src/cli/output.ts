import { escapeControlsInLines } from "./display.js";
import type { Status } from "./status.js";
import { STDOUT, terminalAt, writeAll } from "./system.js";

const FLUSH_LENGTH = 64 * 1024;

/** Standard output. Data goes to a pipe or a file as it is, and to a terminal with its controls escaped. */
export class Output {
  readonly terminal: NodeJS.WriteStream | undefined = terminalAt(STDOUT);
  readonly #status: Status;
  #pending: string = "";

  constructor(status: Status) {
    this.#status = status;
  }

  /** `bytes` end between characters. */
  writeBytes(bytes: Uint8Array): void {
    if (this.terminal !== undefined) this.write(new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes));
    this.flush();
    if (this.terminal === undefined) writeAll("the output", STDOUT, bytes);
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
      writeAll("the output", STDOUT, Buffer.from(text));
    } else {
      this.#status.clearProgress();
      this.terminal.write(text);
    }
  }
}
