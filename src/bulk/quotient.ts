/** The double that is nearest to a quotient. `divisor` is positive. */
export function nearestQuotient(dividend: bigint, divisor: bigint): number {
  if (dividend < 0n) return -nearestQuotient(-dividend, divisor);
  // The quotient gets 55 bits or more, and its last says whether anything remained. So it is rounded only once.
  const shift = Math.min(56 + divisor.toString(2).length - dividend.toString(2).length, 1076);
  const [top, bottom] = shift > 0 ? [dividend << BigInt(shift), divisor] : [dividend, divisor << BigInt(-shift)];
  const quotient = Number((top / bottom) | (top % bottom === 0n ? 0n : 1n));
  return quotient * 2 ** -(shift >> 1) * 2 ** ((shift >> 1) - shift);
}
