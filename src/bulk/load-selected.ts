// Loading chosen fields, of items or of columns, into a store that takes whole keys.

import { BATCH_KEYS } from "../../assembly/abi.js";
import { COMPILE_AFTER_USES } from "../engine/tuning.js";
import { compile } from "../keys/compile.js";
import { FLAT_KEY_BYTES, type Form, sourceOf } from "../keys/form.js";
import { encodeSelected, type Selection } from "../keys/selection.js";
import { type BulkLoad, isIndexable } from "../store/bulk-load.js";
import type { WriteBuffer } from "../store/write-buffer.js";

/**
 * Puts the keys of the items from `from` on into the buffer, and returns where it stopped: when the buffer is full,
 * or after giving a key that is not flat to `spill`, or at an item that is null. A getter may use the store, and so
 * flush or add to the buffer; that key goes to `spill` too.
 */
type Fill = (
  buffer: WriteBuffer,
  items: Items,
  from: number,
  spill: (item: object, values: unknown[]) => void,
) => number;

/** Without `array`, the items are their own positions. */
export interface Items {
  readonly array: ArrayLike<unknown> | undefined;
  readonly length: number;
}

const fills = /* @__PURE__ */ new WeakMap<Form, Fill | undefined>();

export function loadSelected(load: BulkLoad, items: Iterable<unknown>, { form, keyOf }: Selection): void {
  if (isIndexable(items)) {
    if (form === undefined) load.takeIndexed(items, keyOf);
    else
      loadFields(
        load,
        {
          array: items,
          get length() {
            return items.length;
          },
        },
        form,
      );
  } else if (keyOf !== undefined) {
    for (const item of items) load.takeItem(keyOf(item), item);
  } else {
    for (const item of items) load.takeKey(encodeSelected(item, form as Form, load.store.traits.rules), item);
  }
}

export function loadFields(load: BulkLoad, items: Items, form: Form): void {
  const { rules } = load.store.traits;
  const fill = items.length >= COMPILE_AFTER_USES ? fillFor(form) : undefined;
  const spill = (item: object, values: unknown[]): void =>
    load.takeKey(form.definition.encodeValues(item, values, form, rules));
  for (let next = 0; next < items.length; ) {
    const buffer = fill && load.openBuffer();
    const reached = fill && buffer ? fill(buffer, items, next, spill) : next;
    if (reached === next)
      load.takeKey(encodeSelected(items.array === undefined ? next : items.array[next], form, rules));
    next = Math.max(reached, next + 1);
  }
}

/** The whole loop is generated, so that nothing in it is a call. */
function fillFor(form: Form): Fill | undefined {
  if (fills.has(form)) return fills.get(form);
  const source = sourceOf(form);
  const fill =
    source &&
    compile<Fill>(
      source.scope,
      `return function fill(buffer, { array, length }, from, spill) {
      const memory = buffer, { view, flushes, count } = buffer;
      const to = Math.min(length, from + ${BATCH_KEYS} - count);
      let next = from;
      for (let at = buffer.end; next < to && at < ${FLAT_KEY_BYTES}; next++) {
        const object = array === undefined ? next : array[next];
        if (object === undefined || object === null) break;
        ${source.read}
        const isUntouched = buffer.flushes === flushes && buffer.count - count === next - from;
        if (!(isUntouched && ${source.isFlat})) return spill(object, [${source.fields}]), next + 1;
        ${source.write}
        buffer.commit(at);
      }
      return next;
    };`,
    );
  fills.set(form, fill);
  return fill;
}
