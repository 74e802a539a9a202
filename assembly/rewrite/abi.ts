// What the rewrite module and JavaScript must agree on. Both compilers read this
// file, so it holds nothing but integer constants.

/** A row with more cells than this is left to JavaScript. */
export const MAX_CELLS = 256;
/** The most by which a row is longer than its key: ten digits and a line end. */
export const MAX_COUNT_BYTES = 11;
