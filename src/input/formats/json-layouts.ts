// The scanner can write an object into a key only if it knows the number of the object's shape. So it defers the
// first record with each layout, and is told of the layout once JavaScript has encoded that record's key.

import { NAME_PRIME, SHAPE_BITS } from "../../../assembly/scan/abi.js";
import type { Scanner } from "../../engine/scanner.js";
import { type Layout, layoutOf, layoutOfShape, MAX_SHAPES, numberedShapes } from "../../keys/shapes.js";

/** About how much of the scanner's memory layouts may take. Objects used as dictionaries have no end of them. */
const BUDGET_BYTES = 2 * 1024 * 1024;
/** Roughly what the scanner needs beside the names' text. */
const BYTES_PER_LAYOUT = 256;
const BYTES_PER_NAME = 48;
/** The scanner has a byte for the position of each. */
const MAX_NAMES = 256;
/** Keys are deferred for other reasons too, so while they bring no new layout, ever more are skipped, up to this. */
const MAX_GAP = 63;

export class JsonLayouts {
  readonly #known: Set<Layout> = new Set();
  #untold: Layout[] = [];
  #bytes: number = 0;
  #gap: number = 0;
  #toSkip: number = 0;
  #hasClosed: boolean = false;

  /** Takes a key that has just been encoded, so that every shape in it has had its chance of a number. */
  collect(key: unknown): void {
    if (this.#toSkip-- > 0 || this.#bytes > BUDGET_BYTES) return;
    const before = this.#untold.length;
    this.#walk(key);
    this.#gap = this.#untold.length > before ? 0 : Math.min(this.#gap + 1, MAX_GAP);
    this.#toSkip = this.#gap;
  }

  /** Follows a batch. The scanner's memory may grow, which empties every view of it. */
  tell(scanner: Scanner): void {
    for (const { names, sorted, shape } of this.#untold) {
      const order = Uint8Array.from(sorted, (name) => names.indexOf(name));
      scanner.addLayout(new TextEncoder().encode(names.map((name) => JSON.stringify(name)).join("")), order, shape);
    }
    this.#untold = [];
    if (this.#hasClosed || layoutOfShape(MAX_SHAPES - 1) === undefined) return;
    this.#hasClosed = true;
    const bits = new Uint8Array(SHAPE_BITS / 8);
    for (const names of numberedShapes()) {
      const bit = names.reduce((sum, name) => sum + hashOfName(name), 0) & (SHAPE_BITS - 1);
      (bits[bit >> 3] as number) |= 1 << (bit & 7);
    }
    scanner.closeShapes(bits);
  }

  #walk(value: unknown): void {
    if (typeof value !== "object" || value === null || this.#bytes > BUDGET_BYTES) return;
    if (!Array.isArray(value)) this.#add(layoutOf(Object.keys(value)));
    for (const child of Object.values(value)) this.#walk(child);
  }

  #add(layout: Layout): void {
    if (!layout.isNumbered || layout.names.length > MAX_NAMES || this.#known.has(layout)) return;
    this.#known.add(layout);
    this.#untold.push(layout);
    this.#bytes += layout.names.reduce((sum, name) => sum + BYTES_PER_NAME + name.length, BYTES_PER_LAYOUT);
  }
}

function hashOfName(name: string): number {
  let hash = 1;
  for (let i = 0; i < name.length; i++) hash = Math.imul(hash ^ name.charCodeAt(i), NAME_PRIME);
  return hash;
}
