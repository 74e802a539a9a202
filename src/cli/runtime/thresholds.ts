// Sizes that trade speed against memory, and never change what the command writes.
// Tests also build the command with tiny ones, so that small inputs cross all of them.

const MIB = 2 ** 20;

export const MIN_MEMORY_BYTES: number = 64 * MIB;

/** The most files that a full table's keys are spread over. Each has a buffer, and takes a descriptor. */
export const MAX_PARTITIONS: number = 64;

/** On a smaller file, starting and warming a thread costs about as much as it saves. */
export const THREADED_FILE_BYTES: number = 256 * MIB;
/** What a thread takes at a time: long enough that merging its counts costs little. */
export const RANGE_BYTES: number = 4 * MIB;
/** What the main thread reads while workers start. */
export const LEAD_RANGES: number = 12;
/** Of the ranges, however slow the workers seem. They may only be warming up. */
export const MIN_WORKER_SHARE: number = 1 / 4;
/** The first range, which each thread reads too, to learn the file's dialect. */
export const HEAD_BYTES: number = 64 * 1024;
/** Roughly what a thread adds to the process: an engine, a scanner and a table for one range. */
export const THREAD_BYTES: number = 40 * MIB;

/** Other files of this size, and far larger than the main input, are loaded only as far as they share its keys. */
export const LARGE_OTHER_BYTES: number = 8 * MIB;
