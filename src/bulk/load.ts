import type { Selection } from "../keys/selection.js";
import { addAll, type BulkLoad, LOAD } from "../store/bulk-load.js";
import { loadSelected } from "./load-selected.js";
import { Rows } from "./rows.js";

/** Loads the items, or with `selection` the key that it picks of each. */
export function loadBy(load: BulkLoad, items: Iterable<unknown>, selection: Selection | undefined): void {
  if (selection === undefined) addAll(load, items);
  else
    addAll(load, items, () =>
      items instanceof Rows ? items[LOAD](load, selection) : loadSelected(load, items, selection),
    );
}
