import { Counter, HashSet } from "keywise";
import { RedisCounter, RedisSet } from "keywise/redis";
import { expect } from "vitest";
import { AWKWARD_KEYS, Owner } from "./samples.js";
import { collect, freshName, range } from "./setups.js";

/** A set and a counter in Redis, each beside a local one that gets the same keys. */
export class Twins {
  localSet = new HashSet();
  localCounter = new Counter();

  constructor(client, options) {
    this.names = [freshName(), freshName()];
    this.set = new RedisSet(client, this.names[0], options);
    this.counter = new RedisCounter(client, this.names[1], options);
  }

  /** `disturb` runs beside each of the two calls. `finish` may repeat a call that fails. */
  async add(keys, disturb = () => {}, finish = (call) => call()) {
    const [, fresh] = await Promise.all([disturb(), finish((id) => this.set.unique(keys, { id }))]);
    expect(fresh).toEqual(keys.filter((key) => this.localSet.insert(key)));
    await Promise.all([disturb(), finish((id) => this.counter.addAll(keys, { id }))]);
    this.localCounter.addAll(keys);
  }

  async check() {
    expect(new Counter(await collect(this.set)).equals(new Counter(this.localSet))).toBe(true);
    expect((await this.counter.toCounter()).equals(this.localCounter)).toBe(true);
    expect(await this.counter.total()).toBe(this.localCounter.total());
  }
}

/** What a program does about a failed call: it repeats it with the error's id. */
export async function repeating(call) {
  let id: string | undefined;
  for (let tries = 1; ; tries++) {
    try {
      return await call(id);
    } catch (error) {
      if (tries === 5 || error.id === undefined) throw error;
      id = error.id;
    }
  }
}

/** Calls each method of both classes, with keys and replies that are not valid text. */
export async function useEveryMethod(client) {
  const twins = new Twins(client, { shards: 4, classes: [Owner] });
  const { set, counter } = twins;
  await twins.add([...range(500), ...AWKWARD_KEYS]);
  await twins.add(range(500, 250));
  await counter.addAll(new Map([["large", 2 ** 27]]));
  twins.localCounter.add("large", 2 ** 27);
  await twins.check();
  expect([...(await set.hasEach(range(1000)))]).toEqual(range(1000).map((key) => Number(key < 750)));
  expect(await set.deleteAll(range(500, 500))).toBe(250);
  expect([await set.size(), await counter.size()]).toEqual([twins.localSet.size - 250, twins.localCounter.size]);
  expect([await counter.get(300), await counter.getEach([2, 750])]).toEqual([2, [1, 0]]);
  expect(await counter.mostCommon(1)).toEqual([["large", 2 ** 27]]);
  await Promise.all([set.clear(), counter.clear()]);
  expect([await set.size(), await counter.total()]).toEqual([0, 0]);
}
