// Node's decoder takes escape sequences that the standard refuses, and falls back to ASCII at the end of a line.

import { CR, LF } from "../../../assembly/scan/ascii.js";

const ESCAPE = 0x1b;
const TO_LATIN = ["(B", "(J"];
const TO_JAPANESE = ["(I", "$@", "$B"];

/** Follows the shift state of ISO-2022-JP text, to refuse on every runtime what the standard does. */
export class ShiftWatch {
  #isJapanese: boolean = false;
  /** What has come of an unfinished escape sequence. */
  #sequence: string | undefined = undefined;

  /** Takes the next bytes, and returns the index of the first that is out of place, or the length. */
  firstStray(bytes: Uint8Array): number {
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at] as number;
      if (this.#sequence === undefined) {
        if (byte === ESCAPE) this.#sequence = "";
        else if (this.#isJapanese && (byte === LF || byte === CR)) return at;
        continue;
      }
      this.#sequence += String.fromCharCode(byte);
      if (this.#sequence.length < 2) continue;
      this.#isJapanese = TO_JAPANESE.includes(this.#sequence);
      if (!this.#isJapanese && !TO_LATIN.includes(this.#sequence)) return at;
      this.#sequence = undefined;
    }
    return bytes.length;
  }
}
