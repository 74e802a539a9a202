// A set that forgets. Each key's value in the store is a ticket: a number that rises as keys are added, and indexes their
// times. The clock never goes back, so keys expire, and are pushed out, in the order of their tickets. To forget one is
// only to move the front past it. Forgotten keys stay in the store until enough of them repay a sweep.

import { ABSENT, INSERT } from "../../assembly/abi.js";
import { GrowingArray } from "../collections/growing-array.js";
import { openStore } from "../collections/options.js";
import { eachPair, exposeContents } from "../collections/shared.js";
import { DATE, kindOf, timeOf } from "../keys/classify.js";
import { describeValue } from "../keys/describe.js";
import { keyingFrom } from "../keys/keying.js";
import { checkBoolean, checkOptions } from "../keys/options.js";
import type { Instances } from "../keys/rules.js";
import type { By, Selection } from "../keys/selection.js";
import { BulkLoad, checkIterable, isIndexable, knownLength } from "../store/bulk-load.js";
import { MAP_VALUES, RETAIN_LEAST } from "../store/entries.js";
import { Store } from "../store/store.js";
import { originOf, sweep } from "../store/sweep.js";
import { withRoom } from "./accumulators.js";
import { optionalField } from "./blank-keys.js";
import { loadSelected } from "./load-selected.js";
import type { ValueSource } from "./outputs.js";

interface SeenSetOptions<Item> {
  /** Compare by a field or a dotted path, a list of them, or a function's result. */
  by?: By<Item> | undefined;
  instances?: Instances | undefined;
  /** For how many milliseconds a key is remembered; by default, for ever. */
  ttl?: number | undefined;
  /** The most keys. A new one beyond that pushes out the oldest. */
  max?: number | undefined;
  /** Whether inserting a key that is there makes it the newest, and starts its time again. */
  refresh?: boolean | undefined;
  /** An item's time, as milliseconds or a `Date`. The clock is then the greatest so far, and otherwise `Date.now()`. */
  time?: ValueSource<Item> | undefined;
}

const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");

/** The value of a key that has no ticket. */
const NO_TICKET = 0;
const FIRST_TICKET = 1;
/** A sweep waits until the waste is this much, and half as much as the keys. */
const MIN_WASTE = 512;

/**
 * Remembers the keys of a stream that never ends, within a time and a number. It keeps no items, and starts no timer.
 *
 * @example
 * const seen = new SeenSet({ by: ["source", "id"], ttl: 600_000, max: 5_000_000 });
 * for await (const event of events) if (seen.insert(event)) await handle(event);
 */
// biome-ignore lint/suspicious/noExplicitAny: so that `by` and `time` need no annotation where the items have no type
export class SeenSet<Item = any, Key = unknown> implements Iterable<[key: Key, time: number]> {
  readonly #store: Store;
  readonly #selection: Selection | undefined;
  readonly #keyOf: ((item: unknown) => unknown) | undefined;
  readonly #timeOf: ((item: unknown) => unknown) | undefined;
  readonly #ttl: number;
  readonly #max: number;
  readonly #refreshes: boolean;
  /** By ticket. It has NaN for one that was given up. */
  #times: Float64Array = new Float64Array(16);
  /** The oldest ticket that may be in use, and the next to be given. */
  #front: number = FIRST_TICKET;
  #next: number = FIRST_TICKET;
  #size: number = 0;
  /** The keys in the store, forgotten ones included. */
  #stored: number = 0;
  #evicted: number = 0;
  #clock: number = -Infinity;
  /** How many calls of `unique` hold places in the store, which a sweep would move. */
  #batches: number = 0;

