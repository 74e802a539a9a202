// Blocks of memory, aligned to a cache line. Sizes are powers of two wherever
// memory allows, so one free list per power wastes little. AssemblyScript's own
// allocators stop at 1 GiB and cannot grow a block in place.

import { BLOCKS_AT, FREE_LISTS_AT, OVERREAD_BYTES } from "../abi";
import { growMemory } from "./host";

/** One page short of 4 GiB, so that no address wraps. */
const CEILING: u64 = 0xffff0000;

let top: usize = BLOCKS_AT;
let inUse: usize = 0;

function freeList(power: usize): usize {
  return <usize>FREE_LISTS_AT + (power << 2);
}

function raiseTop(block: usize, size: usize): bool {
  const end = <u64>block + <u64>size + OVERREAD_BYTES;
  if (end > CEILING) return false;
  if (end > (<u64>memory.size()) << 16 && !growMemory(<usize>end)) return false;
  top = block + size;
  return true;
}

/** Returns 0 if memory cannot grow. `size` is a multiple of 64. */
export function allocate(size: usize): usize {
  const list = freeList(32 - clz(size - 1));
  let block = load<usize>(list);
  if (block) {
    store<usize>(list, load<usize>(block));
  } else {
    block = top;
    if (!raiseTop(block, size)) return 0;
  }
  inUse += size;
  return block;
}

export function release(block: usize, size: usize): void {
  inUse -= size;
  if (block + size === top) {
    top = block;
    return;
  }
  const list = inline.always(freeList(31 - clz(size)));
  store<usize>(block, load<usize>(list));
  store<usize>(list, block);
}

/** Only the last block can grow where it is, and a table with a heap of its own always has that one. */
export function extend(block: usize, size: usize, newSize: usize): bool {
  if (block + size !== top || !raiseTop(block, newSize)) return false;
  inUse += newSize - size;
  return true;
}

export function bytesInUse(): usize {
  return inUse;
}
