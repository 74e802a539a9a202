// What a workload and a contender are.

/** One number, a count for each key in any order, or a function that sums it up. It is read after the clock stops. */
export type Answer = number | Iterable<number> | (() => string);

/** The timed work. */
export type Run = () => Answer | Promise<Answer>;

export interface Contender<Data> {
  readonly name: string;
  readonly isKeywise?: boolean;
  /** Whether it uses nothing but the runtime's own classes. A baseline need not say so. */
  readonly isNative?: boolean;
  /** Whether it does the baseline's work and more, so that only noise can make it the faster. */
  readonly doesMore?: boolean;
  /** Loads a library or fills a table, off the clock. */
  prepare(data: Data): Run | Promise<Run>;
}

export interface Workload<Data = unknown> {
  /** What `--only` matches. */
  readonly id: string;
  readonly title: string;
  /** Makes the same data afresh in every process. `scale` is 1 for the full size. */
  data(scale: number): Data | Promise<Data>;
  /** The first is the baseline. */
  readonly contenders: readonly Contender<Data>[];
  /** For memory and whole-process work, where a run on other data beforehand would change the result. */
  readonly skipsWarmUp?: boolean;
  /** Runs first in each process, off the clock. */
  before?(): void;
  /** Runs last in each process, also after a failure. */
  after?(): Promise<void>;
  /** Whether its runs return promises. */
  readonly isAsync?: boolean;
  /** Why it cannot run on this machine, if it cannot. */
  unavailable?(): string | undefined;
}

/** The workloads under one heading of the performance page. */
export interface Group {
  readonly id: string;
  /** Whether the geometric mean of its speed-ups is shown. */
  readonly hasMean?: boolean;
  readonly workloads: readonly Workload[];
}

/** Checks the contenders against the type of the data. */
export function workload<Data>(definition: Workload<Data>): Workload {
  return definition;
}

export function rival<Data>(name: string, prepare: Contender<Data>["prepare"]): Contender<Data> {
  return { name, prepare };
}

export function native<Data>(name: string, prepare: Contender<Data>["prepare"]): Contender<Data> {
  return { name, isNative: true, prepare };
}

export function keywise<Data>(name: string, prepare: Contender<Data>["prepare"]): Contender<Data> {
  return { name: `keywise ${name}`.trim(), isKeywise: true, prepare };
}

export function doingMore<Data>(contender: Contender<Data>): Contender<Data> {
  return { ...contender, doesMore: true };
}

/** A collection's counts. Reading `size` first makes it finish any writes that it has put off. */
export function countsIn(counts: { readonly size: number; values(): Iterable<number> }): Answer {
  return counts.size === 0 ? [] : counts.values();
}

/** What contenders must agree on. The sum of squares changes if any item lands in the wrong group. */
export function digest(answer: Answer): string {
  if (typeof answer === "number") return String(answer);
  if (typeof answer === "function") return answer();
  let keys = 0;
  let total = 0;
  let squares = 0;
  for (const count of answer) {
    keys++;
    total += count;
    squares += count * count;
  }
  return `${keys} keys, ${total} items, counts whose squares sum to ${squares}`;
}
