import { MIN_WORKER_SHARE } from "../thresholds.js";

/** How much each new timing counts beside the earlier ones. */
const WEIGHT = 0.25;

/** Shares the ranges out, so that neither the workers nor the main thread wait for long. */
export class Balance {
  /** Milliseconds for one range: on the main thread, on a worker, and on the main thread for a worker's result. */
  readonly #times = { own: 0, worker: 0, result: 0 };
  #credit: number = 0;
  #isWorkerWarm: boolean = false;

  record(kind: "own" | "worker" | "result", milliseconds: number): void {
    // A worker's first range is mostly compiling.
    const counts = kind !== "worker" || this.#isWorkerWarm;
    this.#isWorkerWarm ||= kind === "worker";
    if (counts) this.#times[kind] += (milliseconds - this.#times[kind]) * (this.#times[kind] === 0 ? 1 : WEIGHT);
  }

  /** Whether the next `ranges` go to a worker. If not, the main thread reads the first of them. */
  delegates(workers: number, ranges: number): boolean {
    const { own, worker } = this.#times;
    // One result for several ranges costs little for each.
    const result = ranges > 1 ? 0 : this.#times.result;
    // With a share s, the workers take s × worker / workers, and the main thread (1 - s) × own + s × result.
    const best = own / Math.max(own, (worker || own) / workers + own - result);
    const share = Math.max(best || 1 / 2, MIN_WORKER_SHARE);
    // The main thread's part comes first, so that it has something to do while the worker does its own.
    const isDue = this.#credit + ranges * share >= ranges;
    this.#credit += isDue ? ranges * share - ranges : share;
    return isDue;
  }
}
