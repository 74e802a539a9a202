// A primary, its replica and a Sentinel that watches them.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Redis } from "ioredis";
import { vi } from "vitest";
import { HOST, LocalServer, serverProgram } from "../../examples/local-redis.js";

const NAME = "primary";
const PATIENTLY = { timeout: 60_000, interval: 20 };

async function freePort() {
  const probe = createServer().listen(0, HOST);
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

export async function startReplica(primary) {
  await primary.command("CONFIG", "SET", "repl-diskless-sync-delay", 0);
  const replica = await LocalServer.start(["--replicaof", HOST, String(primary.port)]);
  await vi.waitUntil(async () => (await primary.command("INFO", "replication")).includes("state=online"), PATIENTLY);
  return replica;
}

export class Sentinel {
  #folder = mkdtempSync(join(tmpdir(), "keywise-sentinel-"));
  #process;
  #admin;

  async start() {
    this.primary = await LocalServer.start();
    this.replica = await startReplica(this.primary);
    this.address = { host: HOST, port: await freePort() };
    const file = join(this.#folder, "sentinel.conf");
    // A quorum of 2 is never met, so it fails over only when it is told to.
    const watch = `sentinel monitor ${NAME} ${HOST} ${this.primary.port} 2\nsentinel down-after-milliseconds ${NAME} 2000`;
    writeFileSync(file, `bind ${HOST}\nport ${this.address.port}\n${watch}\n`);
    this.#process = spawn(serverProgram(), [file, "--sentinel"], { cwd: this.#folder, stdio: ["ignore", "pipe", 2] });
    let log = "";
    this.#process.stdout.on("data", (chunk) => {
      log += chunk;
    });
    await vi.waitUntil(() => log.includes("+slave"), PATIENTLY);
    this.#admin = new Redis({ ...this.address, protocol: 2 });
  }

  /** `library` is a version of node-redis, or ioredis. */
  async connect(library, whenDone, options) {
    const client = library.createSentinel
      ? library.createSentinel({ name: NAME, sentinelRootNodes: [{ ...this.address }], ...options })
      : new Redis({ name: NAME, sentinels: [this.address], lazyConnect: true, ...options });
    whenDone(() => (library.createSentinel ? client.destroy() : client.disconnect()));
    await client.on("error", () => {}).connect();
    return client;
  }

  failOver() {
    return vi.waitFor(() => this.#admin.call("SENTINEL", "FAILOVER", NAME), PATIENTLY);
  }

  async stop() {
    this.#admin?.disconnect();
    if (this.#process?.kill("SIGKILL")) await once(this.#process, "exit");
    await Promise.all([this.primary?.stop(), this.replica?.stop()]);
    rmSync(this.#folder, { recursive: true, force: true });
  }
}
