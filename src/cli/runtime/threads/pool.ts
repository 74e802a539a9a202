import { Worker } from "node:worker_threads";
import type { Assignment, Range, RangeResult } from "./messages.js";

/** The worker's young generation. It allocates little, and the default would take 48 MB. */
const YOUNG_MEGABYTES = 4;

/** Workers that take ranges in turn. Each answers in the order that it was asked. */
export class Pool {
  readonly size: number;
  readonly #workers: readonly Worker[];
  readonly #waiting: ((result: RangeResult | undefined) => void)[][];
  #asked: number = 0;
  #failure: Error | undefined = undefined;

  constructor(size: number, assignment: Assignment) {
    this.size = size;
    this.#waiting = Array.from({ length: size }, () => []);
    this.#workers = this.#waiting.map((waiting) => {
      // This runs from dist/.
      const worker = new Worker(new URL("./worker.js", import.meta.url), {
        workerData: assignment,
        resourceLimits: { maxYoungGenerationSizeMb: YOUNG_MEGABYTES },
      });
      worker.on("message", (result: RangeResult | undefined) => waiting.shift()?.(result));
      worker.on("error", ({ message }: Error) => this.#fail(message));
      worker.on("exit", (status) => this.#fail(`it ended with status ${status}`));
      return worker;
    });
  }

  /** Returns what waits for the answer. That throws if any worker has died. */
  ask(range: Range): () => Promise<RangeResult | undefined> {
    const turn = this.#asked++ % this.size;
    const answer = new Promise<RangeResult | undefined>((resolve) => this.#waiting[turn]?.push(resolve));
    this.#workers[turn]?.postMessage(range, range.spare ? [range.spare] : []);
    return async () => {
      const result = this.#failure === undefined ? await answer : undefined;
      if (this.#failure !== undefined) throw this.#failure;
      return result;
    };
  }

  async close(): Promise<void> {
    await Promise.all(this.#workers.map((worker) => worker.terminate()));
  }

  #fail(reason: string): void {
    this.#failure ??= new Error(`a worker thread died: ${reason}; --threads 1 uses none`);
    for (const waiting of this.#waiting) for (const resolve of waiting.splice(0)) resolve(undefined);
  }
}
