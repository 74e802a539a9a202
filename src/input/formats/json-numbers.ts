// JSON numbers that a double cannot tell from their neighbours.

/** Up to 15 digits survive a double, unless an exponent of three digits takes them out of its range. */
const LONG_NUMBER = /(?:^|[\s:,[-])\d(?:[\d.]{15}|[\d.]*[eE][+-]?\d{3})/;
/** What is inside a string may match too. */
const LONG_NUMBERS = /(?:^|[\s:,[-])(\d(?:[\d.]{15,}(?:[eE][+-]?\d+)?|[\d.]*[eE][+-]?\d{3,}))/g;
const BIG_INTEGER = /^(-?\d{16,})(?:\.0+)?$/;
const LARGEST_EXACT = 2n ** 53n;
/** This many significant digits tell any two doubles apart, so many programs write them all. */
const FULL_DIGITS = 17;

/** False if a double holds each of the text's numbers exactly enough. */
export function mayHoldLongNumber(json: string): boolean {
  return LONG_NUMBER.test(json);
}

/** A slower and closer test: false if none of the text's numbers loses anything. */
export function mayHoldLossyNumber(json: string): boolean {
  LONG_NUMBERS.lastIndex = 0;
  for (let match = LONG_NUMBERS.exec(json); match !== null; match = LONG_NUMBERS.exec(json)) {
    if (isLossy(match[1] as string)) return true;
  }
  return false;
}

/** An integer beyond 2^53 becomes a bigint. */
export function exactNumber(token: string): number | bigint {
  const digits = BIG_INTEGER.exec(token)?.[1];
  const integer = digits === undefined ? 0n : BigInt(digits);
  return integer > LARGEST_EXACT || integer < -LARGEST_EXACT ? integer : Number(token);
}

/** Whether the number is out of range, or is neither its double's shortest form nor its rounding to 17 digits. */
export function isLossy(token: string): boolean {
  const double = Number(token);
  if (String(double) === token || BIG_INTEGER.test(token)) return false;
  if (!Number.isFinite(double)) return true;
  // The double is the nearest to the token, so the same digits cannot stand at another power of ten.
  const digits = significantDigits(token);
  if (digits === significantDigits(String(double))) return false;
  if (digits === significantDigits(double.toPrecision(FULL_DIGITS))) return false;
  // Exactly halfway, JavaScript rounds up, and C to the even digit.
  const exact = significantDigits(double.toPrecision(100));
  return !(digits.length === FULL_DIGITS && exact === `${digits}5`);
}

function significantDigits(number: string): string {
  const digits = number.replace(/[eE].*|[-.]/g, "");
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return digits.slice(0, end).replace(/^0+/, "");
}
