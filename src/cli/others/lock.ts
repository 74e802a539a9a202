// Node has no file locks. A local socket serves as one: only one process can listen on a name, and the system frees
// the name when that process ends, however it ends.

import { createHash } from "node:crypto";
import { rmSync, statSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { InputError } from "../../input/input.js";
import { EXACT } from "../files/file-input.js";
import { SystemFailure } from "../files/system.js";

/** Of `sun_path` in Linux. */
const ADDRESS_BYTES = 108;

/** Returns what releases the lock on the file at `target`, which messages call `name`. */
export async function lock(name: string, target: string): Promise<() => void> {
  const { dev, ino } = statSync(dirname(target), EXACT);
  const id = `keywise-${createHash("sha256")
    .update(`${dev}:${ino}:${basename(target)}`)
    .digest("hex")
    .slice(0, 32)}`;
  const releases: (() => void)[] = [];
  const releaseAll = (): void => {
    for (const release of releases) release();
  };
  for (const address of fleetingAddresses(id) ?? [join(tmpdir(), id)]) {
    let release = await listen(name, address);
    if (release === undefined && address.startsWith(tmpdir()) && !(await isAnswered(address))) {
      rmSync(address, { force: true });
      release = await listen(name, address);
    }
    if (release === undefined) {
      releaseAll();
      throw new InputError(`another run is using ${name}; try again when it has ended`);
    }
    releases.push(release);
  }
  return releaseAll;
}

/** Elsewhere the name is a file, which outlives a process that is killed. */
function fleetingAddresses(id: string): string[] | undefined {
  if (process.platform === "win32") return [`\\\\.\\pipe\\${id}`];
  if (process.platform !== "linux") return undefined;
  // Node 20 pads a name with zeros and later versions do not, so only a full one is the same in both. Bun refuses that.
  return "bun" in process.versions ? [`\0${id}`] : [`\0${id}`, `\0${id}-`.padEnd(ADDRESS_BYTES, "\0")];
}

/** Resolves to `undefined` if the address is taken. */
function listen(name: string, address: string): Promise<(() => void) | undefined> {
  return new Promise((resolve, reject) => {
    const server = createServer((socket) => socket.destroy());
    server.once("error", (error: NodeJS.ErrnoException) =>
      error.code === "EADDRINUSE" ? resolve(undefined) : reject(new SystemFailure(`lock ${name}`, error)),
    );
    server.listen(address, () => resolve(() => server.close()));
  });
}

function isAnswered(address: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(address, () => resolve(socket.destroy().destroyed));
    socket.once("error", ({ code }: NodeJS.ErrnoException) => resolve(code !== "ECONNREFUSED"));
  });
}
