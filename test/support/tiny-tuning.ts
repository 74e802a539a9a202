// Stands in for src/engine/tuning.ts, so that a few dozen keys cross every threshold.

export const LIST_KEYS = 3;
export const UNINDEXED_KEYS = 5;
export const UNINDEXED_BYTES = 256;
export const OWN_HEAP_BYTES = 128 * 1024;
export const FULL_HEAP_BYTES = 512 * 1024;
export const QUADRUPLE_BUCKETS = 8;
export const EAGER_COMPACTION_ENTRIES = 4;
export const BUFFER_AFTER_WRITES = 1;
export const BUFFER_MIN_KEYS = 6;
export const BUFFER_MIN_EXAMINED = 8;
export const BUFFER_MIN_TEXTS = 3;
export const COMPILE_AFTER_USES = 3;
export const MEMO_MIN_ITEMS = 1;
export const MEMO_MAX_KEYS = 100;
export const MIN_COMPACTED_BYTES = 1;
export const FORECAST_MIN_ITEMS = 1;
