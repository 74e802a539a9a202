// A table is a header and one block:
//
//   index                  entries             entries + used          index + capacity
//   | bucket | bucket | .. | entry | hole | .. | room ..                | overrun |
//
// Glossary
//   heap     one instance of this module, with its memory
//   key      bytes, encoded as key-format.ts says
//   opaque   a value whose equality only JavaScript can decide
//   entry    a key with its ordinal and, in a map or a counter, a number
//   ordinal  an entry's place in insertion order; JavaScript files its side columns under it
//   hole     a deleted entry, until compaction removes it
//   offset   an entry's distance from the first entry
//   bucket   12 slots, each a tag and an offset
//   tag      one byte of a key's hash
//
// Invariants, which debug builds check (invariants.ts)
//   1. Entries lie end to end, fill exactly `used` bytes and leave OVERRUN_BYTES of the block free.
//   2. The nth entry has ordinal n or is a hole. There are `ordinals` entries, and `holes` of them are holes.
//   3. `ordinals` is at most KEYS_PER_BUCKET for each bucket. Holes count, so
//      some bucket has never been full and every probe ends.
//   4. A probe for a live entry's key reaches a slot with its tag and its offset.
//   5. No other slot is filled.
//
// V8 may throw a stack overflow at the start of any function and of any turn of a loop. So each change here either
// ends in plain stores, or can be called again to finish, which JavaScript does before it next uses the table.

import { BUCKET_BYTES } from "../abi";
import * as HEADER from "../header";

/** The header. It is the one home of a table's sizes: JavaScript reads them here. */
@unmanaged
export class Table {
  entries: usize = 0;
  /** How many entries fit, and how many bytes of them. */
  maxOrdinals: u32 = 0;
  room: usize = 0;
  used: usize = 0;
  /** Entries, holes included: the ordinal of the next new key. */
  ordinals: u32 = 0;
  holes: u32 = 0;
  holeBytes: usize = 0;
  /** Room that stays free for the longest key, if the stage is too small for it, so that even a full table finds it. */
  spare: usize = 0;
  /** The block, which starts with the index. */
  index: usize = 0;
  capacity: usize = 0;
  /** How many keys of the current batch have had their amounts added. */
  counted: u32 = 0;
  /** One less than the number of buckets, which is a power of two. */
  mask: u32 = 0;
  /** Where in an entry its length is: after the value, if there is one. */
  lengthOffset: usize = 0;
  /** During a compaction, the entries that it has yet to move. Otherwise both are 0. */
  unmoved: usize = 0;
  unmovedEnd: usize = 0;
  /** Never read: see prefetch.ts. */
  touched: u32 = 0;

  @inline
  home(hash: u32): usize {
    return this.index + <usize>(hash & this.mask) * BUCKET_BYTES;
  }

  /** Steps of 1, 2, 3, ... visit every bucket once. */
  @inline
  after(bucket: usize, step: u32): usize {
    return this.home(<u32>(bucket - this.index) / BUCKET_BYTES + step);
  }

  @inline
  hasRoomFor(bytes: usize): bool {
    return this.ordinals < this.maxOrdinals && <u64>this.used + <u64>bytes + <u64>this.spare <= <u64>this.room;
  }
}

if (
  offsetof<Table>("entries") !== HEADER.ENTRIES ||
  offsetof<Table>("used") !== HEADER.USED ||
  offsetof<Table>("ordinals") !== HEADER.ORDINALS ||
  offsetof<Table>("holes") !== HEADER.HOLES ||
  offsetof<Table>("holeBytes") !== HEADER.HOLE_BYTES ||
  offsetof<Table>("maxOrdinals") !== HEADER.MAX_ORDINALS ||
  offsetof<Table>("room") !== HEADER.ROOM ||
  offsetof<Table>("spare") !== HEADER.SPARE ||
  offsetof<Table>("index") !== HEADER.INDEX ||
  offsetof<Table>("capacity") !== HEADER.CAPACITY ||
  offsetof<Table>("counted") !== HEADER.COUNTED
) {
  ERROR("header.ts has the wrong offset for a field of Table");
}
