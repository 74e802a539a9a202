// From an input's bytes to UTF-8 in a scanner's window.

import { LF, TAB } from "../../../assembly/scan/ascii.js";
import { type Chunks, InputError, Unreadable } from "../input.js";
import { BinaryWatch, mayBecomeSignature, refuseSignature } from "./binary.js";
import { droppingInnerBoms } from "./bom.js";
import { appendAscii, type Decoder, decoderOf, encodingAdvice, guessingDecoder, passThrough } from "./decoders.js";
import { gunzipped } from "./gzip.js";
import { startsWith, withHead } from "./head.js";
import type { Text } from "./text.js";
import { watchingForUtf8 } from "./utf8-watch.js";

/** Small enough that the text is still in the processor's cache when it is scanned. */
const PIECE_BYTES = 128 * 1024;
/** Enough for a byte-order mark, or for two characters of UTF-16. */
const HEAD_BYTES = 4;
const CTRL_Z = 0x1a;
const TAR_MARK_AT = 257;

const BYTE_ORDER_MARKS = [
  ["\xef\xbb\xbf", "utf-8"],
  ["\xff\xfe", "utf-16le"],
  ["\xfe\xff", "utf-16be"],
] as const;

/**
 * Appends the input to the window a piece at a time, pausing after each, and once more when it has ended. It gives
 * `true` if the window must be scanned now: a note or an error may follow, and must come after those of earlier records,
 * however the input was cut.
 */
export async function* fill(text: Text, chunks: Chunks): AsyncGenerator<boolean> {
  const { scanner } = text;
  try {
    yield* decodeAll(text, chunks);
  } catch (error) {
    if (error instanceof InputError || error instanceof Unreadable) yield true;
    throw error;
  }
  if (scanner.length > 0 && scanner.bytes[scanner.end - 1] === CTRL_Z) {
    text.note(scanner.end, "the input ends with Ctrl-Z, which is read as data; `copy` on Windows adds one without /b");
  }
  scanner.isLast = true;
  yield true;
}

async function* decodeAll(text: Text, chunks: Chunks): AsyncGenerator<boolean> {
  const { isLines, settings } = text;
  // One short line must get through at once: more may be long in coming.
  const isEnough = (head: Uint8Array): boolean =>
    (head.length >= HEAD_BYTES || (isLines && head.includes(LF) && !head.includes(0))) && !mayBecomeSignature(head);
  const takesAnyBytes = settings.format === "lines";
  let watch: BinaryWatch | undefined;
  let decode: Decoder | undefined;
  let awaitsGuess = false;

  for await (let chunk of withHead(gunzipped(chunks), isEnough)) {
    if (decode === undefined) {
      if (!takesAnyBytes) refuseSignature(chunk);
      const [mark, marked] = BYTE_ORDER_MARKS.find(([mark]) => startsWith(chunk, mark)) ?? [""];
      const encoding = marked ?? settings.encoding ?? guessUtf16(text, chunk);
      decode = chooseDecoder(text, encoding);
      awaitsGuess = text.encoding === undefined;
      if (marked === undefined && settings.sharesEncoding && encoding !== undefined && encoding !== "utf-8") {
        decode = watchingForUtf8(text, encoding, decode);
      }
      if (marked !== undefined) decode = droppingInnerBoms(text, decode);
      if (!takesAnyBytes && encoding === undefined) watch = new BinaryWatch(isLines);
      chunk = chunk.subarray(mark.length);
    }
    if (watch?.isBinaryAfter(chunk)) {
      if (/\.(tar|tar\.gz|tgz)$/i.test(text.name) || startsWith(chunk.subarray(TAR_MARK_AT), "ustar")) {
        throw new Unreadable("this is a tar archive; unpack it, or pipe in its files with `tar -xOf`");
      }
      const advice = isLines ? `to read it anyway, set ${settings.spell("format")} to lines` : encodingAdvice(text);
      throw new Unreadable(`this looks like a binary file; ${isLines ? "" : "if it is text, "}${advice}`);
    }
    // An input that has given chunks by itself asks for a pause with no bytes.
    if (chunk.length === 0) yield false;
    for (let at = 0; at < chunk.length; at += PIECE_BYTES) {
      let piece = chunk.subarray(at, at + PIECE_BYTES);
      if (awaitsGuess) {
        piece = piece.subarray(appendAscii(text, piece));
        awaitsGuess = piece.length === 0;
        yield !awaitsGuess;
        if (awaitsGuess) continue;
      }
      decode(piece, false);
      yield false;
    }
  }
  decode?.(new Uint8Array(0), true);
}

function chooseDecoder(text: Text, encoding: string | undefined): Decoder {
  // A list's values are to match fields, so it is decoded as their files are.
  const isRaw = text.isLines && text.settings.fallback !== "list";
  text.encoding = encoding ?? (isRaw ? "utf-8" : undefined);
  if (isRaw && text.encoding === "utf-8") return passThrough(text);
  return encoding === undefined ? guessingDecoder(text) : decoderOf(encoding, text);
}

/** CSV and JSON hold no zero bytes, but UTF-16 has one in every Latin character. Lines may, so they only get a note. */
function guessUtf16(text: Text, head: Uint8Array): string | undefined {
  const pattern = Array.from(head.subarray(0, HEAD_BYTES), (byte) => (byte === 0 ? "0" : byte < TAB ? "?" : "x")).join(
    "",
  );
  const encoding = pattern === "x0x0" ? "utf-16le" : pattern === "0x0x" ? "utf-16be" : undefined;
  if (encoding === undefined) return undefined;
  const note = text.isLines
    ? `this looks like ${encoding.toUpperCase()}, but is read as bytes; if it is text`
    : `this is read as ${encoding.toUpperCase()}; if it is not`;
  text.note(text.scanner.start, `${note}, ${encodingAdvice(text)}`);
  return text.isLines ? undefined : encoding;
}
