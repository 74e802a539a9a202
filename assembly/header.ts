// The offsets of those fields of a table's header that JavaScript uses too. table/table.ts describes the fields, and
// checks these. Both compilers read this file.

export const ENTRIES = 0;
export const MAX_ORDINALS = 4;
export const ROOM = 8;
// From here up to UNINDEXED_BYTES, they say what the table holds and not where, and so move with it.
export const USED = 12;
export const ORDINALS = 16;
export const HOLES = 20;
export const HOLE_BYTES = 24;
export const SPARE = 28;
/** A table with no index has only the fields above. */
export const UNINDEXED_BYTES = 32;
export const INDEX = 32;
export const CAPACITY = 36;
export const COUNTED = 40;
