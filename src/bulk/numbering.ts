import { INSERT } from "../../assembly/abi.js";
import { GrowingArray } from "../collections/growing-array.js";
import { newTypedArray, type TypedArray, typedArrayKind } from "../keys/binary.js";
import { type KeyingOptions, keyingFrom, withoutSelection } from "../keys/keying.js";
import type { Selection } from "../keys/selection.js";
import { BulkLoad, checkIterable, isIndexable, knownLength } from "../store/bulk-load.js";
import { NOTHING, RETAIN_LEAST } from "../store/entries.js";
import { Store } from "../store/store.js";
import { BLANK, keysOrBlank } from "./blank-keys.js";
import { loadBy } from "./load.js";
import { READER, Rows } from "./rows.js";

/** One pass over a data set, which gives each item the number of its group, in first-seen order. */
export class Numbering {
  groups: number = 0;
  readonly #items: Iterable<unknown>;
  readonly #store: Store;
  readonly #selection: Selection | undefined;
  /** Gives the item at a position again; `undefined` for an iterable, which cannot. */
  readonly #itemAt: ((position: number) => unknown) | undefined;
  /** For an iterable: the item that stands for each group. */
  readonly #held: unknown[] = [];

  constructor(caller: string, items: unknown, options: KeyingOptions & { blankKeys?: unknown }) {
    checkIterable(caller, items);
    this.#items = items;
    const keying = keyingFrom(caller, options);
    const keyOf = keysOrBlank(caller, keying.selection, options.blankKeys);
    let blanks = 0;
    const keyApart = (key: unknown): unknown => (key === BLANK ? [BLANK, blanks++] : key);
    this.#selection =
      keyOf === undefined ? keying.selection : { keyOf: (item) => keyApart(keyOf(item)), source: keyOf };
    this.#store = new Store(withoutSelection(keying), RETAIN_LEAST, NOTHING);
    if (items instanceof Rows) this.#itemAt = items[READER]();
    else if (isIndexable(items)) this.#itemAt = (position) => items[position];
  }

  /**
   * Tells `visit` each item's group, and whether it is the first of it. `hold` says which item of each group
   * `gather` will be asked for.
   */
  run(hold: "first" | "last" | undefined, visit: (group: number, isFirst: boolean) => void): void {
    const held = hold !== undefined && this.#itemAt === undefined ? this.#held : undefined;
    const { entries } = this.#store;
    const accept = (entry: number, item: unknown): void => {
      const group = entries.ordinalAt(entry);
      const isFirst = group === this.groups;
      if (isFirst) this.groups++;
      if (held !== undefined && (isFirst || hold === "last")) held[group] = item;
      visit(group, isFirst);
    };
    loadBy(new BulkLoad(this.#store, { operation: INSERT, accept }), this.#items, this.#selection);
  }

  /** Runs, and returns every item's group. */
  codes(hold: "first" | "last" | undefined): Uint32Array {
    const codes = new GrowingArray(Uint32Array, knownLength(this.#items));
    this.run(hold, (group) => codes.push(group));
    return codes.finish();
  }

  /** The items at `positions`, in an array or in a typed array of the input's kind. `groupOf` takes an index into them. */
  gather(positions: Uint32Array, groupOf: (index: number) => number): unknown[] | TypedArray {
    const itemAt = this.#itemAt;
    if (itemAt === undefined) return Array.from(positions, (_, index) => this.#held[groupOf(index)]);
    const kind = typedArrayKind(this.#items);
    const gathered = kind === undefined ? [] : newTypedArray(kind, positions.length);
    for (let index = 0; index < positions.length; index++)
      (gathered as unknown[])[index] = itemAt(positions[index] as number);
    return gathered;
  }
}
