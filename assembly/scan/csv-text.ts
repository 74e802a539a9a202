// Copying a CSV cell's text, without its quotes.

import { QUOTE } from "./ascii";
import { isQuoted } from "./csv-row";
import { writeBytes, writeType } from "./key";
import { quoteMask, VECTOR_BYTES } from "./masks";

function writeUnquoted(to: usize, from: usize): usize {
  while (true) {
    v128.store(to, v128.load(from));
    const quotes = quoteMask(from);
    const length = quotes === 0 ? VECTOR_BYTES : <usize>ctz(quotes);
    to += length;
    from += length;
    if (quotes === 0) continue;
    if (load<u8>(from + 1) !== QUOTE) break;
    to = writeType(to, QUOTE);
    from += 2;
  }
  return to;
}

export function writeText(to: usize, start: usize, end: usize): usize {
  if (inline.always(isQuoted(start))) return inline.always(writeUnquoted(to, start + 1));
  return inline.always(writeBytes(to, start, end - start));
}
