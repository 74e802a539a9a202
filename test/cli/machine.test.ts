import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { machineCores, machineMemory } from "../../src/cli/runtime/machine.js";
import { scratchFolder } from "../support/install.js";

test.for([
  ["0::/a/b\n", { "a/memory.max": "300000000", "a/b/memory.max": "max", "a/cpu.max": "50000 100000" }],
  [
    "4:memory:/a/b\n2:cpu,cpuacct:/a\n",
    {
      "memory/a/memory.limit_in_bytes": "300000000",
      "cpu/cpu.cfs_quota_us": "100000",
      "cpu/cpu.cfs_period_us": "100000",
    },
  ],
])("the limits of a parent of the cgroup %j hold", ([cgroup, limits]) => {
  const root = scratchFolder();
  onTestFinished(() => rmSync(root, { recursive: true }));
  const files = Object.entries(limits).map(([name, text]) => [`sys/fs/cgroup/${name}`, `${text}\n`]);
  for (const [name, text] of [["proc/self/cgroup", cgroup], ...files]) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  expect([machineMemory(root), machineCores(root)]).toEqual([300_000_000, 1]);
});
