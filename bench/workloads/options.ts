// What an option costs, beside the same work without it.

import { Counter } from "keywise";
import { draw, ITEMS, type Sale, sales } from "../data.js";
import { flightsAsCsv } from "../file-data.js";
import { COMMAND } from "../program.js";
import { countsIn, doingMore, type Group, keywise, rival, type Workload, workload } from "../workload.js";
import { commandWriting } from "../written.js";
import { onFile } from "./files.js";
import { COUNT_ROUTES, keywiseWriting } from "./output.js";

/** As a database driver returns it. */
class Row {
  constructor(fields: Sale) {
    Object.assign(this, fields);
  }
}

function instances(range: number, suffix: string, keys: string): Workload {
  return workload<Sale[]>({
    id: `instances-${suffix}`,
    title: `Counting 2M whole rows and keeping them, ${keys}`,
    data: (scale) => sales(draw(ITEMS * scale, range)),
    contenders: [
      keywise("plain objects", (plain) => {
        const rows = plain.map((sale) => ({ ...sale }));
        return () => countsIn(new Counter(rows, { copyKeys: false }));
      }),
      doingMore(
        keywise('instances: "value"', (plain) => {
          const rows = plain.map((sale) => new Row(sale));
          return () => countsIn(new Counter(rows, { copyKeys: false, instances: "value" }));
        }),
      ),
    ],
  });
}

export const OPTIONS: Group = {
  id: "options",
  workloads: [
    instances(1_000_000, "1m", "1M keys"),
    instances(10_000, "10k", "10,000 keys"),
    onFile("normalize", "Count the flights by route, which are ASCII", flightsAsCsv, [
      rival("keywise without --normalize", (file) =>
        commandWriting([process.execPath, COMMAND, ...COUNT_ROUTES, file]),
      ),
      doingMore(keywiseWriting(...COUNT_ROUTES, "--normalize", "nfkc")),
    ]),
  ],
};
