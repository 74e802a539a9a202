// `--against` loads every workload on an older ref too, so each imports a newer entry point only when it runs.

import type { Group } from "./workload.js";
import { CHANGES } from "./workloads/changes.js";
import { FILES } from "./workloads/files.js";
import { GROWTH } from "./workloads/growth.js";
import { HEADLINE } from "./workloads/headline.js";
import { INPUTS } from "./workloads/inputs.js";
import { LIBRARIES } from "./workloads/libraries.js";
import { MEMORY } from "./workloads/memory.js";
import { OPERATIONS } from "./workloads/operations.js";
import { OPTIONS } from "./workloads/options.js";
import { OUTPUT } from "./workloads/output.js";
import { ownData } from "./workloads/own-data.js";
import { PROGRAMS } from "./workloads/programs.js";
import { RECORDS } from "./workloads/records.js";
import { REDIS } from "./workloads/redis.js";
import { SNAPSHOTS } from "./workloads/snapshots.js";
import { STATISTICS } from "./workloads/statistics.js";
import { WINDOW } from "./workloads/window.js";

/** A JSON Lines file, and the fields to count it by. */
export interface OwnData {
  readonly path: string;
  readonly fields: string[];
}

export function groupsFor(own: OwnData | undefined): Group[] {
  return own
    ? [ownData(own.path, own.fields)]
    : [
        PROGRAMS,
        HEADLINE,
        LIBRARIES,
        INPUTS,
        OPERATIONS,
        RECORDS,
        MEMORY,
        GROWTH,
        FILES,
        OUTPUT,
        STATISTICS,
        CHANGES,
        WINDOW,
        SNAPSHOTS,
        OPTIONS,
        REDIS,
      ];
}
