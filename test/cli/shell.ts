import { spawnSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { ROOT } from "../support/child.js";
import { scratchFolder } from "../support/install.js";

export const CLI = join(ROOT, "dist/cli.js");
/** Built with test/support/tiny-thresholds.ts. In a line of shell it is `tiny`. */
export const TINY_CLI = join(ROOT, ".cache/tiny/cli.js");

/** Runs a line of shell, in which `keywise` is the built command, in a scratch folder that holds `files`. */
export function shell(line, files = {}) {
  const cwd = scratchFolder();
  try {
    for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
    const env = { ...process.env, NODE: process.execPath, CLI, TINY_CLI, TMPDIR: cwd };
    const script = `set -o pipefail; keywise() { "$NODE" "$CLI" "$@"; }; tiny() { "$NODE" "$TINY_CLI" "$@"; }; ${line}`;
    const { status, stdout, stderr } = spawnSync("bash", ["-c", script], {
      cwd,
      env,
      input: "",
      encoding: "utf8",
      maxBuffer: 2 ** 28,
    });
    return { status, stdout, stderr };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

export const printed = (stdout) => ({ status: 0, stdout, stderr: "" });

export const noted = (stdout, ...notes) => ({
  status: 0,
  stdout,
  stderr: notes.map((note) => `keywise: ${note}\n`).join(""),
});

export const failed = (message, status = 1) => ({
  status,
  stdout: expect.any(String),
  stderr: expect.stringContaining(message),
});
