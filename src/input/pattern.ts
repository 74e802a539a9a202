// The pattern of `match`.

/** A quantifier or an escape with braces, an escape, or a class. Otherwise, a bracket that is only text. */
const PART = /\{\d+(?:,\d*)?\}|\\[pPu]\{[^}]*\}|\\.|\[(?:\\.|[^\]\\])*\]|[{}\]]/gsu;
/** In a class: an escape, with any hyphen beside one that stands for many characters. */
const CLASS_PART = /-?\\[dsw]-?|\\./gisu;

/** Text is read in Unicode mode, where a dot never takes half a character, unless its syntax is too loose for that. */
export function patternOf(match: RegExp | string, option: string): RegExp {
  if (typeof match !== "string") return new RegExp(match.source, match.flags.replace(/[gy]/g, ""));
  try {
    return new RegExp(strict(match), "u");
  } catch (unicodeError) {
    try {
      // In the loose mode, \p{L} would stand for the text "p{L}".
      if (/\\[pPu]\{/.test(match)) throw unicodeError;
      return new RegExp(match);
    } catch (error) {
      const problem = (error as Error).message.replace(/.*: /s, "").toLowerCase();
      throw new TypeError(`${option} is not a valid pattern: ${problem}`);
    }
  }
}

/** Respells what people often write, and Unicode mode refuses: `\"`, `{"id"` and `[\w-.]`. */
function strict(pattern: string): string {
  const respell = (part: string): string => {
    if (/^\\[^\da-z]$/iu.test(part)) return `\\u{${part.codePointAt(1)?.toString(16)}}`;
    return part.length === 1 ? `\\${part}` : part;
  };
  return pattern.replace(PART, (part) =>
    part.startsWith("[") ? part.replace(CLASS_PART, (inner) => respell(inner).replaceAll("-", "\\-")) : respell(part),
  );
}
