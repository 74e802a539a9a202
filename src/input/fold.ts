// `ignoreCase`, `trim` and `normalize`, for one text.

import type { Settings } from "./settings.js";

/** Gives two strings the same result exactly when Unicode's full case folding does: "Maße" and "MASSE", say. */
export function foldCase(text: string): string {
  // The dotless ı folds to itself, although its capital is I.
  return text.replace(/[^ı]+/g, (part) => part.toLowerCase().toUpperCase().toLowerCase());
}

export type Folds = Pick<Settings, "ignoreCase" | "trim" | "normalize">;

const BEYOND_ASCII = /[\x80-\uffff]/;

export function foldText(text: string, { ignoreCase, trim, normalize }: Folds): string {
  let folded = text;
  if (!BEYOND_ASCII.test(text)) {
    if (ignoreCase) folded = text.toLowerCase();
  } else if (normalize === undefined) {
    if (ignoreCase) folded = foldCase(text);
  } else {
    // Case is folded on letters that are taken apart, since folding can itself undo a normal form.
    if (ignoreCase) folded = foldCase(text.normalize(normalize === "nfc" ? "NFD" : "NFKD"));
    folded = folded.normalize(normalize === "nfc" ? "NFC" : "NFKC");
  }
  return trim ? folded.trim() : folded;
}
