import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { HOST, LocalServer } from "../../examples/local-redis.js";
import { blocksOf, runModule } from "../docs/blocks.js";
import { ROOT } from "../support/child.js";

const examplesIn = (page) => blocksOf(readFileSync(join(ROOT, "docs", page), "utf8"));
const RECIPES = examplesIn("recipes.md").filter(({ code }) => code.includes("keywise/redis"));

test.each([...examplesIn("redis.md"), ...RECIPES])("the example at line $line", async ({ code }) => {
  const server = await LocalServer.start();
  onTestFinished(() => server.stop());
  vi.stubEnv("REDIS_URL", `redis://${HOST}:${server.port}`);
  runModule(ROOT, code);
  expect(await server.command("DBSIZE")).toBeGreaterThan(0);
});

test("the flights, counted by several processes, agree with a local count", () => {
  const { status, stdout, stderr } = spawnSync(process.execPath, [".cache/examples/flights-redis.js"], { cwd: ROOT });
  expect(status, String(stderr)).toBe(0);
  expect(String(stdout)).toMatch(/^3,000,000 flights on 3,399 routes.*agree on every route/s);
});
