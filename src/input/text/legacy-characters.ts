// What each character of a legacy encoding means under the WHATWG Encoding Standard. The tables are the runtime's,
// corrected where a runtime is known to depart from the standard: Node's are ICU's, which follow IBM's code pages.
// test/runtimes compares every character on every runtime.

/** The standard gives the bytes no meaning. */
export const INVALID = 0;
/** The standard may give them one, but the runtime's table lacks it. */
export const UNKNOWN_HERE = 1;

export type Meaning = string | typeof INVALID | typeof UNKNOWN_HERE;

/** By a character's code, which is its bytes as one number. */
const CORRECTIONS: Readonly<Record<string, Readonly<Record<string, Meaning>>>> = {
  "koi8-u": { "0xae": "ў", "0xbe": "Ў" },
  "windows-1253": { "0xaa": INVALID },
  "windows-1255": { "0xca": "\u05ba" },
  shift_jis: { "0x80": "\x80" },
  // The euro sign of Windows, and the characters that the edition of 2022 moved out of private use.
  gb18030: {
    "0x80": "€",
    "0xa6d9": "\ufe10",
    "0xa6da": "\ufe12",
    "0xa6db": "\ufe11",
    "0xa6dc": "\ufe13",
    "0xa6dd": "\ufe14",
    "0xa6de": "\ufe15",
    "0xa6df": "\ufe16",
    "0xa6ec": "\ufe17",
    "0xa6ed": "\ufe18",
    "0xa6f3": "\ufe19",
    "0xfe59": "\u9fb4",
    "0xfe61": "\u9fb5",
    "0xfe66": "\u9fb6",
    "0xfe67": "\u9fb7",
    "0xfe6d": "\u9fb8",
    "0xfe7e": "\u9fb9",
    "0xfe90": "\u9fba",
    "0xfea0": "\u9fbb",
  },
  "euc-kr": { "0xa2e6": "€", "0xa2e7": "®" },
  // Chromium garbles the first four, which are each a letter and an accent.
  big5: { "0x8862": "Ê\u0304", "0x8864": "Ê\u030c", "0x88a3": "ê\u0304", "0x88a5": "ê\u030c", "0xf9fe": "\uffed" },
};

/** Where the standard's table has no private-use characters, ICU's fills its gaps with them. */
const WITHOUT_PRIVATE_USE = ["windows-874", "big5", "euc-jp", "euc-kr"];
const PRIVATE_USE = /[\ue000-\uf8ff]/;

/** How many bytes a character has, by its first, which is not ASCII. In GB18030 a digit after it makes that four. */
export function characterLength(encoding: string, lead: number): number {
  if (encoding === "shift_jis") return (lead > 0x80 && lead < 0xa0) || (lead >= 0xe0 && lead <= 0xfc) ? 2 : 1;
  if (encoding === "gb18030") return lead === 0x80 ? 1 : 2;
  if (encoding === "euc-jp" && lead === 0x8f) return 3;
  return encoding === "euc-jp" || encoding === "euc-kr" || encoding === "big5" ? 2 : 1;
}

/** `bytes` are one character beyond ASCII, and `code` is the same as a number. */
export function meaningOf(encoding: string, bytes: Uint8Array, code: number): Meaning {
  const corrected = CORRECTIONS[encoding]?.[`0x${code.toString(16)}`];
  if (corrected !== undefined) return corrected;
  const [lead = 0, trail = 0] = bytes;
  // ICU's EUC-JP has IBM's additions in these rows.
  if (encoding === "euc-jp" && ((lead === 0x8e && trail >= 0xe0) || (lead === 0x8f && trail >= 0xf3))) return INVALID;
  if (encoding === "shift_jis" && lead >= 0xf0 && lead <= 0xf9) return userDefinedKanji(lead, trail);
  if (encoding === "euc-kr" && (lead <= 0xa0 || trail <= 0xa0)) return addedHangul(lead, trail);

  const text = decodedByRuntime(encoding, bytes);
  const isMissing = text === undefined || (WITHOUT_PRIVATE_USE.includes(encoding) && PRIVATE_USE.test(text));
  // ICU's Big5 lacks the characters of Hong Kong, and the pictures of controls in row A3.
  if (isMissing) return encoding === "big5" && (text !== undefined || lead === 0xa3) ? UNKNOWN_HERE : INVALID;
  // ICU reads a lead byte that it does not know as a control, and the next byte as a character of its own.
  return [...text].length === 1 ? text : INVALID;
}

function decodedByRuntime(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Ten rows of 188 stand for private-use characters, in order. Some tables lack the last row. */
function userDefinedKanji(lead: number, trail: number): Meaning {
  const column = columnIn(trail, 0x40, 0x7e, 0) ?? columnIn(trail, 0x80, 0xfc, 63);
  return column === undefined ? INVALID : String.fromCharCode(0xe000 + (lead - 0xf0) * 188 + column);
}

let addedSyllables: string[] | undefined;

/** Windows-949 adds the 8,822 syllables that EUC-KR lacks, in Unicode's order, at the codes that it left free. */
function addedHangul(lead: number, trail: number): Meaning {
  // Trail bytes are A to Z, a to z, and then from 0x81: up to 0xfe in the first 32 rows, and to 0xa0 in the rest.
  const column = columnIn(trail, 0x41, 0x5a, 0) ?? columnIn(trail, 0x61, 0x7a, 26) ?? columnIn(trail, 0x81, 0xfe, 52);
  if (column === undefined) return INVALID;
  const rowStart = lead <= 0xa0 ? (lead - 0x81) * 178 : 32 * 178 + (lead - 0xa1) * 84;
  addedSyllables ??= syllablesBeyondEucKr();
  return addedSyllables[rowStart + column] ?? INVALID;
}

function columnIn(trail: number, first: number, last: number, firstColumn: number): number | undefined {
  return trail >= first && trail <= last ? firstColumn + trail - first : undefined;
}

function syllablesBeyondEucKr(): string[] {
  const syllableRows: number[] = [];
  for (let lead = 0xb0; lead <= 0xc8; lead++)
    for (let trail = 0xa1; trail <= 0xfe; trail++) syllableRows.push(lead, trail);
  const inEucKr = new Set(new TextDecoder("euc-kr").decode(Uint8Array.from(syllableRows)));
  const all = Array.from({ length: 11172 }, (_, i) => String.fromCharCode(0xac00 + i));
  return all.filter((syllable) => !inEucKr.has(syllable));
}
