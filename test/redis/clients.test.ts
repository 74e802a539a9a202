// The kinds and versions of client that the other tests do not run on.

import * as ioredis from "ioredis";
import { RedisCounter, RedisSet } from "keywise/redis";
import * as redis6 from "redis";
import * as redis4 from "redis4";
import * as redis5 from "redis5";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { HOST, startCluster } from "../../examples/local-redis.js";
import { Sentinel } from "./sentinel.js";
import { errorOf, freshName } from "./setups.js";
import { useEveryMethod } from "./twins.js";

const sentinel = new Sentinel();
let nodes = [];
beforeAll(async () => {
  [nodes] = await Promise.all([startCluster(), sentinel.start()]);
});
afterAll(() => Promise.all([sentinel, ...nodes].map((server) => server.stop())));

const primary = () => ({ socket: { host: HOST, port: sentinel.primary.port } });
const cluster = () => ({ rootNodes: nodes.map(({ port }) => ({ socket: { host: HOST, port } })) });

/** It has no listener for errors, so one that is thrown at it fails the run. */
async function connected(client) {
  await client.connect();
  onTestFinished(() => (client.destroy ? client.destroy() : client.disconnect()));
  return client;
}

function expectRefusal(client, wayOut) {
  for (const Kind of [RedisSet, RedisCounter]) {
    expect(() => new Kind(client, "a")).toThrow(
      new TypeError(`${Kind.name} cannot use node-redis in legacy mode; give it ${wayOut}`),
    );
  }
}

describe.each([
  [5, redis5],
  [6, redis6],
])("node-redis %i", (_, library) => {
  test.each([2, 3])("a Sentinel and its leases work and stay as they were, in RESP%i", async (RESP) => {
    const client = await sentinel.connect(library, onTestFinished, { RESP, masterPoolSize: 2, replicaPoolSize: 1 });
    const staysText = async (one) => {
      await useEveryMethod(one);
      expect(await one.echo("text")).toBe("text");
    };
    const lease = await client.acquire();
    await staysText(lease);
    await lease.release();
    await staysText(client);
    // This needs the whole pool, so it would wait for ever for a lease that was not given back.
    await client.use(() => client.use(staysText));
  });

  test("a Sentinel keeps the user's own type mapping", async () => {
    const typeMapping = { [library.RESP_TYPES.NUMBER]: String };
    const client = await sentinel.connect(library, onTestFinished, { commandOptions: { typeMapping } });
    await useEveryMethod(client);
    expect([await client.incr(freshName()), await client.echo("text")]).toEqual(["1", "text"]);
  });

  test("a released lease rejects without waiting for an answer", async () => {
    const lease = await (await sentinel.connect(library, onTestFinished)).acquire();
    await lease.release();
    const { message } = await errorOf(new RedisSet(lease, freshName()).unique([1]));
    expect(message).toContain("released");
    expect(message).not.toContain("no answer");
  });

  test.each([
    ["createClient", primary],
    ["createClientPool", primary],
    ["createCluster", cluster],
  ])("%s works and stays as it was", async (create, address) => {
    const client = await connected(library[create](address()));
    await useEveryMethod(client);
    await client.set("mine", "text");
    expect(await client.get("mine")).toBe("text");
  });

  test("legacy() is refused", async () => {
    const client = await connected(library.createClient(primary()));
    expectRefusal(client.legacy(), "the client that `legacy()` was called on");
  });
});

test("node-redis 4 works on one server and on a cluster", async () => {
  await useEveryMethod(await connected(redis4.createClient(primary())));
  await useEveryMethod(await connected(redis4.createCluster(cluster())));
});

test("legacyMode is refused in node-redis 4, and the way out works", async () => {
  const client = await connected(redis4.createClient({ ...primary(), legacyMode: true }));
  expectRefusal(client, "`client.v4`");
  await useEveryMethod(client.v4);
});

test("later versions ignore legacyMode, and work", async () => {
  await useEveryMethod(await connected(redis6.createClient({ ...primary(), legacyMode: true })));
});

test.each([
  ["node-redis 6", redis6],
  ["ioredis", ioredis],
])("%s works behind a Sentinel with a keyPrefix", async (keyPrefix, library) => {
  await useEveryMethod(await sentinel.connect(library, onTestFinished, { keyPrefix }));
  expect(await sentinel.primary.command("KEYS", `${keyPrefix}keywise:*:settings`)).toHaveLength(2);
});

test("a reply that is not bytes is never taken as an answer", async () => {
  const [client, name] = [await sentinel.connect(ioredis, onTestFinished), freshName()];
  const [set, counter] = [new RedisSet(client, name), new RedisCounter(client, freshName())];
  await Promise.all([set.size(), counter.size()]);
  await expect(new RedisSet(client.pipeline(), name).unique([1])).rejects.toThrow("not a list of Buffers");
  for (const change of [(reply) => reply.map(String), () => [], () => null]) {
    ioredis.Command.setReplyTransformer("evalsha", change);
    try {
      const calls = [set.unique([1]), set.hasEach([1]), set.clear(), counter.addAll([1]), counter.total()];
      for (const error of await Promise.all(calls.map(errorOf)))
        expect(error.message).toContain("not a list of Buffers");
    } finally {
      ioredis.Command.setReplyTransformer("evalsha", (reply) => reply);
    }
  }
  expect([await set.size(), await counter.size()]).toEqual([0, 0]);
});
