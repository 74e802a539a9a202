// The command `count`.

import type { Batch } from "../engine/batch.js";
import { BlankMatches } from "../stream/blank-matches.js";
import type { Reader } from "../stream/formats/reader.js";
import { Intake } from "../stream/intake.js";
import { Pass } from "../stream/pass.js";
import { Tally } from "../stream/tally.js";
import { hasOtherFiles, UsageError } from "./arguments.js";
import { CountInputs } from "./count-inputs.js";
import { report } from "./print/report.js";
import type { Run } from "./run.js";
import { SpillingCounts } from "./spill/counts.js";
import type { Figures } from "./status.js";
import { Threads } from "./threads/threads.js";

export async function count(run: Run): Promise<Figures> {
  const { job, output, status } = run;
  if (job.output === "snapshot" && output.terminal !== undefined) {
    throw new UsageError("a snapshot is binary, and is not written to a terminal; name a file with -o");
  }
  const inputs = await CountInputs.open(run);
  const { settings } = inputs;
  const filter = hasOtherFiles(job)
    ? await (await import("./others/index.js")).openOthers(run, await inputs.source(), undefined, inputs)
    : undefined;

  const pass = new Pass(settings);
  const blankMatches = filter && BlankMatches.for(settings, false);
  const intake = new Intake(filter, blankMatches);
  const threads = filter === undefined ? new Threads(run, pass) : undefined;
  const counts = new SpillingCounts(run, settings);
  let counted = 0;
  await inputs.read(pass, {
    begin: (reader: Reader) => threads?.begin(reader),
    take: (reader: Reader) => counts.add(intake.take(reader), reader),
    takeCounts: (keys: Batch) => {
      for (let i = 0; i < keys.count; i++) counted += keys.amounts[i] as number;
      counts.add(intake.takeKeys(keys));
    },
    wrap: threads && ((input) => threads.wrap(input, counts)),
  });
  filter?.finish();
  pass.noteKeyless("skipped");
  blankMatches?.note();
  counts.lookAlikes.note(pass.notes);

  const batches = counts.finish(job.output === "snapshot" ? "first seen" : "most common");
  const records = counted + pass.records - pass.keyless - intake.leftOut;
  status.clearProgress();
  if (job.output === "snapshot") {
    (await import("./snapshots/write-counts.js")).writeCounts(batches, await inputs.source(), output);
  } else {
    report(new Tally(batches, await inputs.origin(pass)), records, { ...job, settings }, output);
  }
  await output.deliver();
  return { records, distinct: counts.distinct, leftOut: intake.leftOut };
}
