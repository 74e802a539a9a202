import { HASH_BLOCK_BYTES, STAGE_AT, STAGE_BYTES } from "../../assembly/abi.js";
import type { KeyBytes } from "./key-bytes.js";
import { sharedHeap } from "./shared-heaps.js";

/** The 32-bit code that every table gives this key. */
export function codeOfBytes(key: KeyBytes): number {
  const heap = sharedHeap(0);
  const length = key.end - key.start;
  if (length <= HASH_BLOCK_BYTES) {
    heap.stage(key);
    return heap.wasm.codeOf(STAGE_AT, length);
  }
  let chain = 0;
  for (let from = key.start; from < key.end; from += STAGE_BYTES) {
    const piece = key.bytes.subarray(from, Math.min(from + STAGE_BYTES, key.end));
    heap.stageBytes(piece);
    chain = heap.wasm.chainBlocks(chain, STAGE_AT, piece.length);
  }
  return heap.wasm.codeOfChain(chain, length);
}
