// Text as a terminal will show it.

import { escapeUnit as escapeAsJson } from "../input/wording.js";

/** Controls, lone surrogates, line separators, and the marks that reorder text. */
const UNSAFE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
const SHORT_ESCAPES: Record<string, string> = { "\t": "\\t", "\n": "\\n", "\r": "\\r" };
const PRINTABLE_ASCII = /^[ -~]*$/;
const INVISIBLE = /^[\p{Mn}\p{Me}\p{Cf}]+$/u;
const EMOJI = /^\p{Emoji_Presentation}|^\p{Emoji}\ufe0f/u;
/** The blocks whose East Asian Width is Wide or Fullwidth. JavaScript has no property for it. */
const WIDE =
  /^[\u1100-\u115f\u2329\u232a\u2e80-\u303e\u3041-\ua4cf\ua960-\ua97f\uac00-\ud7a3\uf900-\ufaff\ufe10-\ufe19\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{16fe0}-\u{1b2ff}\u{1f200}-\u{1f2ff}\u{20000}-\u{3fffd}]/u;
const SPACING = /[\p{L}\p{Mc}]/gu;
const ELLIPSIS = "…";

let segmenter: Intl.Segmenter | undefined;

export function escapeUnit(unit: string): string {
  return SHORT_ESCAPES[unit] ?? escapeAsJson(unit);
}

/** One line that cannot move the cursor or command the terminal. */
export function escapeControls(text: string): string {
  return text.replace(UNSAFE, escapeUnit);
}

/** The same for several lines, which keep their tabs and line ends. */
export function escapeControlsInLines(text: string): string {
  return text.replace(UNSAFE, (unit, at) =>
    unit === "\t" || unit === "\n" || text.startsWith("\r\n", at) ? unit : escapeUnit(unit),
  );
}

/** Bytes that are not UTF-8, with all beyond ASCII spelled as \xNN. */
export function escapeBytes(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => (byte < 0x80 ? String.fromCharCode(byte) : `\\x${byte.toString(16)}`)).join("");
}

function* graphemes(text: string): Generator<[grapheme: string, width: number]> {
  segmenter ??= new Intl.Segmenter();
  for (const { segment } of segmenter.segment(text)) {
    if (INVISIBLE.test(segment)) yield [segment, 0];
    else if (WIDE.test(segment) || EMOJI.test(segment)) yield [segment, 2];
    else yield [segment, segment.match(SPACING)?.length ?? 1];
  }
}

/** In columns. `text` has been escaped. */
export function widthOf(text: string): number {
  if (PRINTABLE_ASCII.test(text)) return text.length;
  let total = 0;
  for (const [, width] of graphemes(text)) total += width;
  return total;
}

/** Pads or cuts escaped text to exactly `width` columns. */
export function fit(text: string, width: number): string {
  const whole = widthOf(text);
  if (whole <= width) return text + " ".repeat(width - whole);
  let kept = "";
  let room = width - 1;
  for (const [grapheme, needed] of graphemes(text)) {
    if (needed > room) break;
    kept += grapheme;
    room -= needed;
  }
  return kept + ELLIPSIS + " ".repeat(room);
}

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };
export type Style = keyof typeof STYLES;
export type Paint = (style: Style, text: string) => string;

export const PLAIN: Paint = (_, text) => text;
export const IN_COLOUR: Paint = (style, text) => (text === "" ? text : `\x1b[${STYLES[style]}m${text}\x1b[0m`);

/** What a table is laid out for. */
export interface Screen {
  /** Of a terminal, and otherwise Infinity. */
  readonly columns: number;
  readonly paint: Paint;
}

/** Some output. Bytes end between characters, and are only lent. A string's only controls are the command's own. */
export type Piece = Uint8Array | string;
