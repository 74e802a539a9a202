// What the machine offers, within the limits of a container. Node itself looks at the process's own cgroup and not at
// its parents, and Node 20 at no CPU quota.

import { readFileSync } from "node:fs";
import { join } from "node:path";

const os = (): typeof import("node:os") => process.getBuiltinModule("node:os");

export function isNode(): boolean {
  return !("bun" in process.versions || "deno" in process.versions);
}

/** V8 doubles its young generation while objects outlive collections, as rows being sorted do, to nearly 200 MB. */
export function stopYoungGenerationGrowing(): void {
  if (isNode()) process.getBuiltinModule("node:v8").setFlagsFromString("--semi-space-growth-factor=1");
}

/** `root` holds /proc and /sys. */
export function machineMemory(root: string = "/"): number {
  const limits = cgroupsOf(root, "memory").flatMap((folder) =>
    ["memory.max", "memory.high", "memory.limit_in_bytes"].map((name) => Number(textOf(folder, name)) || Infinity),
  );
  return Math.min(os().totalmem(), process.constrainedMemory?.() || Infinity, ...limits);
}

export function machineCores(root: string = "/"): number {
  const limits = cgroupsOf(root, "cpu").map((folder) => {
    const both =
      textOf(folder, "cpu.max") ?? `${textOf(folder, "cpu.cfs_quota_us")} ${textOf(folder, "cpu.cfs_period_us")}`;
    const [quota = 0, period = 0] = both.split(" ").map(Number);
    return quota > 0 && period > 0 ? Math.max(1, Math.round(quota / period)) : Infinity;
  });
  return Math.min(os().availableParallelism(), ...limits);
}

/** The folders of the process's cgroup and of all above it, in either version of the interface. */
function cgroupsOf(root: string, controller: string): string[] {
  return (textOf(root, "proc/self/cgroup") ?? "").split("\n").flatMap((line) => {
    const [, controllers, path = ""] = /^\d+:([^:]*):(.*)$/.exec(line) ?? [];
    if (controllers !== "" && !controllers?.split(",").includes(controller)) return [];
    const steps = path.split("/");
    return steps.map((_, depth) =>
      join(root, "sys/fs/cgroup", controllers && controller, ...steps.slice(0, depth + 1)),
    );
  });
}

function textOf(folder: string, name: string): string | undefined {
  try {
    return readFileSync(join(folder, name), "utf8").trim();
  } catch {
    return undefined;
  }
}
