// Servers that refuse commands: by an ACL, or for lack of replicas.

import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import * as ioredis from "ioredis";
import { RedisCounter, RedisSet } from "keywise/redis";
import * as redis6 from "redis";
import * as redis5 from "redis5";
import { beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { HOST } from "../../examples/local-redis.js";
import { Sentinel, startReplica } from "./sentinel.js";
import { errorOf, freshName, onEverySetup, range, sum } from "./setups.js";
import { Twins, useEveryMethod } from "./twins.js";

const DOCS = readFileSync(new URL("../../docs/redis.md", import.meta.url), "utf8");
const ACL_LINE = DOCS.match(/^ACL SETUSER .*/m)[0].split(" ");
const COMMANDS = ACL_LINE.filter((word) => /^\+\w+$/.test(word)).map((word) => word.slice(1));

const USER = { username: "app", password: "password" };

test("the documented ACL is enough behind a Sentinel", async () => {
  const sentinel = new Sentinel();
  onTestFinished(() => sentinel.stop());
  await sentinel.start();
  await sentinel.primary.command(...ACL_LINE);
  await sentinel.primary.command("ACL", "SETUSER", "default", "-eval", "-evalsha");
  for (const library of [redis5, redis6, ioredis]) {
    const options = library === ioredis ? USER : { nodeClientOptions: USER };
    await useEveryMethod(await sentinel.connect(library, onTestFinished, options));
  }
});

onEverySetup((setup) => {
  const allow = (...changes) => setup.everywhere(...ACL_LINE, ...changes);

  async function connectAsUser() {
    await allow();
    const forNodes = setup.library === "ioredis" ? { redisOptions: USER } : { defaults: USER };
    return setup.connect({ options: setup.nodes.length === 1 ? USER : forNodes });
  }

  test("the documented ACL is enough", async () => {
    await useEveryMethod(await connectAsUser());
  });

  test("a call that an ACL stops at any command is applied once when it is repeated", async () => {
    const client = await connectAsUser();
    const stopped = new Set();
    for (const command of [...COMMANDS, "hincrby"]) {
      const { set, counter } = new Twins(client, { shards: 2 });
      // An id that is claimed already takes the call as far as the shards.
      for (const [round, isClaimed] of [false, true].entries()) {
        const repeated = async (id, call) => {
          if (isClaimed) await allow("-zrangebylex").then(() => errorOf(call({ id: id + round })));
          await allow(`-${command}`);
          await call({ id: id + round }).catch(() => stopped.add(command));
          await allow();
          return call({ id: id + round });
        };
        const keys = range(20, 20 * round);
        expect(await repeated("unique", (options) => set.unique(keys, options)), command).toEqual(keys);
        expect(await repeated("deleteAll", (options) => set.deleteAll(keys, options)), command).toBe(20);
        await repeated("addAll", (options) => counter.addAll(new Map([["a", 2 ** 27]]), options));
      }
      expect([await set.size(), await counter.get("a"), await counter.total()], command).toEqual([0, 2 ** 28, 2 ** 28]);
    }
    expect([...stopped]).toEqual(expect.arrayContaining(["hset", "pexpireat", "sadd", "srem", "zadd"]));
  });

  test.each(["hset", "unlink"])("a clear() that may not use %s forgets no id", async (command) => {
    const counter = new RedisCounter(await connectAsUser(), freshName(), { shards: 2 });
    await counter.addAll(["a"], { id: "once" });
    await allow(`-${command}`);
    await errorOf(counter.clear());
    await allow();
    await counter.addAll(["a"], { id: "once" });
    expect(await counter.get("a")).toBe(1);
  });

  test("a shard's sum is refused where it would be rounded", async () => {
    const name = freshName();
    const counter = new RedisCounter(await setup.connect(), name, { shards: 1 });
    await counter.addAll(["a"]);
    await setup.onKey("HSET", `keywise:{${name}:0}:head`, "high", 2 ** 53 - 1);
    await expect(counter.addAll(new Map([["a", 2 ** 26]]))).rejects.toThrow("2^79");
    expect(await counter.get("a")).toBe(1);
  });

  test.runIf(setup.place === "one server")("a call waits while its server is a replica", async () => {
    const [node, set] = [setup.nodes[0], new RedisSet(await setup.connect(), freshName())];
    await set.unique([1]);
    // It cannot sync with itself, so it keeps its data.
    await node.command("REPLICAOF", HOST, node.port);
    const promoted = sleep(200).then(() => node.command("REPLICAOF", "NO", "ONE"));
    expect((await Promise.all([set.unique([1, 2]), promoted]))[0]).toEqual([2]);
  });

  describe("NOREPLICAS", () => {
    beforeEach(async ({ skip }) => {
      const [server] = await setup.everywhere("INFO", "server");
      skip(server.includes("redis_version:6."), "Redis 6.2 lets scripts write without replicas");
    });

    const needReplicas = (count) => setup.everywhere("CONFIG", "SET", "min-replicas-to-write", count);
    const refusals = async () => {
      const stats = (await setup.everywhere("INFO", "errorstats")).join();
      return sum([...stats.matchAll(/NOREPLICAS:count=(\d+)/g)].map(([, count]) => Number(count)));
    };

    /** Ends the shortage only once the call has been refused. */
    async function through(call, end = () => needReplicas(0)) {
      onTestFinished(() => needReplicas(0));
      await needReplicas(1);
      const before = await refusals();
      const ending = expect.poll(refusals, { timeout: 60_000, interval: 10 }).toBeGreaterThan(before).then(end);
      return (await Promise.all([call(), ending]))[0];
    }

    test("each call that writes is tried again", async () => {
      const { set, counter } = new Twins(await setup.connect(), { shards: 4 });
      expect(await through(() => set.size())).toBe(0);
      expect(await through(() => set.unique(range(50)))).toEqual(range(50));
      expect(await through(() => set.deleteAll(range(10)))).toBe(10);
      await through(() => counter.addAll(range(50)));
      expect(await counter.total()).toBe(50);
      await through(() => counter.clear());
      expect(await counter.total()).toBe(0);
    });

    test.runIf(setup.place === "one server")("a call finishes when a replica joins", async () => {
      const set = new RedisSet(await setup.connect(), freshName());
      let replica: unknown;
      onTestFinished(() => replica?.stop());
      const join = async () => {
        replica = await startReplica(setup.nodes[0]);
      };
      expect(await through(() => set.unique(range(50)), join)).toEqual(range(50));
    });
  });
});
