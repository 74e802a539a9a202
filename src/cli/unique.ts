// The commands that write records: `unique` and `filter`.

import { BATCH_KEYS } from "../../assembly/abi.js";
import { Deduplication, type Extras } from "../stream/deduplication.js";
import type { Keeper } from "../stream/keeper.js";
import { hasOtherFiles } from "./arguments.js";
import { DroppedMark } from "./marks.js";
import type { Run } from "./run.js";
import { SpillingKeeper } from "./spill/keeper.js";
import type { Figures } from "./status.js";
import { SystemFailure } from "./system.js";

export async function writeRecords(run: Run): Promise<Figures> {
  const { job, output } = run;
  if (job.settings.keep !== "first") run.expectRereading();
  if (!hasOtherFiles(job)) return write(run, {}, () => output.deliver());

  const { sourceOfTexts, openOthers, Seen } = await import("./others/index.js");
  const seen = job.seen === undefined ? undefined : await Seen.open(run, job.seen);
  try {
    const source = await sourceOfTexts(run.inputs, job.settings);
    const filter = await openOthers(run, source, seen?.otherFile, undefined);
    const onWritten = seen?.begin(source);
    return await write(run, { filter, onWritten }, async () => {
      filter.finish();
      // Whatever can fail comes before the output is delivered, and the one step that marks records as seen after it.
      await output.deliver(await seen?.stage());
    });
  } catch (error) {
    if (seen !== undefined && error instanceof SystemFailure && error.isClosedPipe) {
      job.settings.onNote?.(`the output was closed before its end, so ${job.seen} is unchanged`);
    }
    throw error;
  } finally {
    seen?.close();
  }
}

async function write(run: Run, extras: Extras, deliver: () => Promise<void>): Promise<Figures> {
  const { command, settings } = run.job;
  const keeper = command === "filter" ? keepingAll() : new SpillingKeeper(run);
  const deduplication = new Deduplication(settings, keeper, extras);
  const droppedMark = new DroppedMark(settings, run.output);
  for await (const bytes of deduplication.run(run.inputs)) {
    run.output.writeBytes(bytes);
    if (deduplication.family === "CSV") droppedMark.watch(bytes);
  }
  const { family, hasMark } = deduplication;
  if (hasMark) droppedMark.note();
  if (family === "CSV" || family === "JSON") run.output.noteName(family === "CSV" ? "csv" : "json", settings.onNote);
  await deliver();
  const { records, leftOut } = deduplication;
  return { records, leftOut, distinct: command === "filter" ? undefined : keeper.distinct };
}

function keepingAll(): Keeper {
  const verdicts = new Uint8Array(BATCH_KEYS).fill(1);
  return { distinct: 0, measure: () => {}, endMeasuring: () => 0, judge: () => verdicts };
}
