// Whether the key is one: which records repeat an earlier one's, have a blank one, or have none.

import { BATCH_KEYS } from "../../assembly/abi.js";
import type { BlankKeys } from "../bulk/blank-keys.js";
import { Blanks } from "../input/blank-keys.js";
import type { Chunk } from "../input/chunk.js";
import type { Reader } from "../input/formats/reader.js";
import type { Settings } from "../input/settings.js";
import { FirstOfGroup, GroupState } from "./aggregate.js";
import { eachRecord, Findings } from "./findings.js";
import type { Query } from "./query.js";

export type Problem = "repeated" | "blank" | "missing";

/** A file and a line make one number, so that a group keeps only one. */
const MAX_LINES = 2 ** 37;

export function fileAndLineOf(place: number): [file: number, line: number] {
  return [Math.floor(place / MAX_LINES), place % MAX_LINES];
}

function placeOf({ file, numbers }: Chunk, row: number): number {
  return file * MAX_LINES + (numbers[0]?.[row] as number);
}

/** Under "error", blank keys are reported, and so the reader must let them through. */
export function checking(settings: Settings): Settings {
  const blankKeys = settings.blankKeys === "error" ? undefined : settings.blankKeys;
  return { ...settings, blankKeys, needsLines: true, refusesEmpty: true };
}

/** A finding's numbers are its own place and, if it is "repeated", the first record's. */
export async function checkKeys(query: Query, blankKeys: BlankKeys): Promise<Findings<Problem>> {
  const state = new GroupState();
  const firsts = new FirstOfGroup(state, placeOf);
  const table = query.openTable({ aggregates: [firsts], state });
  const findings = new Findings<Problem>(["repeated", "blank", "missing"], query.runtime, table.spareBytes);
  const blanks = blankKeys === "error" ? Blanks.for(query.settings) : undefined;
  const isBlank = new Uint8Array(BATCH_KEYS);
  const report = (kind: Problem, chunk: Chunk, row: number, first: number = 0): void => {
    const key = kind === "missing" ? undefined : chunk.keys.keyAt(row);
    findings.add({ kind, id: chunk.idOf(row), key, numbers: [placeOf(chunk, row), first], texts: [] });
  };

  const take = (chunk: Chunk, reader?: Reader): void => {
    let next = table.size;
    const groups = table.sink(chunk);
    const hasBlank = blanks?.mark(chunk.keys, isBlank) ?? false;
    if (!hasBlank && table.size - next === (reader ?? chunk).count) return;
    eachRecord(chunk, reader, (rows, row, isKeyed) => {
      const group = groups[row] as number;
      if (!isKeyed && blankKeys !== "apart") report("missing", rows, row);
      // A row that has gone to disk will come again.
      if (!isKeyed || group < 0) return;
      if (hasBlank && isBlank[row] === 1) report("blank", rows, row);
      else if (group !== next) report("repeated", rows, row, firsts.of(group));
      if (group === next) next++;
    });
  };
  await query.run({ take, needs: () => ({ needsRecords: false, needsKeyless: blankKeys !== "apart" }) });
  for (const _ of table.replay(take));
  query.note(blankKeys === "apart" ? "skipped" : undefined);
  return findings;
}
