// An encoding that is named applies to every file of a run, although one of them may be UTF-8.

import { FIRST_NON_ASCII } from "../../../assembly/scan/ascii.js";
import type { Decoder } from "./decoders.js";
import type { Text } from "./text.js";

/** Text in another encoding is seldom valid UTF-8 for long. */
const SAMPLE_BYTES = 1024;

/** The same decoder, which also gives a note if the first bytes beyond ASCII are UTF-8. */
export function watchingForUtf8(text: Text, encoding: string, decode: Decoder): Decoder {
  const strict = new TextDecoder("utf-8", { fatal: true });
  let place: string | undefined;
  let wanted = SAMPLE_BYTES;
  const sample = (bytes: Uint8Array, isLast: boolean): void => {
    const part = bytes.subarray(0, wanted);
    wanted -= part.length;
    try {
      strict.decode(part, { stream: !isLast });
    } catch {
      wanted = 0;
      return;
    }
    if (wanted > 0 && !isLast) return;
    const { onNote, spell } = text.settings;
    onNote?.(`${place}: this looks like UTF-8, but ${spell("encoding")} has it read as ${encoding.toUpperCase()}`);
  };

  return (bytes, isLast) => {
    const ascii = place === undefined ? bytes.findIndex((byte) => byte >= FIRST_NON_ASCII) : 0;
    if (ascii < 0 || wanted === 0) return decode(bytes, isLast);
    decode(bytes.subarray(0, ascii), false);
    place ??= text.place(text.scanner.end);
    sample(bytes.subarray(ascii), isLast);
    decode(bytes.subarray(ascii), isLast);
  };
}
