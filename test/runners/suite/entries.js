// Runs inside each runner. It uses every entry point where that leans on a global or on the realm of a value.

import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import Redis from "ioredis";
import * as keywise from "keywise";
import { RedisCounter, RedisSet } from "keywise/redis";
import { deserialize, deserializeStream, serialize, serializeStream } from "keywise/snapshot";
import { countStream, uniqueStream } from "keywise/stream";
import { samplesOf } from "../../snapshot/samples.js";

const { Counter, countBy, dataclass, field, HashSet } = keywise;
const LONG = "Łódź".repeat(30);

test("keys of every kind, in numbers that reach the table and generated code", () => {
  const kinds = (i) => [i, `${LONG}${i}`, [i, 1], { i }, new Date(i), Uint8Array.of(i, i >> 8), Buffer.from(`b${i}`)];
  const keys = Array.from({ length: 2000 }, (_, i) => kinds(i % 1000)).flat();
  expect(new HashSet(keys).size).toBe(7000);
  expect([...countBy(keys)].slice(0, 4)).toEqual([0, `${LONG}0`, [0, 1], { i: 0 }].map((key) => [key, 2]));
  expect(() => new HashSet([new Set()])).toThrow(keywise.UnhashableError);
});

test("a frozen record refuses a change", () => {
  const point = new (dataclass({ x: field() }, { frozen: true }))({ x: 1 });
  expect(() => Object.assign(point, { x: 2 })).toThrow(TypeError);
});

test("snapshots", async () => {
  for (const [collection, options] of Object.values(samplesOf(keywise))) {
    expect(deserialize(Buffer.from(serialize(collection)), options).equals(collection)).toBe(true);
    expect((await deserializeStream(serializeStream(collection), options)).equals(collection)).toBe(true);
  }
});

test("streams, with gzip, encodings and folding", async () => {
  const cities = await countStream([gzipSync(`city\n${LONG}\n${LONG}\n`)], { format: "csv", by: "city" });
  expect(cities).toEqual(new Counter([LONG, LONG]));
  const words = await countStream([Buffer.from("É\né\n", "latin1")], { encoding: "latin1", ignoreCase: true });
  expect([...words.values()]).toEqual([2]);
  const rows = [];
  const json = [Buffer.from('[{"a":1,"b":"É"},{"b":"é","a":1.0}]')];
  for await (const chunk of uniqueStream(json, { format: "json", ignoreCase: true })) rows.push(Buffer.from(chunk));
  expect(JSON.parse(Buffer.concat(rows))).toEqual([{ a: 1, b: "É" }]);
});

test("Redis", async () => {
  const client = new Redis(Number(process.env.REDIS_PORT), "127.0.0.1");
  try {
    const set = new RedisSet(client, `set ${process.pid}`, { shards: 2 });
    expect(await set.unique([[1], [LONG], [1]])).toEqual([[1], [LONG]]);
    const counter = new RedisCounter(client, `counter ${process.pid}`, { shards: 2 });
    await counter.addAll([LONG, LONG]);
    expect(await counter.toCounter()).toEqual(new Counter([LONG, LONG]));
  } finally {
    client.disconnect();
  }
});
