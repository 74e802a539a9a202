import { DIFFERENT, RESTART, SAME } from "../../assembly/abi.js";
import { indexed, keepSpareFor } from "./growth.js";
import type { KeyBytes } from "./key-bytes.js";
import type { Table } from "./table.js";

/** How often one lookup starts over because `equals` changed the table. */
const MAX_RESTARTS = 64;

/** Like `Table.find`, where the module calls `matches`, which runs user code, to decide what bytes cannot. */
export function findAsking(table: Table, key: KeyBytes, ask: number, matches: (entry: number) => boolean): number {
  for (let restarts = 0; restarts < MAX_RESTARTS; restarts++) {
    table.settle();
    keepSpareFor(table, key.end - key.start);
    const heap = indexed(table);
    const { version } = table;
    const outer = heap.answerer;
    heap.answerer = (entry) => {
      const same = matches(entry);
      if (table.version !== version) return RESTART;
      if (same) return SAME;
      // A nested call may have used the stage.
      table.place(key);
      return DIFFERENT;
    };
    try {
      const entry = table.probe(key, ask);
      if (entry !== RESTART) return entry;
    } finally {
      heap.answerer = outer;
    }
  }
  throw new Error(`a key's \`equals\` changed the collection during each of ${MAX_RESTARTS} tries at one lookup`);
}
