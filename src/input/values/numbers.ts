// The ways in which a cell may spell a number.

export type DecimalMark = "." | ",";

/** The last group has three digits. Those before it may have two, as in India. A lone 0 starts no groups. */
const spelledWith = (mark: string, other: string): RegExp =>
  new RegExp(
    `^([+-]?)(?=${mark}?\\d)(\\d*|(?!0\\D)\\d{1,3}([${other} \\xa0\\u202f])(?:\\d{2,3}\\3)*\\d{3})(?:(${mark})(\\d*))?(e[+-]?\\d+)?$`,
    "i",
  );
const SPELLINGS = { ".": /* @__PURE__ */ spelledWith("\\.", ","), ",": /* @__PURE__ */ spelledWith(",", ".") };

export interface Reading {
  /** With no grouping, and a point. */
  readonly plain: string;
  /** Whether the text shows which the decimal mark is: by having it, or by grouping with the other. */
  readonly showsMark: boolean;
}

/** Returns `undefined` unless the text is a number with this decimal mark. */
export function readNumber(text: string, mark: DecimalMark): Reading | undefined {
  const [isNumber, sign, whole = "", separator = "", point, fraction = "", exponent = ""] =
    SPELLINGS[mark].exec(text) ?? [];
  if (isNumber === undefined) return undefined;
  const plain = `${sign}${whole.replace(/\D/g, "")}.${fraction}${exponent}`;
  return { plain, showsMark: point !== undefined || /[.,]/.test(separator) };
}
