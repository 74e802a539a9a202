// Records mostly repeat the names of the one before, in the same order. So the text from the nth name's opening
// quote to its colon is remembered, and if the next record has those bytes there, they need no scan or lookup.

import { Step } from "./json-path";
import { sameBytesMask, VECTOR_BYTES } from "./masks";

const TEXT_BYTES: usize = 2 * VECTOR_BYTES;
/** A power of two. Records with more names than this share forecasts, and just miss more often. */
const FORECASTS: u32 = 256;

/** Its text follows it in memory. */
@unmanaged
export class Forecast {
  /** One bit for each byte of the text, or 0 while there is none. */
  mask: u32 = 0;
  length: usize = 0;
  /** The step of the object that had the name, and the step that the name led to. */
  parent: Step | null = null;
  child: Step | null = null;
}

const TEXT_OFFSET: usize = offsetof<Forecast>();
const FORECAST_BYTES: usize = TEXT_OFFSET + TEXT_BYTES;
const ALL: usize = memory.data(FORECASTS * <i32>FORECAST_BYTES);

export function forecastFor(nameNumber: u32): Forecast {
  return changetype<Forecast>(ALL + <usize>(nameNumber & (FORECASTS - 1)) * FORECAST_BYTES);
}

export function comesTrue(forecast: Forecast, parent: Step | null, at: usize): bool {
  const text = changetype<usize>(forecast) + TEXT_OFFSET;
  const same = sameBytesMask(at, text) | (sameBytesMask(at + VECTOR_BYTES, text + VECTOR_BYTES) << 16);
  const mask = forecast.mask;
  return (same & mask) === mask && mask !== 0 && forecast.parent === parent;
}

export function remember(forecast: Forecast, parent: Step | null, child: Step | null, at: usize, length: usize): void {
  if (length > TEXT_BYTES) return;
  const text = changetype<usize>(forecast) + TEXT_OFFSET;
  v128.store(text, v128.load(at));
  v128.store(text + VECTOR_BYTES, v128.load(at + VECTOR_BYTES));
  forecast.mask = u32.MAX_VALUE >> <u32>(TEXT_BYTES - length);
  forecast.length = length;
  forecast.parent = parent;
  forecast.child = child;
}
