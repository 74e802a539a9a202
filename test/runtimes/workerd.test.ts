import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { rolldown } from "rolldown";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import {
  ALL_PASSED,
  ENCODINGS_PASSED,
  expectSnapshotsPassed,
  installed,
  STREAMS_PASSED,
  useProject,
} from "./project.js";

/** No WeakRef, FinalizationRegistry, `new Function` or Node modules. */
const EARLY_DATE = "2023-01-01";
const LATE_DATE = "2026-12-01";

const folder = useProject();

// As Wrangler does: these conditions, and each .wasm file a module of its own.
beforeAll(async () => {
  const bundle = await rolldown({
    input: join(folder, "workerd.js"),
    resolve: { conditionNames: ["workerd", "worker", "browser", "import"] },
    external: /\.wasm$/,
    makeAbsoluteExternalsRelative: false,
  });
  await bundle.write({ file: join(folder, "bundle.js") });
});

/** Starts the Worker on a free port of this machine, and asks it for one suite. */
async function resultOf(suite, date) {
  const wasm = (name) => `(name = "${name}", wasm = embed "node_modules/keywise/dist/workerd/${name}")`;
  const configuration = `
    using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      services = [(name = "main", worker = (
        modules = [(name = "bundle.js", esModule = embed "bundle.js"), ${["table.wasm", "scan.wasm", "rewrite.wasm"].map(wasm)}],
        compatibilityDate = "${date}",
      ))],
      sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")],
    );`;
  writeFileSync(join(folder, "config.capnp"), configuration);
  const server = spawn(installed(".bin/workerd"), ["serve", "config.capnp", "--control-fd=1"], {
    cwd: folder,
    stdio: ["ignore", "pipe", "inherit"],
  });
  onTestFinished(() => void server.kill("SIGKILL"));
  const [announcement] = await Promise.race([once(server.stdout, "data"), once(server, "exit")]);
  const { port } = JSON.parse(announcement);
  if (port === undefined) throw new Error("workerd did not start");
  return (await fetch(`http://127.0.0.1:${port}/${suite}`)).json();
}

describe.each([EARLY_DATE, LATE_DATE])("with the compatibility date %s", (date) => {
  test("passes the smoke suite", async () => expect(await resultOf("smoke", date)).toEqual(ALL_PASSED));

  test("reads streams", async () => expect(await resultOf("streams", date)).toEqual(STREAMS_PASSED));

  test("exchanges snapshots", async () => expectSnapshotsPassed(await resultOf("snapshots", date)));

  test("decodes as the standard says", async () => expect(await resultOf("encodings", date)).toEqual(ENCODINGS_PASSED));

  test("collections filled at start-up work in a request", async () => {
    expect(await resultOf("startUp", date)).toEqual([200_000, 7, 3, true]);
  });
});

test("the early date does lack weak references", async () => {
  expect(await resultOf("globals", EARLY_DATE)).toEqual(["undefined", "undefined"]);
});

test("a seed drawn at start-up differs from one start to the next", async () => {
  expect(await resultOf("hashes", LATE_DATE)).not.toEqual(await resultOf("hashes", LATE_DATE));
});
