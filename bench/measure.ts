// Runs a workload's contenders in turn, each sample in a process of its own.

import { spawnSync } from "node:child_process";
import { join } from "node:path";
import type { OwnData } from "./catalog.js";
import { ROOT } from "./paths.js";
import type { Workload } from "./workload.js";

export interface SampleRequest {
  readonly workload: string;
  readonly contender: string;
  readonly scale: number;
  readonly own: OwnData | undefined;
}

export interface Sample {
  readonly milliseconds: number;
  /** `null` where it cannot be known. */
  readonly peakMegabytes: number | null;
  readonly answer: string;
}

export interface Measured {
  readonly name: string;
  readonly isKeywise: boolean;
  readonly isNative: boolean;
  readonly doesMore: boolean;
  readonly samples: Sample[];
}

export interface Result {
  readonly id: string;
  readonly title: string;
  /** The first is the baseline. */
  readonly contenders: Measured[];
}

export interface Settings {
  readonly rounds: number;
  readonly scale: number;
  readonly withRivals: boolean;
  readonly own: OwnData | undefined;
}

/** A contender that has been timed for this long sits out the later rounds, but keywise none of the first three. */
const ENOUGH_MILLISECONDS = 10_000;
/** Also all that rivals other than the baseline get. */
export const LEAST_ROUNDS = 3;

/** `root` is the checkout whose build it times. */
export function takeSample(request: SampleRequest, root: string = ROOT): Sample {
  const script = join(root, "bench", ".build", "bench", "sample.js");
  const args = ["--expose-gc", script, JSON.stringify(request)];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  if (status !== 0) throw new Error(`${stderr.trim()} (in ${request.workload}, for ${request.contender})`);
  return JSON.parse(stdout);
}

export function measure(
  { id, title, contenders: all }: Workload,
  { rounds, scale, withRivals, own }: Settings,
): Result {
  const contenders = all
    .map(({ name, isKeywise = false, isNative = false, doesMore = false }): Measured => {
      return { name, isKeywise, isNative, doesMore, samples: [] };
    })
    .filter(({ isKeywise }, position) => withRivals || isKeywise || position === 0);
  for (let round = 0; round < rounds; round++) {
    // Back and forth, so that a machine that drifts favours no one.
    for (const contender of round % 2 === 0 ? contenders : contenders.toReversed()) {
      const { name, isKeywise, samples } = contender;
      const spent = samples.reduce((sum, sample) => sum + sample.milliseconds, 0);
      const isMinor = !isKeywise && contender !== contenders[0];
      const isEnough = spent > ENOUGH_MILLISECONDS;
      if (round >= LEAST_ROUNDS ? isEnough || isMinor : isEnough && !isKeywise) continue;
      samples.push(takeSample({ workload: id, contender: name, scale, own }));
    }
  }
  return { id, title, contenders };
}

/** Each contender's answers, unless they are all the same. */
export function disagreement({ contenders }: Result): string | undefined {
  const answersOf = (samples: Sample[]): string[] => [...new Set(samples.map((sample) => sample.answer))];
  if (answersOf(contenders.flatMap(({ samples }) => samples)).length === 1) return undefined;
  return contenders.map(({ name, samples }) => `  ${name}: ${answersOf(samples).join(" or ")}`).join("\n");
}
