// What the scan module and JavaScript must agree on. Both compilers read this
// file, so it holds nothing but integer constants.

/** A load or a store may run this far past the end of the text or of the keys. */
export const MARGIN_BYTES = 80;
/** A batch takes no more records once its keys fill this, which bounds the room that keys need. */
export const BATCH_KEY_BYTES = 32 * 1024;
/** The most that one field adds to a key beyond its length in the text: a type byte and an f64. */
export const FIELD_OVERHEAD_BYTES = 9;
/** A key of a whole JSON record, or with nested values or escapes, is deferred if it is longer than about this. */
export const CANONICAL_KEY_BYTES = 64 * 1024;
/** Such a key needs as much again to reorder its values, and a closing byte for each level that is open. */
export const CANONICAL_ROOM_BYTES = 2 * CANONICAL_KEY_BYTES + 256;
export const MAX_COLUMNS = 65536;
/** The JSON scanner recurses, so this bounds its stack. */
export const MAX_JSON_DEPTH = 1000;
/** A shape's hash is the sum of its names' FNV hashes, each of which starts from 1, modulo this. */
export const SHAPE_BITS = 1024 * 1024;
export const NAME_PRIME = 0x01000193;

// Why a scan stopped.
export const BATCH_FULL = 0;
/** No whole record is left. At the end of the input, nothing is. */
export const EXHAUSTED = 1;
export const UNCLOSED_QUOTE = 2;
export const TEXT_AFTER_QUOTE = 3;
export const TOO_MANY_COLUMNS = 4;
export const SHORT_ROW = 5;
export const LONG_ROW = 6;
export const EXPECTED_VALUE = 7;
export const EXPECTED_NAME = 8;
export const EXPECTED_COLON = 9;
export const EXPECTED_DIGIT = 10;
export const EXPECTED_ESCAPE = 11;
export const EXPECTED_QUOTE = 12;
export const EXPECTED_OBJECT_END = 13;
export const EXPECTED_ARRAY_END = 14;
export const EXPECTED_LINE_END = 15;
export const EXPECTED_INPUT_END = 16;
export const TOO_DEEP = 17;
export const EXPECTED_SPACE = 18;
/** A quoted cell holds what look like whole rows. */
export const STRAY_QUOTE = 19;

/** In place of a delimiter's byte: runs of spaces and tabs part the cells. */
export const SPACES = 0;

// What a scan made of a record.
export const KEYED = 0;
/** It lacks a field of the key. */
export const KEYLESS = 1;
/** It is valid, but its key is of a rare kind that is left to JavaScript. */
export const DEFERRED = 2;

// How a key's fields are put together.
/** The one field is the key. */
export const BARE = 0;
/** A prefix, then the fields. */
export const OBJECT = 1;
/** A prefix, the fields, then TYPE_END. */
export const ARRAY = 2;

// How JSON records follow one another.
export const ONE_PER_LINE = 0;
/** The elements of one array. */
export const IN_ARRAY = 1;
/** Values that may each span lines. */
export const IN_SEQUENCE = 2;
