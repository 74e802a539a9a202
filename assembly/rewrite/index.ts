// The rewrite module turns a batch of usual keys into other bytes, and leaves the rest to JavaScript, which defines
// the result for every key. src/engine/rewriter.ts types its exports.

export { DONE, INPUTS, RESULT_ENDS, RESULTS } from "./batch";
export { foldKeys } from "./fold";
export { COLUMNS, printRows } from "./rows";
