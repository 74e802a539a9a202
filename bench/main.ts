import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { compareAgainst } from "./against.js";
import { groupsFor, type OwnData } from "./catalog.js";
import { disagreement, LEAST_ROUNDS, measure, type Result, type Settings } from "./measure.js";
import { describeMeans, save, writePage } from "./report/page.js";
import { terminalTable } from "./report/tables.js";
import type { Group, Workload } from "./workload.js";

const DEFAULT_GROUPS = "programs,headline,operations";

const USAGE = `npm run bench -- [options]

  --all                 every group; by default, ${DEFAULT_GROUPS}
  --only a,b            just these groups, or the workloads whose names start so
  --against REF         compare the working tree with a git ref, in interleaved pairs
  --data FILE --by a,b  compare on your own JSON Lines file, counted by these fields
  --rounds N            samples of each contender (5)
  --scale X             shrink the generated inputs, as in 0.1
  --no-rivals           just keywise and the baseline
  --list                name the workloads

Results at full size, from three rounds or more, are kept. Each group that they cover is written to the docs.`;

const DEFAULT_ROUNDS = 5;
const SHORTEST_MILLISECONDS = 5;
const DISAGREEMENT =
  'The answers differ. Template strings merge 1 with "1", and some rivals compare objects by identity.';

const OPTIONS = {
  all: { type: "boolean", default: false },
  only: { type: "string" },
  against: { type: "string" },
  data: { type: "string" },
  by: { type: "string" },
  rounds: { type: "string", default: String(DEFAULT_ROUNDS) },
  scale: { type: "string", default: "1" },
  "no-rivals": { type: "boolean", default: false },
  list: { type: "boolean", default: false },
  help: { type: "boolean", short: "h", default: false },
} as const;

function ownDataFrom(data: string | undefined, by: string | undefined): OwnData | undefined {
  if (data === undefined && by === undefined) return undefined;
  if (data === undefined || by === undefined) throw new Error("--data and --by go together");
  // npm runs scripts in the package's folder, and says where the user was.
  return { path: resolve(process.env.INIT_CWD ?? ".", data), fields: by.split(",").map((name) => name.trim()) };
}

function chosen(groups: Group[], only: string | undefined): Workload[] {
  const named = (name: string): Workload[] => {
    const found = groups.flatMap(({ id, workloads }) =>
      workloads.filter((one) => id === name || one.id.startsWith(name)),
    );
    if (found.length === 0) throw new Error(`no workload is named ${JSON.stringify(name)}; see --list`);
    return found;
  };
  return [...new Set((only ?? "").split(",").flatMap(named))];
}

/** Adds to `results`, and returns whether the contenders agreed. */
function runWorkload(workload: Workload, settings: Settings, isOfficial: boolean, results: Result[]): boolean {
  console.log(`\n${workload.title} (${workload.id})`);
  const reason = workload.unavailable?.();
  if (reason !== undefined) {
    console.log(`  Skipped: ${reason}.`);
    return true;
  }
  const result = measure(workload, settings);
  results.push(result);
  console.log(terminalTable(result));
  if (result.contenders.some(({ samples }) => samples.some((sample) => sample.milliseconds < SHORTEST_MILLISECONDS))) {
    console.log("  Runs this short are mostly noise; use more data.");
  }
  const answers = disagreement(result);
  if (answers !== undefined) console.log(`\n${DISAGREEMENT}\n${answers}`);
  else if (isOfficial) save(result);
  return answers === undefined;
}

function main(): void {
  const { values } = parseArgs({ options: OPTIONS });
  const own = ownDataFrom(values.data, values.by);
  const groups = groupsFor(own);
  if (values.help || values.list) {
    const names = groups.map(({ id, workloads }) => `${id}: ${workloads.map((one) => one.id).join(", ")}`);
    console.log(values.help ? USAGE : names.join("\n"));
    return;
  }
  const settings = {
    rounds: Number(values.rounds),
    scale: Number(values.scale),
    withRivals: !values["no-rivals"],
    own,
  };
  if (!(Number.isInteger(settings.rounds) && settings.rounds > 0)) throw new Error("--rounds must be 1 or more");
  if (!(settings.scale > 0 && settings.scale <= 1)) throw new Error("--scale must be above 0 and at most 1");

  if (values.against !== undefined) {
    compareAgainst(
      values.against,
      chosen(groups, values.only ?? (own || values.all ? undefined : "programs")),
      settings,
    );
    return;
  }

  const isOfficial = !own && settings.scale === 1 && settings.rounds >= LEAST_ROUNDS;
  const only = values.only ?? (own || values.all ? undefined : DEFAULT_GROUPS);
  const results: Result[] = [];
  const agreed = chosen(groups, only).map((workload) => runWorkload(workload, settings, isOfficial, results));
  for (const sentence of groups.flatMap((group) => describeMeans(group, results))) console.log(`\n${sentence}`);
  if (agreed.includes(false)) process.exitCode = 1;
  else console.log(`\nAll answers agree. ${isOfficial ? writePage(groups) : ""}`);
}

try {
  main();
} catch (error) {
  console.error(`bench: ${(error as Error).message}`);
  process.exitCode = 2;
}
