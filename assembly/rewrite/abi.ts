// What the rewrite module and JavaScript must agree on. Both compilers read this
// file, so it holds nothing but integer constants.

/** A row with more cells than this is left to JavaScript. */
export const MAX_CELLS = 256;
/** The most by which a row is longer than its key: ten digits and a line end. */
export const MAX_COUNT_BYTES = 11;

// A cell that has been read is two numbers, an amount and a code. The code says what the amount is.
/** From 0 up to this, the code is a count of decimals: 12.30 is 1230 with 2. Nothing else of its spelling is lost. */
export const MAX_SCALE = 22;
/** Added to such a code if the cell is spelled in another way, as "+12,30" is. */
export const SPELLED = 32;
/** The amount is the nearest double to a number with too many digits. */
export const LONG = 64;
/** The amount is a result that is no exact decimal. */
export const DOUBLE = 65;
/** Left to JavaScript. */
export const UNREAD = 66;
/** Added once for each value beyond the first that a partial sum stands for. */
export const WEIGHT = 128;
export const NO_VALUE = -1;
/** Less the nanoseconds: the amount is in seconds since 1970. */
export const TIME = -2;
/** Taken from such a code while the time has yet to be placed in a zone. */
export const LOCAL = 0x40000000;
/** So many digits always survive a double. */
export const MAX_DIGITS = 15;

// What the cells of a column have shown, one bit each.
export const SHOWS_NUMBER = 1;
export const SHOWS_TIME = 2;
/** As their decimal mark. */
export const SHOWS_POINT = 4;
export const SHOWS_COMMA = 8;
/** As in 1.250, whose point may have been meant to group digits. */
export const SHOWS_DOUBT = 16;
export const COLUMN_BITS = 31;
// These are said of one batch.
export const HAS_SPELLING = 64;
export const HAS_LOCAL_TIME = 128;
/** A cell that is UNREAD or has NO_VALUE. */
export const HAS_GAP = 256;

// The periods of time buckets.
export const YEAR = 0;
export const MONTH = 1;
export const WEEK = 2;
export const DAY = 3;
export const HOUR = 4;
export const MINUTE = 5;
/** As in 2024-05-01T12:30. */
export const MAX_LABEL_BYTES = 16;
