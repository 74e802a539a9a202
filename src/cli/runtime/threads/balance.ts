import { MIN_WORKER_SHARE } from "../thresholds.js";

/** How much each new timing counts beside the earlier ones. */
const WEIGHT = 0.25;

/** Shares the ranges out, so that neither the workers nor the main thread wait for long. */
export class Balance {
  /** Milliseconds for one range: on the main thread, on a worker, and on the main thread for a worker's result. */
  readonly #times = { own: 0, worker: 0, result: 0 };
  #credit: number = 0;

  record(kind: "own" | "worker" | "result", milliseconds: number): void {
    this.#times[kind] += (milliseconds - this.#times[kind]) * (this.#times[kind] === 0 ? 1 : WEIGHT);
  }

  /** Whether the next range goes to a worker. */
  delegates(workers: number): boolean {
    const { own, worker, result } = this.#times;
    // With a share s, the workers take s × worker / workers, and the main thread (1 - s) × own + s × result.
    const share = own / Math.max(own, (worker || own) / workers + own - result);
    this.#credit += Math.max(share || 1 / 2, MIN_WORKER_SHARE);
    if (this.#credit < 1) return false;
    this.#credit--;
    return true;
  }
}
