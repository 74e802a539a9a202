// The rewrite module turns a batch of usual keys into other bytes, or of usual cells into numbers. It leaves the rest to
// JavaScript, which defines every result. src/engine/rewriter.ts types its exports.

export { DONE, INPUTS, RESULT_ENDS, RESULTS } from "./batch";
export { CELLS, readCells } from "./cells";
export { foldKeys } from "./fold";
export { labelKeys } from "./labels";
export { COLUMNS, printRows } from "./rows";
