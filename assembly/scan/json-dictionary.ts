// Objects that serve as dictionaries have no end of shapes, and use up the numbers. From then on, a key of any other
// shape carries its names, which the scanner can write if it is sure that the shape has no number.

import { NAME_PRIME, SHAPE_BITS } from "./abi";
import { BACKSLASH, CLOSE_BRACE, COMMA, QUOTE } from "./ascii";
import { skipSpace, skipString, skipValue } from "./json-value";

/** A bit for the hash of each numbered shape, or 0 while there are numbers left. */
let numbered: usize = 0;
export let objectEnd: usize = 0;

export function closeShapes(bits: usize): void {
  numbered = bits;
}

/** Of two names in ASCII, by their opening quotes. */
function compareNames(a: usize, b: usize): i32 {
  do {
    a++;
    b++;
  } while (load<u8>(a) === load<u8>(b) && load<u8>(a) !== QUOTE);
  return (load<u8>(a) === QUOTE ? 0 : <i32>load<u8>(a)) - (load<u8>(b) === QUOTE ? 0 : <i32>load<u8>(b));
}

export function valueOfMember(name: usize): usize {
  return skipSpace(skipSpace(skipString(name)) + 1);
}

/**
 * Puts the addresses of an object's names at `names`, sorted, and returns where they end. Returns 0 unless they fit
 * before `limit`, are distinct and plain ASCII, and make a shape that has no number.
 */
export function sortNames(at: usize, names: usize, limit: usize): usize {
  if (numbered === 0) return 0;
  let end = names;
  let sum: u32 = 0;
  for (at = skipSpace(at + 1); load<u8>(at) !== CLOSE_BRACE; end += 4) {
    let hash: u32 = 1;
    for (let next = at + 1; load<u8>(next) !== QUOTE; next++) {
      if (load<i8>(next) < 0 || load<u8>(next) === BACKSLASH) return 0;
      hash = (hash ^ load<u8>(next)) * NAME_PRIME;
    }
    sum += hash;
    if (end >= limit) return 0;
    let slot = end;
    for (; slot > names && compareNames(load<usize>(slot - 4), at) >= 0; slot -= 4) {
      if (compareNames(load<usize>(slot - 4), at) === 0) return 0;
      store<usize>(slot, load<usize>(slot - 4));
    }
    store<usize>(slot, at);
    at = skipSpace(skipValue(valueOfMember(at), null, 0));
    if (load<u8>(at) === COMMA) at = skipSpace(at + 1);
  }
  objectEnd = at + 1;
  const bit = sum & (SHAPE_BITS - 1);
  return ((<u32>load<u8>(numbered + (bit >> 3)) >> (bit & 7)) & 1) === 0 ? end : 0;
}
