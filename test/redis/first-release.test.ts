// Sharing names with the first release, commit 422a1f2, from a recording of what it stored and what it sent next.

import { readFileSync } from "node:fs";
import { RedisCounter, RedisSet } from "keywise/redis";
import { beforeEach, expect, test } from "vitest";
import { collect, onEverySetup } from "./setups.js";

/** A call is a list of EVALs, each with its script's number. Words are bytes, in Latin-1. Never record it again. */
const { stored, scripts, calls } = JSON.parse(readFileSync(new URL("first-release.json", import.meta.url), "utf8"));
const bytesOf = (words) => words.map((word) => Buffer.from(word, "latin1"));
const LONG = "x".repeat(300);

onEverySetup((setup) => {
  async function released(call) {
    for (const [script, keys, ...words] of calls[call]) {
      const [status] = await (await setup.nodeOf(words[0])).command("EVAL", scripts[script], keys, ...bytesOf(words));
      expect(status).toBe("ok");
    }
  }
  const open = async (Kind, name) => new Kind(await setup.connect(), name);

  beforeEach(async () => {
    await setup.everywhere("FLUSHALL");
    for (const [command, key, ...words] of stored) await setup.onKey(command, key, ...bytesOf(words));
  });

  test("what it stored opens whole, with its ids", async () => {
    const [short, emptied] = [await open(RedisSet, "short"), await open(RedisSet, "emptied")];
    const [counts, balanced] = [await open(RedisCounter, "counts"), await open(RedisCounter, "balanced")];
    expect(await short.unique([1, 2], { id: "first" })).toEqual([1, 2]);
    await counts.addAll(new Map([["a", 2 ** 27]]), { id: "first" });
    expect([(await collect(short)).sort(), await collect(emptied)]).toEqual([[1, 2], []]);
    expect([await collect(counts), await counts.total()]).toEqual([[["a", 2 ** 27]], 2 ** 27]);
    expect([await balanced.getEach(["a", "b"]), await balanced.total()]).toEqual([[1, -1], 0]);
  });

  test("a shard that it empties is not taken for lost", async () => {
    const short = await open(RedisSet, "short");
    expect(await short.unique([2, 3])).toEqual([3]);
    await released("short.deleteAll([1, 2, 3])");
    expect([await short.size(), await (await open(RedisSet, "short")).size()]).toEqual([0, 0]);
    await released("short.unique([4])");
    expect(await short.unique([3, 4])).toEqual([3]);
  });

  test.each([
    ["[LONG]", "[1]"],
    ["[1]", "[LONG]"],
  ])("nor is one with a long key, where it deletes %s and then %s", async (...batches) => {
    const long = await open(RedisSet, "long");
    for (const batch of [[LONG], [1]]) await long.unique(batch);
    for (const batch of batches) await released(`long.deleteAll(${batch})`);
    expect(await long.unique([1, LONG])).toEqual([1, LONG]);
  });

  test("both add to one counter, and it may clear it", async () => {
    const counts = await open(RedisCounter, "counts");
    await counts.addAll(new Map([["a", -(2 ** 28) - 1]]));
    await released("counts.addAll(a: 2 ** 27)");
    expect([await counts.get("a"), await counts.total()]).toEqual([-1, -1]);
    await released("counts.clear()");
    expect([await counts.get("a"), await counts.total()]).toEqual([0, 0]);
  });

  test("a loss is noticed in its counter, and in its set once that is added to", async () => {
    await (await open(RedisSet, "short")).unique([1]);
    for (const name of ["counts", "short"]) await setup.onKey("DEL", `keywise:{${name}:0}:keys`);
    await expect((await open(RedisCounter, "counts")).get("a")).rejects.toThrow("lost data");
    await expect((await open(RedisSet, "short")).unique([1])).rejects.toThrow("lost data");
  });
});
