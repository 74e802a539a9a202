import { type Countable, Counter } from "../collections/counter.js";
import { describeValue } from "../keys/describe.js";
import { checkOptions } from "../keys/options.js";
import type { RedisClient } from "./client.js";
import { group, tally } from "./combine.js";
import { Handle } from "./handle.js";
import { TOTAL_BASE } from "./layout.js";
import { COMMON_OPTIONS, idFrom, type RedisCounterOptions, type RedisWriteOptions } from "./options.js";
import { distinctPages, highest } from "./scan.js";
import { inParallel } from "./send.js";
import { GET, TOTAL } from "./shard-scripts.js";
import { write } from "./write.js";

/**
 * Exact counts in Redis that any number of processes share, by keys that compare by value. It iterates `[key, count]`.
 *
 * @example
 * const routes = new RedisCounter(client, "routes");
 * await routes.addAll(countBy(flights, ["origin", "destination"]), { id: "2026-03.csv" });
 * await routes.mostCommon(10);
 */
export class RedisCounter<Key = unknown> implements AsyncIterable<[Key, number]> {
  readonly #handle: Handle;

  /** Nothing is sent until the first call. */
  constructor(client: RedisClient, name: string, options: RedisCounterOptions = {}) {
    checkOptions("RedisCounter", options, COMMON_OPTIONS);
    this.#handle = new Handle("RedisCounter", "counter", client, name, options);
  }

  /** Counts every item, or adds the counts of a `Counter`, `HashMap` or `Map`, which must be whole numbers. */
  async addAll(items: Countable<Key>, options?: RedisWriteOptions): Promise<void> {
    const id = idFrom("addAll", options);
    await write(this.#handle, "addAll", tally("addAll", this.#handle.codec, items), id);
  }

  /** The count, or 0 for an absent key. */
  async get(key: Key): Promise<number> {
    return (await this.#countsOf("get", [key]))[0] as number;
  }

  /** The count of each key, in their order. */
  async getEach(keys: Iterable<Key>): Promise<number[]> {
    return this.#countsOf("getEach", keys);
  }

  async #countsOf(caller: string, given: Iterable<Key>): Promise<number[]> {
    const { keys, codes } = group(caller, this.#handle.codec, given, undefined);
    const [plan, replies] = await this.#handle.lookUp(caller, GET, keys);
    const counts = new Float64Array(plan.size);
    for (const [number, { first }] of plan.pieces.entries()) {
      counts.set(replies[number]?.toString().split(",").map(Number) ?? [], first);
    }
    return Array.from(codes, (code) => counts[plan.places[code] as number] as number);
  }

  /** The `n` highest counts, or all of them, highest first. Which of several tied keys make the cut is not set. */
  async mostCommon(n: number = Number.POSITIVE_INFINITY): Promise<[Key, number][]> {
    if (typeof n !== "number" || Math.trunc(n) !== n) {
      throw new TypeError(`mostCommon needs a whole number, not ${describeValue(n)}`);
    }
    const handle = this.#handle;
    return handle.read("mostCommon", async (visit) => {
      const ranked = await highest(handle, visit, Math.max(n, 0));
      return ranked.map(([key, count]) => [handle.codec.decode(key) as Key, count]);
    });
  }

  /** The sum of the counts. Each shard keeps its own, so no key is read. */
  async total(): Promise<number> {
    return this.#handle.read("total", async (visit) => {
      let total = 0n;
      await inParallel(visit.shards, async (shard) => {
        const [high = 0, low = 0] = await this.#handle.onShard(TOTAL, 2, visit, shard, []);
        total += BigInt(String(high)) * BigInt(TOTAL_BASE) + BigInt(String(low));
      });
      if (!Number.isSafeInteger(Number(total))) throw new RangeError(`the total, ${total}, is too large for a number`);
      return Number(total);
    });
  }

  /** The number of keys, those with a count of zero or less included. */
  async size(): Promise<number> {
    return this.#handle.size();
  }

  /** A local copy of all the counts. */
  async toCounter(): Promise<Counter<Key>> {
    const counter = new Counter<Key>();
    for await (const page of distinctPages("toCounter", this.#handle)) {
      for (const [key, count] of page) counter.add(key as Key, count);
    }
    return counter;
  }

  /** Removes the keys and the remembered ids. The name keeps its settings, so other handles stay good. */
  async clear(): Promise<void> {
    return this.#handle.clear();
  }

  /** Each key once, with its count, in no set order. */
  async *[Symbol.asyncIterator](): AsyncGenerator<[Key, number], undefined> {
    for await (const page of distinctPages("iterating", this.#handle)) yield* page as [Key, number][];
  }
}
