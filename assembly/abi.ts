// What the table module and JavaScript must agree on. Both compilers read this
// file, so it holds nothing but integer constants.

/** Keys in one batch: enough to overlap many cache misses, few enough to stay in L1. */
export const BATCH_KEYS = 256;

// The fixed start of every heap. No entry lives here, so small numbers can be results.
export const MASKS_AT = 0;
export const SEED_AT = MASKS_AT + 64;
export const HASH_BLOCK_BYTES = 1024;
export const SEED_BYTES = HASH_BLOCK_BYTES + 32;
export const FREE_LISTS_AT = SEED_AT + SEED_BYTES;
export const HASHES_AT = FREE_LISTS_AT + 4 * 40;
export const ENTRIES_AT = HASHES_AT + 4 * BATCH_KEYS;
export const INTEGERS_AT = ENTRIES_AT + 4 * BATCH_KEYS;
export const ENDS_AT = INTEGERS_AT + 4 * BATCH_KEYS;
export const AMOUNTS_AT = ENDS_AT + 4 * BATCH_KEYS;
export const STAGE_AT = AMOUNTS_AT + 8 * BATCH_KEYS;
export const STAGE_BYTES = 32 * HASH_BLOCK_BYTES;
/** A SIMD store may run this far past the end of a key. */
export const OVERRUN_BYTES = 16;
/** A load may run this far past the end of the stage or of a block. What it reads there is ignored. */
export const OVERREAD_BYTES = 320;
export const BLOCKS_AT = STAGE_AT + STAGE_BYTES + OVERREAD_BYTES;

export const BUCKET_BYTES = 64;
/** Of a bucket's 12 slots. At this load a hit reads 1.1 buckets on average. */
export const KEYS_PER_BUCKET = 10;
/** An index of up to this many buckets costs little memory, so it grows before overflows slow it. */
export const SPARSE_BUCKETS = 4096;
export const KEYS_PER_SPARSE_BUCKET = 7;

// An entry: ordinal (i32), value (none in a set, i32 in a map, f64 in a counter), length, key bytes.
export const ENTRY_VALUE = 4;
export const SET_LENGTH_OFFSET = ENTRY_VALUE;
export const MAP_LENGTH_OFFSET = ENTRY_VALUE + 4;
export const COUNTER_LENGTH_OFFSET = ENTRY_VALUE + 8;
/** A length byte of this value is followed by the real length, a u32. */
export const LONG_LENGTH = 255;
export const LONG_LENGTH_BYTES = 5;
export const MAX_ENTRY_HEADER = COUNTER_LENGTH_OFFSET + LONG_LENGTH_BYTES;
/** The ordinal of a deleted entry. */
export const NO_ORDINAL = -1;

// Results that stand in place of an entry's address.
export const ABSENT = 0;
export const NO_ROOM = 1;
export const RESTART = 2;

/** The header of two integers that are passed as arguments has up to this many bytes, with their number above them. */
export const PAIR_HEADER_BYTES = 3;

// When a probe must ask JavaScript.
export const ASK_NEVER = 0;
/** The table holds opaque keys, one of which may accept this data key. */
export const ASK_OPAQUE = 1;
/** The key is or holds something opaque, so equal bytes do not settle it either. */
export const ASK_ALWAYS = 2;
/** The same, but return the first entry to ask about. Most often that is the one, and no callback is needed. */
export const ASK_CALLER = 3;

// JavaScript's answer, unless it is RESTART.
export const DIFFERENT = 0;
export const SAME = 1;

// What a batch does with each key.
export const FIND = 0;
export const INSERT = 1;
export const COUNT = 2;
