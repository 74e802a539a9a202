// Finding the cells of many rows at once. It branches once for each block and not for each cell, which a processor could
// not predict. It finds quoted text by the parity of quotes, and stops where that could be wrong.

import { CR, LF, QUOTE } from "./ascii";
import { quotesOpenCells } from "./csv-row";
import { BLOCK_BYTES, blockMask } from "./masks";

/** What one call indexes, so that the index stays in the nearest cache. */
const SPAN_BYTES: usize = 2048;

/** Where each cell starts, as u32. That is also one past the end of the cell before it. */
export const CELL_STARTS: usize = memory.data(4 * (<i32>SPAN_BYTES + 16), 4);
/** For each line end, the address in CELL_STARTS of what follows it. */
export const ROW_STARTS: usize = memory.data(4 * (<i32>SPAN_BYTES + 16), 4);

let reached: usize = 0;
let hasQuotes = false;

export function indexHasQuotes(): bool {
  return hasQuotes;
}

/** Where the last call stopped: at an odd quote, near `end`, or after its span. */
export function indexedUpTo(): usize {
  return reached;
}

function putCell(to: usize, block: usize, marks: u64): u64 {
  store<usize>(to, block + <usize>ctz(marks) + 1);
  return marks & (marks - 1);
}

/** A line end that is the nth of its block's marks is followed by the nth of its cells. */
function putRow(to: usize, cells: usize, marks: u64, lineEnds: u64): u64 {
  store<usize>(to, cells + 4 * <usize>popcnt(marks & ((lineEnds & (0 - lineEnds)) - 1)));
  return lineEnds & (lineEnds - 1);
}

/** Each bit becomes the parity of the bits up to it, so that the quotes of a"b"c give 0b00110. */
function runningParity(bits: u64): u64 {
  bits ^= bits << 1;
  bits ^= bits << 2;
  bits ^= bits << 4;
  bits ^= bits << 8;
  bits ^= bits << 16;
  return bits ^ (bits << 32);
}

function isBound(at: usize, delimiter: u32): bool {
  const byte = <u32>load<u8>(at);
  return <bool>(<u32>(byte === delimiter) | <u32>(byte === QUOTE) | <u32>(byte === LF) | <u32>(byte === CR));
}

/** Indexes whole blocks from the start of a row. Returns where its line ends stop in ROW_STARTS. */
export function indexRows(at: usize, end: usize, delimiter: u32): usize {
  store<usize>(CELL_STARTS, at);
  let cells = CELL_STARTS + 4;
  let rows = ROW_STARTS;
  const quoteBits: u64 = quotesOpenCells() ? u64.MAX_VALUE : 0;
  const start = at;
  hasQuotes = false;
  /** All ones if the last block ended inside quotes. */
  let carry: u64 = 0;
  // A byte must follow the last block, to tell a CR from a CRLF.
  for (const stop = min(at + SPAN_BYTES, end - BLOCK_BYTES); at < stop; at += BLOCK_BYTES) {
    const quotes = inline.always(blockMask(at, QUOTE)) & quoteBits;
    let lineEnds = inline.always(blockMask(at, LF)) | inline.always(blockMask(at, CR));
    let marks = lineEnds | inline.always(blockMask(at, delimiter));
    if ((quotes | carry) !== 0) {
      hasQuotes = true;
      const quoted = inline.always(runningParity(quotes)) ^ carry;
      // A quote opens only after one of these, and closes only before one.
      const bounds = marks | quotes;
      const mayOpen = (bounds << 1) | <u64>(at === start || inline.always(isBound(at - 1, delimiter)));
      const mayClose = (bounds >> 1) | ((<u64>inline.always(isBound(at + BLOCK_BYTES, delimiter))) << 63);
      if (((quotes & ((quoted & ~mayOpen) | (~quoted & ~mayClose))) | (lineEnds & quoted)) !== 0) break;
      marks &= ~quoted;
      carry = <u64>(<i64>quoted >> 63);
    }
    const nextRows = rows + 4 * <usize>popcnt(lineEnds);
    // Both loops write past their ends, which later blocks overwrite.
    do {
      lineEnds = inline.always(putRow(rows, cells, marks, lineEnds));
      lineEnds = inline.always(putRow(rows + 4, cells, marks, lineEnds));
      lineEnds = inline.always(putRow(rows + 8, cells, marks, lineEnds));
      rows += 12;
    } while (lineEnds !== 0);
    let rest = marks;
    for (let to = cells; rest !== 0; to += 24) {
      rest = inline.always(putCell(to, at, rest));
      rest = inline.always(putCell(to + 4, at, rest));
      rest = inline.always(putCell(to + 8, at, rest));
      rest = inline.always(putCell(to + 12, at, rest));
      rest = inline.always(putCell(to + 16, at, rest));
      rest = inline.always(putCell(to + 20, at, rest));
    }
    rows = nextRows;
    cells += 4 * <usize>popcnt(marks);
  }
  reached = at;
  return rows;
}
