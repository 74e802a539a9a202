// Eviction that is switched on after a handle has opened.

import { RedisCounter, RedisSet } from "keywise/redis";
import { beforeEach, expect, onTestFinished, test } from "vitest";
import { collect, freshName, onEverySetup, range } from "./setups.js";

const long = (key) => `${key}`.padEnd(300);

function everyCall(handle) {
  const calls =
    handle instanceof RedisSet
      ? { unique: [1], hasEach: [1], deleteAll: [1] }
      : { addAll: [1], get: 1, getEach: [1], mostCommon: 1, total: undefined, toCounter: undefined };
  return [handle.size(), collect(handle), ...Object.entries(calls).map(([method, given]) => handle[method](given))];
}

async function expectAllToReject(handle, words) {
  await Promise.all(everyCall(handle).map((call) => expect(call).rejects.toThrow(words)));
}

onEverySetup((setup) => {
  beforeEach(() => setup.everywhere("FLUSHALL"));

  async function setPolicy(node, policy) {
    await node.command("CONFIG", "SET", "maxmemory", policy === "noeviction" ? 0 : "1gb");
    await node.command("CONFIG", "SET", "maxmemory-policy", policy);
  }

  /** Has the server evict just this key, by making it the only one that may expire. The policy stays on. */
  async function evict(key) {
    const node = await setup.nodeOf(key);
    onTestFinished(() => setPolicy(node, "noeviction"));
    for (const other of await node.command("KEYS", "*")) await node.command("PERSIST", other);
    await node.command("EXPIRE", key, 1000);
    await setPolicy(node, "volatile-lru");
    await node.command("CONFIG", "SET", "maxmemory", 1);
    await expect.poll(() => node.command("EXISTS", key)).toBe(0);
    await setPolicy(node, "volatile-lru");
    return node;
  }

  const balanced = new Map(range(2).map((key) => [key, 2 * key - 1]));
  test.each([
    ["a set", RedisSet, (set) => set.unique(range(50))],
    ["a set of long keys", RedisSet, (set) => set.unique(range(50).map(long))],
    ["a set after a deletion", RedisSet, (set) => set.unique(range(50)).then(() => set.deleteAll([7, long(7)]))],
    ["a counter", RedisCounter, (counter) => counter.addAll(range(50))],
    ["a counter whose sum is 0", RedisCounter, (counter) => counter.addAll(balanced)],
  ])("%s whose keys were evicted is refused until it is cleared", async (_, Kind, fill) => {
    const [client, name] = [await setup.connect(), freshName()];
    const open = new Kind(client, name, { shards: 1 });
    await fill(open);
    await setPolicy(await evict(`keywise:{${name}:0}:keys`), "noeviction");
    for (const handle of [open, new Kind(client, name)]) await expectAllToReject(handle, "keys are gone");
    await new Kind(client, name).clear();
    expect(await open.size()).toBe(0);
    await Promise.all(everyCall(open));
  });

  test("a set that is emptied by deleting is not taken for lost", async () => {
    const set = new RedisSet(await setup.connect(), freshName(), { shards: 1 });
    for (const keys of [range(3), [1, long(1)], [long(1), 1], [long(1), long(2)]]) {
      expect(await set.unique(keys)).toEqual(keys);
      for (const key of keys) expect(await set.deleteAll([key])).toBe(1);
      expect(await set.size()).toBe(0);
    }
  });

  test("a scan's pages stay small for long keys, whatever is written later", async () => {
    const name = freshName();
    const set = new RedisSet(await setup.connect(), name, { shards: 1 });
    await set.unique([long(1), long(2)]);
    await set.deleteAll([long(1)]);
    await set.unique([1]);
    expect(Number(await setup.onKey("HGET", `keywise:{${name}:0}:head`, "longest"))).toBeGreaterThan(300);
  });

  test.for([RedisSet, RedisCounter].map((Kind) => [Kind.name, Kind]))(
    "an open %s notices the policy before anything is lost",
    async ([, Kind]) => {
      const name = freshName();
      const handle = new Kind(await setup.connect(), name, { shards: 1 });
      await handle.size();
      const node = await setup.nodeOf(`keywise:{${name}}:settings`);
      onTestFinished(() => setPolicy(node, "noeviction"));
      await setPolicy(node, "allkeys-lru");
      await expectAllToReject(handle, "policy allkeys-lru");
      await setPolicy(node, "noeviction");
      await Promise.all(everyCall(handle));
    },
  );

  // In a cluster, the settings of this name are on another node than its shard.
  const APART = "b";

  test.each([":0}:markers", "}:ids"])("a repeat is refused after its %s were evicted", async (part) => {
    const counter = new RedisCounter(await setup.connect(), APART, { shards: 1 });
    await counter.addAll(["a"], { id: "once" });
    const node = await evict(`keywise:{${APART}${part}`);
    await expect(counter.addAll(["a"], { id: "once" })).rejects.toThrow("policy volatile-lru");
    await setPolicy(node, "noeviction");
    expect(await counter.get("a")).toBe(1);
  });

  test("a shard that promises no key is refused while its server evicts", async () => {
    const set = new RedisSet(await setup.connect(), APART, { shards: 1 });
    await set.unique([long(1), long(2)]);
    await set.deleteAll([long(1)]);
    const node = await evict(`keywise:{${APART}:0}:keys`);
    expect(node === (await setup.nodeOf(`keywise:{${APART}}:settings`))).toBe(setup.nodes.length === 1);
    await expectAllToReject(set, "policy volatile-lru");
  });

  test("keys that outlive their settings and head are not taken into a new name", async () => {
    const [client, name] = [await setup.connect(), freshName()];
    await new RedisSet(client, name, { shards: 1 }).unique([1]);
    for (const part of ["}:settings", ":0}:head"])
      await setPolicy(await evict(`keywise:{${name}${part}`), "noeviction");
    const set = new RedisSet(client, name);
    await expectAllToReject(set, "lost data");
    await set.clear();
    expect(await set.unique([1])).toEqual([1]);
  });
});
