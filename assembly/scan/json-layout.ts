// The layouts that JavaScript has told the scanner of. A layout is the names of an object in their order, and is a
// path in a tree of names. Names match by their spelling, so an object that spells one differently, or has one twice,
// finds no layout and is deferred.

import { NAME_PRIME } from "./abi";
import { skipString } from "./json-value";
import { sameBytesMask, VECTOR_BYTES } from "./masks";

/** A power of two. */
const CHAINS: u32 = 4096;
export const NO_SHAPE: i32 = -1;

@unmanaged
export class Name {
  /** With its quotes. */
  text: usize = 0;
  length: usize = 0;
  parent: Name | null = null;
  /** The child that came next the last time, which is tried first. */
  likely: Name | null = null;
  nextInChain: Name | null = null;
  /** Of an object whose last name this is. */
  shape: i32 = NO_SHAPE;
  /** One byte for each of that object's values in the key, which gives its position in the text. */
  order: usize = 0;
  isSorted: bool = false;
}

/** The root, where an empty object ends. */
export const noName = new Name();
/** A hash table of all names, by their parent and text. */
const FIRST_IN_CHAIN: usize = memory.data(4 * CHAINS);

/** The zero byte after the window differs from any name, so this reads at most one vector past it. */
function standsAt(name: Name, at: usize): bool {
  let done: usize = 0;
  for (; name.length - done > VECTOR_BYTES; done += VECTOR_BYTES) {
    if (sameBytesMask(name.text + done, at + done) !== 0xffff) return false;
  }
  return <usize>ctz(~sameBytesMask(name.text + done, at + done)) >= name.length - done;
}

function chainOf(parent: Name, at: usize): usize {
  let hash = <u32>changetype<usize>(parent);
  for (const end = skipString(at); at < end; at++) hash = (hash ^ load<u8>(at)) * NAME_PRIME;
  return FIRST_IN_CHAIN + 4 * <usize>((hash ^ (hash >> 16)) & (CHAINS - 1));
}

function search(parent: Name, at: usize): Name | null {
  let name = load<Name | null>(chainOf(parent, at));
  while (name !== null && !(name.parent === parent && standsAt(name, at))) name = name.nextInChain;
  if (name !== null) parent.likely = name;
  return name;
}

/** The name whose opening quote is at `at`, if it follows `parent` in some layout. */
export function nameAfter(parent: Name, at: usize): Name | null {
  const likely = parent.likely;
  return likely !== null && inline.always(standsAt(likely, at)) ? likely : search(parent, at);
}

function addName(parent: Name, at: usize): Name {
  const known = search(parent, at);
  if (known !== null) return known;
  const chain = chainOf(parent, at);
  const name = new Name();
  name.text = at;
  name.length = skipString(at) - at;
  name.parent = parent;
  name.nextInChain = load<Name | null>(chain);
  store<Name>(chain, name);
  return name;
}

/** `names` are JSON strings that lie end to end. They and `order` must stay where they are. */
export function addLayout(names: usize, count: u32, order: usize, shape: i32): void {
  let last = noName;
  let isSorted = true;
  for (let i: u32 = 0; i < count; i++) {
    last = addName(last, names);
    names += last.length;
    if (load<u8>(order + i) !== i) isSorted = false;
  }
  last.shape = shape;
  last.order = order;
  last.isSorted = isSorted;
}
