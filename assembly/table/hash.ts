// A key's hash decides its bucket and its tag. Its code is what `hash()` returns,
// and `spread` turns one into the other. An opaque key brings its own code, which
// is how it can meet the data key that it equals.
//
// Hashes come from NH (Black et al., UMAC): add a seed word to each key word,
// multiply in pairs, sum. Two different blocks collide with chance 2^-32 over
// the seed, whatever they hold.

import { HASH_BLOCK_BYTES, MASKS_AT, SEED_AT } from "../abi";
import { OPAQUE_BYTES, TYPE_OPAQUE } from "../key-format";

const LENGTH_SEED: usize = SEED_AT + HASH_BLOCK_BYTES;
const FOLD_SEED: usize = LENGTH_SEED + 8;
const CHAIN_SEED: usize = FOLD_SEED + 8;
const SPREAD_SEED: usize = CHAIN_SEED + 4;

/** A short key fits one vector, and a medium one two. */
export const SHORT_KEY_BYTES: usize = 16;
export const MEDIUM_KEY_BYTES: usize = 32;

const STRIDE: usize = 32;
/** The largest prime below 2^32. */
const PRIME: u64 = 0xfffffffb;

// 32 bytes of ff and then 32 of zeros: a load that starts 3 bytes before the zeros masks all but 3 bytes.
const ZEROS_AT: usize = <usize>MASKS_AT + STRIDE;
memory.fill(MASKS_AT, 0xff, STRIDE);

function pairProduct(pair: u64, seed: usize): u64 {
  return <u64>(<u32>pair + load<u32>(seed)) * <u64>(<u32>(pair >> 32) + load<u32>(seed, 4));
}

/** Where to load a mask that keeps the first `length` bytes. */
export function maskFor(length: usize): usize {
  return ZEROS_AT - length;
}

/** NH of a short key, given as two halves that are padded with zeros. */
function shortSum(low: u64, high: u64): u64 {
  return inline.always(pairProduct(low, SEED_AT)) + inline.always(pairProduct(high, SEED_AT + 8));
}

function products(low: v128, high: v128, offset: usize): v128 {
  const a = i32x4.add(low, v128.load(offset, SEED_AT));
  const b = i32x4.add(high, v128.load(offset, SEED_AT + 16));
  return i64x2.add(i64x2.extmul_low_i32x4_u(a, b), i64x2.extmul_high_i32x4_u(a, b));
}

/** NH of up to one block, padded with zeros to a whole stride. */
function blockSum(key: usize, length: usize): u64 {
  let sum = i64x2.splat(0);
  let offset: usize = 0;
  for (; length - offset > STRIDE; offset += STRIDE) {
    sum = i64x2.add(sum, products(v128.load(key + offset), v128.load(key + offset, 16), offset));
  }
  const mask = maskFor(length - offset);
  const low = v128.and(v128.load(key + offset), v128.load(mask));
  const high = v128.and(v128.load(key + offset, 16), v128.load(mask, 16));
  sum = i64x2.add(sum, products(low, high, offset));
  return <u64>(i64x2.extract_lane(sum, 0) + i64x2.extract_lane(sum, 1));
}

/**
 * Down to 32 bits by multiply-shift. The length tells padding from real zeros. NH is linear in any one
 * word, so the sum is scrambled first, one to one: users add and xor the codes that `hash()` gives them.
 */
function fold(sum: u64, length: usize): u32 {
  let bits = sum + <u64>length * load<u64>(LENGTH_SEED);
  bits = (bits ^ (bits >> 32)) * 0xd6e8feb86659fd93;
  return <u32>(((bits ^ (bits >> 32)) * (load<u64>(FOLD_SEED) | 1)) >> 32);
}

/** Block sums become coefficients of a polynomial, in limbs small enough to stay distinct modulo PRIME. */
function chainSum(chain: u32, sum: u64): u32 {
  const point = <u64>load<u32>(CHAIN_SEED);
  for (let shift: u64 = 0; shift < 64; shift += 22) {
    chain = <u32>((<u64>chain * point + ((sum >> shift) & 0x3fffff)) % PRIME);
  }
  return chain;
}

/** Absorbs the next piece of a key longer than a block. Every piece but the last is whole blocks. */
export function chainBlocks(chain: u32, key: usize, length: usize): u32 {
  for (let offset: usize = 0; offset < length; offset += HASH_BLOCK_BYTES) {
    chain = chainSum(chain, blockSum(key + offset, min<usize>(length - offset, HASH_BLOCK_BYTES)));
  }
  return chain;
}

/** A seeded bijection (MurmurHash3's finalizer): codes can be as regular as 0, 1, 2. */
function spread(code: u32): u32 {
  code ^= load<u32>(SPREAD_SEED);
  code = (code ^ (code >> 16)) * 0x85ebca6b;
  code = (code ^ (code >> 13)) * 0xc2b2ae35;
  return code ^ (code >> 16);
}

/** Undoes `spread`, so that a data key's hash need not pass through it. */
function unspread(hash: u32): u32 {
  hash = (hash ^ (hash >> 16)) * 0x7ed1b41d;
  hash = (hash ^ (hash >> 13) ^ (hash >> 26)) * 0xa5cb9243;
  return hash ^ (hash >> 16) ^ load<u32>(SPREAD_SEED);
}

function foldedSum(key: usize, length: usize): u32 {
  let sum: u64;
  if (length <= SHORT_KEY_BYTES) {
    const mask = maskFor(length);
    sum = inline.always(shortSum(load<u64>(key) & load<u64>(mask), load<u64>(key, 8) & load<u64>(mask, 8)));
  } else if (length <= <usize>HASH_BLOCK_BYTES) sum = inline.always(blockSum(key, length));
  else sum = <u64>chainBlocks(0, key, length);
  return inline.always(fold(sum, length));
}

export function isOpaque(key: usize, length: usize): bool {
  return load<u8>(key) === TYPE_OPAQUE && length === OPAQUE_BYTES;
}

export function hashOfData(key: usize, length: usize): u32 {
  return CONSTANT_HASH ? 0 : inline.always(foldedSum(key, length));
}

export function hashOfShort(low: u64, high: u64, length: usize): u32 {
  return CONSTANT_HASH ? 0 : inline.always(fold(inline.always(shortSum(low, high)), length));
}

export function hashOfMedium(low: v128, high: v128, length: usize): u32 {
  const sum = inline.always(products(low, high, 0));
  return CONSTANT_HASH
    ? 0
    : inline.always(fold(<u64>(i64x2.extract_lane(sum, 0) + i64x2.extract_lane(sum, 1)), length));
}

export function hashOfCode(code: u32): u32 {
  return CONSTANT_HASH ? 0 : inline.always(spread(code));
}

export function hashOf(key: usize, length: usize): u32 {
  if (CONSTANT_HASH) return 0;
  return isOpaque(key, length) ? spread(load<u32>(key, 1)) : inline.always(foldedSum(key, length));
}

export function codeOf(key: usize, length: usize): u32 {
  return isOpaque(key, length) ? load<u32>(key, 1) : unspread(hashOfData(key, length));
}

export function codeOfChain(chain: u32, length: usize): u32 {
  return unspread(fold(<u64>chain, length));
}
