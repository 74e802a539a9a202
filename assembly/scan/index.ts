// The scan module turns text into keys for the table module. src/engine/scan-exports.ts types its exports.
//
// Glossary
//   window   the text that has been read and not yet scanned, from `at` up to `end`
//   record   a line, a CSV row or a JSON value
//   scan     one call, which takes a batch of whole records from the front of the window
//   stop     to end a scan early, with a status from abi.ts and the address that caused it
//
// Guarantees
//   1. A scan takes no part of a record, so the text may be cut anywhere.
//   2. A key has the bytes that src/keys/encode.ts gives the same value.
//   3. Bytes past `end`, up to MARGIN_BYTES, may be read and written, and never change a result.
//   4. An instance serves one input, and frees nothing.

export { ENDS, KEY_ENDS, KINDS, resumeAddress, STARTS, stopAddress, stopStatus } from "./batch";
export { addValueColumn, setValueBuffer } from "./columns";
export {
  emptyRowCount,
  firstLongRow,
  firstPaddedRow,
  firstRepeatedHeader,
  firstSpacedQuote,
  firstStrayQuote,
  scanCsv,
  setCsv,
  setRows,
  watchQuotes,
} from "./csv";
export { namedRow, rememberHeader, repeatsHeader } from "./csv-header";
export { cellCount, cellEnd, cellStart, isQuoted, setSyntax, splitRow } from "./csv-row";
export { findStrayQuote, suspectCell } from "./csv-stray-quote";
export { scanJson, setJson } from "./json";
export { setNumbersAsText } from "./json-canonical";
export { closeShapes } from "./json-dictionary";
export { prependField, wasSeen } from "./json-key";
export { addLayout } from "./json-layout";
export { addStep } from "./json-path";
export { hasUnitEscape } from "./json-value";
export { setKeyForm } from "./key";
export { countLineEnds, LINES, numberLines } from "./line-count";
export { firstUtf16Bom, scanLines } from "./lines";
export { firstOpenLineEnd } from "./open-quote";
export { firstBom, firstInvalid, firstNonAscii, firstSequence, mayHoldBom } from "./utf8";

export function allocate(bytes: usize): usize {
  return heap.alloc(bytes);
}
