// Where small tables live, and how their memory comes back.
//
// Tables keep their heap alive and nothing else does, so the collector frees a
// full heap with its last table, even inside a synchronous loop. Finalizers
// cannot run there, but between turns of the event loop they return single
// tables, so that a few survivors do not pin a heap each.

import { CapacityError } from "./capacity-error.js";
import { NO_INSTANCE_ADVICE } from "./embedded-module.js";
import { Heap } from "./heap.js";
import { FULL_HEAP_BYTES } from "./tuning.js";

/** Asking a heap how full it is costs a call, so only every so many bytes handed out do. */
const CHECKS_PER_HEAP = 16;
/** A finalizer costs twice what a tiny table does, so a loop that makes more than this skips them. */
const FINALIZERS_PER_TURN = 4096;

let current: Heap | undefined;
let fullAt = FULL_HEAP_BYTES;
let bytesUnchecked = 0;
let finalizersThisTurn = 0;
/** Heaps that were full, until their finalizers emptied half of them. */
const reopened: WeakRef<Heap>[] = [];
const retired = /* @__PURE__ */ new WeakSet<Heap>();
/** A registry dies with its heap, and its pending work with it. */
const finalizers = /* @__PURE__ */ new WeakMap<Heap, FinalizationRegistry<number>>();

/** The heap for a new block of `bytes`. */
export function sharedHeap(bytes: number): Heap {
  if (current === undefined) {
    current = Heap.create();
    if (current === undefined) throw new CapacityError(NO_INSTANCE_ADVICE);
  }
  bytesUnchecked += bytes;
  if (bytesUnchecked > FULL_HEAP_BYTES / CHECKS_PER_HEAP) {
    bytesUnchecked = 0;
    current = replacedIfFull(current);
  }
  return current;
}

function replacedIfFull(heap: Heap): Heap {
  const inUse = heap.wasm.bytesInUse() >>> 0;
  if (inUse < fullAt) return heap;
  let next: Heap | undefined;
  while (next === undefined && reopened.length > 0) next = reopened.pop()?.deref();
  next ??= Heap.create();
  // A refusal comes only after several full collections, so do not ask again soon.
  fullAt = next === undefined ? inUse * 2 : FULL_HEAP_BYTES;
  if (next !== undefined) retired.add(heap);
  return next ?? heap;
}

/** Destroys the table at `address` some time after `owner` is collected. */
export function destroyAfter(owner: object, heap: Heap, address: number): void {
  if (finalizersThisTurn === FINALIZERS_PER_TURN) return;
  if (finalizersThisTurn++ === 0) {
    queueMicrotask(() => {
      finalizersThisTurn = 0;
    });
  }
  (finalizers.get(heap) ?? createFinalizer(heap)).register(owner, address);
}

function createFinalizer(heap: Heap): FinalizationRegistry<number> {
  const registry = new FinalizationRegistry<number>((address) => {
    heap.wasm.destroy(address);
    if (heap.wasm.bytesInUse() >>> 0 < FULL_HEAP_BYTES / 2 && retired.delete(heap)) reopened.push(new WeakRef(heap));
  });
  finalizers.set(heap, registry);
  return registry;
}