  constructor(options?: SeenSetOptions<NoInfer<Item>>) {
    checkOptions("SeenSet", options, ["by", "instances", "ttl", "max", "refresh", "time"]);
    const { by, instances, ttl = Infinity, max = Infinity, refresh, time } = options ?? {};
    this.#ttl = checkLimit("ttl", ttl, (value) => value > 0, "a number of milliseconds above 0");
    this.#max = checkLimit(
      "max",
      max,
      (value) => value >= 1 && Math.floor(value) === value,
      "a whole number, 1 or more",
    );
    checkBoolean("SeenSet: `refresh`", refresh);
    this.#refreshes = refresh === true;
    if (time !== undefined && !["string", "number", "function"].includes(typeof time)) {
      throw new TypeError(`SeenSet: \`time\` must be a field name or a function, not ${describeValue(time)}`);
    }
    this.#timeOf = time === undefined || typeof time === "function" ? (time as undefined) : optionalField(`${time}`);
    const keying = keyingFrom("SeenSet", { by, instances });
    this.#selection = keying.selection;
    this.#keyOf = keying.selection?.keyOf;
    // A list of fields is encoded straight from the item, and a key that has those fields serves as one.
    this.#store = keying.selection?.form
      ? new Store({ ...keying, itemsAreKeys: true }, RETAIN_LEAST, MAP_VALUES)
      : openStore("SeenSet", { instances, copyKeys: true }, MAP_VALUES);
    this.#store.entries.layout = keying.selection?.layout;
    exposeContents(this, { entries: () => this });
  }

  /** Takes back what iterating a set gave. The entries hold keys, so `by` is not applied to them. */
  // biome-ignore lint/suspicious/noExplicitAny: as for the class
  static fromEntries<Item = any, Key = unknown>(
    entries: Iterable<readonly [key: Key, time: unknown]>,
    options?: SeenSetOptions<NoInfer<Item>>,
  ): SeenSet<Item, Key> {
    const seen = new SeenSet<Item, Key>(options);
    checkIterable("SeenSet.fromEntries", entries);
    eachPair("SeenSet.fromEntries", entries, (key, given) => {
      const time = checkTime(given, "SeenSet.fromEntries: an entry's time");
      if (time < seen.#clock)
        throw new RangeError(
          `SeenSet.fromEntries: the time ${time} follows ${seen.#clock}, but entries must come oldest first`,
        );
      seen.#admit(seen.#enter(key), time, true);
      seen.#tidy();
    });
    return seen;
  }

  /** The number of keys that are remembered. */
  get size(): number {
    this.#tick();
    return this.#size;
  }

  /** How many keys `max` has pushed out before they expired. While it is 0, every answer is exact. */
  get evicted(): number {
    return this.#evicted;
  }

  /** Remembers the item's key, and tells whether that was new. */
  insert(item: Item): boolean {
    const [timeOf, keyOf] = [this.#timeOf, this.#keyOf];
    const time = timeOf === undefined ? Date.now() : checkTime(timeOf(item), "SeenSet: an item's time");
    const isNew = this.#admit(this.#enter(keyOf === undefined ? item : keyOf(item)), time, this.#refreshes);
    this.#tidy();
    return isNew;
  }

  /** The items for which `insert` would say true, in order. If it throws, the set and its clock are unchanged. */
  unique<Given extends Item>(items: Iterable<Given>): Given[] {
    checkIterable("SeenSet.unique", items);
    const [isWhole, times, timeOf] = [isIndexable(items), [] as number[], this.#timeOf];
    const all: Given[] = isWhole ? [...items] : [];
    const readTime = timeOf && ((item: Given) => times.push(checkTime(timeOf(item), "SeenSet.unique: an item's time")));
    if (readTime !== undefined) all.forEach(readTime);
    const offsets = this.#enterAll(isWhole ? all : collecting(items, all, readTime));
    const [now, origin] = [timeOf ? 0 : Date.now(), originOf(this.#store.entries)];
    const fresh: Given[] = [];
    for (let i = 0; i < all.length; i++)
      if (this.#admit(origin + (offsets[i] as number), timeOf ? (times[i] as number) : now, this.#refreshes))
        fresh.push(all[i] as Given);
    this.#tidy();
    return fresh;
  }

  /** Whether the item's key is remembered. */
  has(item: Item): boolean {
    this.#tick();
    return this.#find(item) !== ABSENT;
  }

  /** Forgets the item's key, and tells whether it was remembered. */
  delete(item: Item): boolean {
    this.#tick();
    const entry = this.#find(item);
    if (entry === ABSENT) return false;
    this.#giveUp(this.#store.valueAt(entry) as number);
    this.#store.setValueAt(entry, NO_TICKET);
    this.#tidy();
    return true;
  }

  /** Forgets every key. The clock and `evicted` stay as they are. */
  clear(): void {
    this.#front = this.#next;
    this.#size = 0;
    if (this.#batches === 0) this.#sweep();
  }

  /** Each key with its time, oldest first, as they are now. */
  [Symbol.iterator](): IterableIterator<[key: Key, time: number]> {
    this.#tick();
    const store = this.#store;
    const pairs = new Array<[Key, number]>(this.#size);
    const renumber = this.#renumbering();
    store.eachEntry((entry) => {
      const ticket = store.valueAt(entry) as number;
      if (ticket >= this.#front)
        pairs[renumber(ticket) - FIRST_TICKET] = [store.keyAt(entry) as Key, this.#times[ticket] as number];
    });
    return pairs.values();
  }

  get [Symbol.toStringTag](): string {
    return "SeenSet";
  }

  /** @internal */
  [INSPECT](): string {
    return `SeenSet(${this.size})`;
  }

  // These run user code, which may throw or call this set. A key that they store has no ticket, and so is not seen.

  #enter(key: unknown): number {
    const entry = this.#store.insert(key, NO_TICKET);
    if (entry < 0) this.#stored++;
    return Math.abs(entry);
  }

  /** Returns each entry's distance from the origin. */
  #enterAll(items: Iterable<unknown>): Uint32Array {
    const [store, selection] = [this.#store, this.#selection];
    const { entries } = store;
    const offsets = new GrowingArray(Uint32Array, knownLength(items));
    const accept = (entry: number): void => {
      if (entries.ordinalAt(entry) === this.#stored) {
        entries.setValueAt(entry, NO_TICKET);
        this.#stored++;
      }
      offsets.push(entry - originOf(entries));
    };
    const load = new BulkLoad(store, { operation: INSERT, accept });
    this.#batches++;
    try {
      load.all(items, selection && (() => loadSelected(load, items, selection)));
    } finally {
      this.#batches--;
    }
    return offsets.finish();
  }

  #find(item: unknown): number {
    const keyOf = this.#keyOf;
    const entry = this.#store.find(keyOf === undefined ? item : keyOf(item));
    return entry !== ABSENT && (this.#store.valueAt(entry) as number) >= this.#front ? entry : ABSENT;
  }

  // These run none.

  /** Gives the entry's key a ticket, unless it has one and keeps that. Returns whether it had none. */
  #admit(entry: number, time: number, refreshes: boolean): boolean {
    if (this.#next === this.#times.length) this.#times = withRoom(this.#times, this.#next + 1);
    if (time > this.#clock) this.#advance(time);
    const ticket = this.#store.valueAt(entry) as number;
    const isNew = ticket < this.#front;
    if (!isNew && !refreshes) return false;
    if (!isNew) this.#giveUp(ticket);
    this.#store.setValueAt(entry, this.#next);
    this.#times[this.#next++] = this.#clock;
    if (++this.#size <= this.#max) return isNew;
    while (Number.isNaN(this.#times[this.#front++]));
    this.#size--;
    this.#evicted++;
    return true;
  }

  #giveUp(ticket: number): void {
    this.#times[ticket] = Number.NaN;
    this.#size--;
  }

  #advance(clock: number): void {
    this.#clock = clock;
    for (; this.#front < this.#next; this.#front++) {
      const time = this.#times[this.#front] as number;
      if (clock < time + this.#ttl) break;
      if (!Number.isNaN(time)) this.#size--;
    }
  }

  /** For a call that brings no time of its own. */
  #tick(): void {
    const now = this.#timeOf === undefined ? Date.now() : -Infinity;
    if (now > this.#clock) this.#advance(now);
    this.#tidy();
  }

  #tidy(): void {
    const size = this.#size;
    if (Math.max(this.#stored, this.#next) - size > size / 2 + MIN_WASTE && this.#batches === 0) this.#sweep();
  }

  #sweep(): void {
    const times = new Float64Array(2 * this.#size + 16);
    let next = FIRST_TICKET;
    for (let ticket = this.#front; ticket < this.#next; ticket++)
      if (!Number.isNaN(this.#times[ticket])) times[next++] = this.#times[ticket] as number;
    sweep(this.#store.entries, this.#front, this.#size, this.#renumbering(), () => {
      this.#times = times;
      this.#front = FIRST_TICKET;
      this.#next = next;
      this.#stored = this.#size;
    });
  }

  /** What each ticket in use would be if there were no gaps. */
  #renumbering(): (ticket: number) => number {
    const front = this.#front;
    if (this.#next - front === this.#size) return (ticket) => ticket - front + FIRST_TICKET;
    const tickets = new Int32Array(this.#next - front);
    for (let i = 0, next = FIRST_TICKET; i < tickets.length; i++)
      if (!Number.isNaN(this.#times[front + i])) tickets[i] = next++;
    return (ticket) => tickets[ticket - front] as number;
  }
}

/** An iterator may give one object many times, so each of its items is read before the next is asked for. */
function* collecting<Item>(items: Iterable<Item>, all: Item[], read?: (item: Item) => void): Generator<Item> {
  for (const item of items) {
    read?.(item);
    all.push(item);
    yield item;
  }
}

function checkLimit(name: string, value: unknown, isValid: (value: number) => boolean, wanted: string): number {
  if (typeof value === "number" && isValid(value)) return value;
  const problem = `SeenSet: \`${name}\` must be ${wanted}, not ${describeValue(value)}`;
  throw typeof value === "number" ? new RangeError(problem) : new TypeError(problem);
}

function checkTime(value: unknown, whose: string): number {
  const time = typeof value === "object" && kindOf(value) === DATE ? timeOf(value as object) : value;
  if (Number.isFinite(time)) return time as number;
  const problem = `${whose} must be a finite number of milliseconds or a valid Date, not ${describeValue(value)}`;
  throw typeof time === "number" ? new RangeError(problem) : new TypeError(problem);
}
