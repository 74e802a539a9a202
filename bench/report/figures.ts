// From samples to the figures that are shown.

import type { Measured, Result } from "../measure.js";
import type { Group } from "../workload.js";

export const HEADINGS = ["Contender", "Median", "Spread", "Peak memory", "Speed-up"];

function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] as number) + (sorted[Math.ceil(middle)] as number)) / 2;
}

function times({ samples }: Measured): number[] {
  return samples.map((sample) => sample.milliseconds);
}

export function speedUp(result: Result, contender: Measured): number {
  return median(times(result.contenders[0] as Measured)) / median(times(contender));
}

/** Over the fastest of the baseline and the native rivals. */
export function speedUpOverNative({ contenders }: Result, contender: Measured): number {
  const natives = contenders.filter(({ isNative }, position) => isNative || position === 0);
  return Math.min(...natives.map((one) => median(times(one)))) / median(times(contender));
}

/** The geometric mean of keywise's speed-ups, if the group has one and `results` cover all of it. */
export function meanOf({ hasMean, workloads }: Group, results: Result[], ratioOf = speedUp): number | undefined {
  const own = results.filter(({ id }) => workloads.some((workload) => workload.id === id));
  if (!hasMean || own.length < workloads.length) return undefined;
  const product = own.reduce((sum, result) => sum * ratioOf(result, result.contenders[1] as Measured), 1);
  return product ** (1 / own.length);
}

/** A contender's ratio in the workload `id`, if both have been measured. */
export function ratioIn(results: Result[], id: string, name: string, ratioOf = speedUp): number | undefined {
  const result = results.find((candidate) => candidate.id === id);
  const contender = result?.contenders.find((candidate) => candidate.name === name);
  return result && contender && ratioOf(result, contender);
}

export function formatSpeedUp(ratio: number): string {
  return `${ratio.toFixed(ratio < 0.995 ? 2 : 1)}x`;
}

function whole(value: number): string {
  return Math.round(value).toLocaleString("en-US");
}

/** One cell for each of HEADINGS. The spread is half the range, as a share of the median. */
export function cells(result: Result, contender: Measured): string[] {
  const all = times(contender);
  const spread = (Math.max(...all) - Math.min(...all)) / 2 / median(all);
  const ratio = speedUp(result, contender);
  const peaks = contender.samples.flatMap((sample) => sample.peakMegabytes ?? []);
  return [
    contender.name,
    `${whole(median(all))} ms`,
    all.length === 1 ? "one run" : `±${whole(100 * spread)}%`,
    peaks.length === 0 ? "unknown" : `${whole(median(peaks))} MB`,
    contender === result.contenders[0] ? "baseline" : contender.doesMore && ratio > 1 ? "level" : formatSpeedUp(ratio),
  ];
}
