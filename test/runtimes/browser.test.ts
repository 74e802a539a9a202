import { existsSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { type Browser, chromium } from "playwright-core";
import { build, preview } from "vite";
import { afterAll, beforeAll, expect, test } from "vitest";
import { ALL_PASSED, ENCODINGS_PASSED, expectSnapshotsPassed, STREAMS_PASSED, useProject } from "./project.js";

const CHROMIUM = process.env.CHROMIUM ?? "/usr/bin/chromium";
const WASM_ONLY = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'";

const folder = useProject();
const settings = { root: folder, configFile: false, logLevel: "error" };
let browser: Browser;

beforeAll(async () => {
  if (!existsSync(CHROMIUM)) throw new Error(`${CHROMIUM} is missing; install Chromium, or set CHROMIUM to its path`);
  await build(settings);
  browser = await chromium.launch({ executablePath: CHROMIUM });
});
afterAll(() => browser?.close());

async function resultOf(scenario, policy) {
  const headers = policy === undefined ? {} : { "Content-Security-Policy": policy };
  const server = await preview({ ...settings, preview: { host: "127.0.0.1", port: 0, headers } });
  const page = await browser.newPage();
  try {
    await page.goto(`${server.resolvedUrls.local[0]}?${scenario}`, { waitUntil: "commit" });
    return JSON.parse(await page.locator("output").textContent({ timeout: 240_000 }));
  } finally {
    await page.close();
    await server.close();
  }
}

test.each(["smoke", "worker"])("the %s page passes, also where only wasm-unsafe-eval is allowed", async (scenario) => {
  expect(await resultOf(scenario)).toEqual(ALL_PASSED);
  expect(await resultOf(scenario, WASM_ONLY)).toEqual(ALL_PASSED);
});

test("reads streams, more at once than it has memories", async () => {
  expect(await resultOf("streams")).toEqual(STREAMS_PASSED);
});

test("exchanges snapshots, also where only wasm-unsafe-eval is allowed", async () => {
  expectSnapshotsPassed(await resultOf("snapshots"));
  expectSnapshotsPassed(await resultOf("snapshots", WASM_ONLY));
});

test("decodes as the standard says", async () => {
  expect(await resultOf("encodings")).toEqual(ENCODINGS_PASSED);
});

test("that policy does forbid generated code", async () => {
  expect(await resultOf("evaluates", WASM_ONLY)).toMatch(/^EvalError/);
});

test("a policy that forbids WebAssembly gets told what to allow", async () => {
  const { failures } = await resultOf("smoke", "default-src 'self'");
  expect(failures[0]).toContain("Add 'wasm-unsafe-eval'");
});

test("300 tables of 100,000 keys live at once", async () => {
  expect(await resultOf("manyTables")).toBe(300);
});

test("a bundle of HashMap alone stays under 30,950 bytes gzipped", async () => {
  const rolldownOptions = { input: join(folder, "map-only.js") };
  const { output } = await build({ ...settings, build: { write: false, rolldownOptions } });
  const bytes = gzipSync(output.map(({ code }) => code).join("")).length;
  console.log(`A bundle of HashMap alone is ${(bytes / 1000).toFixed(1)} kB gzipped.`);
  expect(bytes).toBeLessThan(30_950);
});
