// Thresholds that trade speed against memory and never change an answer.
// Tests also run with tiny ones, so that small inputs cross all of them.

/** A collection with this few flat keys of one form is a plain array of their fields. */
export const LIST_KEYS: number = 8;

/** A table this small has no index: comparing with every key beats making one. */
export const UNINDEXED_KEYS: number = 8;
export const UNINDEXED_BYTES: number = 512;

/** A table whose block would pass this moves to a heap of its own, which the collector frees with it. */
export const OWN_HEAP_BYTES: number = 1024 * 1024;

/** A shared heap this full takes no new tables. Much less, and the 100 µs of a new instance would show. */
export const FULL_HEAP_BYTES: number = 4 * 1024 * 1024;

/** An index quadruples up to this many buckets, while rebuilding costs more than fresh pages, and then doubles. */
export const QUADRUPLE_BUCKETS: number = 1024;

/** Below this many entries, holes wait for the table to run out of room. */
export const EAGER_COMPACTION_ENTRIES: number = 1024;

/** A tiny table grows until a compaction frees this much, or it would compact after every few deletions. */
export const MIN_COMPACTED_BYTES: number = 4096;

/** Writes are buffered after this many with no read between them. */
export const BUFFER_AFTER_WRITES: number = 128;

/** A table with fewer keys is in the cache, where single writes are as fast as a batch. */
export const BUFFER_MIN_KEYS: number = 32768;

/** A key that may be copied is examined before it is buffered, new or not, which only a slower lookup repays. */
export const BUFFER_MIN_EXAMINED: number = 131072;

/** Strings gain sooner, since a buffer encodes them all at once. */
export const BUFFER_MIN_TEXTS: number = 1024;

/** Generating code for a list of fields or a record class costs about as much as this many plain uses. */
export const COMPILE_AFTER_USES: number = 256;

/** A memo of integers repays setting it up from this many items, and with more keys than this it mostly misses. */
export const MEMO_MIN_ITEMS: number = 100_000;
export const MEMO_MAX_KEYS: number = 50_000;

/** With fewer items than this, every rebuild of the index is cheap. */
export const FORECAST_MIN_ITEMS: number = 100_000;
