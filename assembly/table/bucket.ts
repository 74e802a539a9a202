// One cache line of the index:
//
//   0            12         16                         64
//   | 12 tags    | overflow | 12 entry offsets (u32)   |

export const SLOTS: u32 = 12;
export const LAST_SLOT: u32 = 1 << (SLOTS - 1);
export const EMPTY: u32 = 0;

const OVERFLOW: usize = 12;
const OFFSETS: usize = 16;

/** The top byte, which tells keys apart once the low bits have chosen their bucket. Never EMPTY. */
export function tagOf(hash: u32): u32 {
  const tag = hash >> 24;
  return tag + <u32>(tag === EMPTY);
}

/** One bit for each slot with this tag: 7 among the tags 7, 3, 7, 0, ... gives 0b101. */
export function slotsWith(bucket: usize, tag: u32): u32 {
  return i8x16.bitmask(i8x16.eq(v128.load(bucket), i8x16.splat(<i8>tag))) & ((1 << SLOTS) - 1);
}

/** 0b1100 gives slot 2. */
export function firstSlot(slots: u32): u32 {
  return ctz(slots);
}

/** 0b1100 gives 0b1000. */
export function laterSlots(slots: u32): u32 {
  return slots & (slots - 1);
}

export function offsetIn(bucket: usize, slot: u32): usize {
  return load<u32>(bucket + (slot << 2), OFFSETS);
}

export function fillSlot(bucket: usize, slot: u32, tag: u32, offset: usize): void {
  store<u8>(bucket + slot, tag);
  store<u32>(bucket + (slot << 2), offset, OFFSETS);
}

export function emptySlot(bucket: usize, slot: u32): void {
  store<u8>(bucket + slot, EMPTY);
}

/** The overflow word is a Bloom filter of the tags that found this bucket full: tag 35 sets bit 3. */
export function markOverflow(bucket: usize, tag: u32): void {
  store<u32>(bucket, load<u32>(bucket, OVERFLOW) | (1 << tag), OVERFLOW);
}

export function hasOverflowed(bucket: usize, tag: u32): bool {
  return (load<u32>(bucket, OVERFLOW) & (1 << tag)) !== 0;
}
