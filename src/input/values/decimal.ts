// Exact decimal numbers, of any size.

/** `digits` × 10^-`scale`. The scale is never negative, and keeps a number's trailing zeros. */
export interface Decimal {
  readonly digits: bigint;
  readonly scale: number;
}

/** Of a number that is written out. */
export const MAX_DECIMAL_DIGITS = 400;

const PLAIN_NUMBER = /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d+))?$/i;

export function isPlainNumber(text: string): boolean {
  return PLAIN_NUMBER.test(text);
}

/** Takes a plain number, such as -1.5e3. Returns `undefined` if that has more than `most` digits when written out. */
export function parseDecimal(text: string, most: number = MAX_DECIMAL_DIGITS): Decimal | undefined {
  const [, sign = "", whole = "", fraction = "", exponent = 0] = PLAIN_NUMBER.exec(text) as RegExpExecArray;
  const significant = (whole + fraction).replace(/^0+/, "");
  const scale = fraction.length - Number(exponent);
  const zeros = significant === "" ? 0 : Math.max(0, -scale);
  if (Math.max(significant.length + zeros, scale + 1) > most) return undefined;
  return { digits: BigInt(`${sign}0${significant}${"0".repeat(zeros)}`), scale: Math.max(0, scale) };
}

/** The same text for all the ways to write one plain number, however large its exponent. */
export function normalForm(text: string): string {
  const [, sign, whole = "", fraction = "", exponent = 0] = PLAIN_NUMBER.exec(text) as RegExpExecArray;
  const digits = (whole + fraction).replace(/^0+/, "");
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  const power = BigInt(exponent) + BigInt(digits.length - end - fraction.length);
  return end === 0 ? "0" : `${sign === "-" ? sign : ""}${digits.slice(0, end)}e${power}`;
}

/** `scale` is at least the number's own. */
export function digitsAt({ digits, scale: own }: Decimal, scale: number): bigint {
  return scale === own ? digits : digits * 10n ** BigInt(scale - own);
}

export function compareDecimals(a: Decimal, b: Decimal): number {
  const scale = Math.max(a.scale, b.scale);
  return Math.sign(Number(digitsAt(a, scale) - digitsAt(b, scale)));
}

/** With a point and all its decimals, and no exponent. */
export function decimalText({ digits, scale }: Decimal): string {
  const text = `${digits < 0n ? -digits : digits}`.padStart(scale + 1, "0");
  return `${digits < 0n ? "-" : ""}${scale === 0 ? text : `${text.slice(0, -scale)}.${text.slice(-scale)}`}`;
}
