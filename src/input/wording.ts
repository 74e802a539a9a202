// Pieces of messages about the user's data.

const MAX_QUOTED_LENGTH = 60;
const MAX_LISTED_NAMES = 30;
/** Characters that nobody can see, such as a zero-width space or a byte-order mark. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
export const UNSEEN: RegExp = /[\p{Default_Ignorable_Code_Point}\0-\x08\x0e-\x1f\x7f-\x9f]/gu;

export function shorten(text: string): string {
  return text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH)}...` : text;
}

export function quote(text: string): string {
  return JSON.stringify(shorten(text)).replace(UNSEEN, (character) => character.replace(/./gs, escapeUnit));
}

/** One UTF-16 code unit, as JSON would escape it. */
export function escapeUnit(unit: string): string {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** "1 row", "2,000 rows". */
export function amount(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Loading Intl for this would take longer than counting a small file. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function list(names: readonly string[]): string {
  const shown = names
    .slice(0, MAX_LISTED_NAMES)
    .map((name) => (/^[^\p{C},]+$/u.test(name) ? shorten(name) : quote(name)));
  if (names.length > shown.length) shown.push(`and ${names.length - shown.length} more`);
  return shown.join(", ");
}

/** `; did you mean "city"?`, or nothing if no name is near. */
export function suggestion(wanted: string, names: readonly string[], prefix: string = ""): string {
  let nearest: string | undefined;
  let least = Infinity;
  for (const name of names) {
    const isShortened = wanted.length > 2 && name.toLowerCase().startsWith(wanted.toLowerCase());
    const most = Math.max(isShortened ? 2 : 1, wanted.length / 3);
    if (Math.abs(name.length - wanted.length) > most) continue;
    const distance = editDistance(wanted.toLowerCase(), name.toLowerCase());
    if (distance <= most && distance < Math.min(least, wanted.length)) [nearest, least] = [name, distance];
  }
  return nearest === undefined ? "" : `; did you mean ${quote(prefix + nearest)}?`;
}

/** Returns advice if `wanted` looks like a list of names that has been taken for one. */
export function listAdvice(wanted: string, isName: (name: string) => boolean): string | undefined {
  const parts = wanted.split(",");
  // The command splits at commas unless they are escaped, so this is for programs.
  if (parts.length > 1 && parts.every(isName)) return `; did you mean the list [${parts.map(quote).join(", ")}]?`;
  return lostCommas(wanted, isName);
}

/** PowerShell takes a bare `a,b` for a list, and hands it on as "a b". */
function lostCommas(wanted: string, isName: (name: string) => boolean): string | undefined {
  const words = wanted.split(" ");
  const names: string[] = [];
  for (let start = 0, end = words.length; start < words.length; end--) {
    if (end === start) return undefined;
    const name = words.slice(start, end).join(" ");
    if (!isName(name)) continue;
    names.push(name);
    [start, end] = [end, words.length + 1];
  }
  if (names.length < 2) return undefined;
  return `; did you mean ${quote(names.join(","))}? In PowerShell, a list needs these quotes`;
}

/** Two neighbours that are swapped count as one edit. */
function editDistance(a: string, b: string): number {
  let [twoAbove, above] = [[] as number[], Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const replace = (above[j] as number) + (a[i] === b[j] ? 0 : 1);
      const swap = a[i] === b[j - 1] && a[i - 1] === b[j] ? (twoAbove[j - 1] as number) + 1 : Infinity;
      row.push(Math.min(replace, swap, (above[j + 1] as number) + 1, (row[j] as number) + 1));
    }
    [twoAbove, above] = [above, row];
  }
  return above[b.length] as number;
}
