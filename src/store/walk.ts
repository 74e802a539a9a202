import { ABSENT } from "../../assembly/abi.js";
import { Cursor } from "../engine/cursor.js";
import type { Epoch } from "../engine/epoch.js";
import type { Store } from "./store.js";

/** A live position in a store. Unlike a cursor, it leaves a list a list, and follows it if it becomes a table. */
export class Walk {
  readonly store: Store;
  private cursor: Cursor | undefined = undefined;
  private list: unknown[] | undefined = undefined;
  private ordinal: number = 0;

  constructor(store: Store) {
    this.store = store;
  }

  /** Returns the next entry, for the store's `keyAt` and `valueAt`, or ABSENT. */
  next(): number {
    return this.cursor === undefined ? this.nextInList() : this.cursor.next();
  }

  private nextInList(): number {
    const { list, listed, compiled } = this.store;
    if (list === undefined) {
      this.cursor = new Cursor(this.store.entries.table, this.list?.[0] as Epoch | undefined, this.ordinal);
      this.list = undefined;
      return this.cursor.next();
    }
    if (compiled === undefined || this.ordinal === listed) return ABSENT;
    this.list = list;
    return this.ordinal++ * compiled.width + 1;
  }
}
