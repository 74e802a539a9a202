// Takes the place of src/cli/runtime/thresholds.ts in the command that is built for tests.

export const MIN_MEMORY_BYTES = 1024;
export const MAX_PARTITIONS = 4;
export const THREADED_FILE_BYTES = 2048;
export const RANGE_BYTES = 700;
export const LEAD_RANGES = 1;
export const HEAD_BYTES = 1024;
export const THREAD_BYTES = 1024;
export const LARGE_OTHER_BYTES = 2048;
export const MIN_WORKER_SHARE = 3 / 4;
