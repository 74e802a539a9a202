// A failover outlasts the time that a command is given, so all the clients go through the same one.

import * as ioredis from "ioredis";
import * as redis6 from "redis";
import * as redis5 from "redis5";
import { expect, onTestFinished, test } from "vitest";
import { Sentinel } from "./sentinel.js";
import { errorOf, range } from "./setups.js";
import { repeating, Twins } from "./twins.js";

test("calls that a long failover rejects are applied once when they are repeated", async () => {
  const sentinel = new Sentinel();
  onTestFinished(() => sentinel.stop());
  await sentinel.start();
  const clients = await Promise.all(
    [redis5, redis5, redis6, redis6, ioredis].map((library) => sentinel.connect(library, onTestFinished)),
  );
  for (const i of [1, 3]) clients[i] = await clients[i].acquire();
  const everyTwins = clients.map((client) => new Twins(client, { shards: 4 }));
  for (const twins of everyTwins) await twins.add(range(100));
  await sentinel.primary.command("SET", "last", "write");
  await sentinel.primary.command("WAIT", 1, 0);
  await sentinel.primary.kill();

  const errors = await Promise.all(everyTwins.map(({ counter }) => errorOf(counter.addAll(range(200)))));
  for (const { id, message } of errors) expect(message).toContain(`repeat it with the id "${id}"`);
  await sentinel.failOver();
  const finish = async (twins, i) => {
    await repeating(() => twins.counter.addAll(range(200), { id: errors[i].id }));
    twins.localCounter.addAll(range(200));
    await twins.add(range(300));
    await twins.check();
  };
  await Promise.all(everyTwins.map(finish));
});
