// What the rewrite module and JavaScript must agree on. Both compilers read this
// file, so it holds nothing but integer constants.

/** Keys that end beyond this are left to JavaScript. */
export const KEY_ROOM_BYTES = 256 * 1024;
/** So is a row with more cells than this. */
export const MAX_CELLS = 256;
