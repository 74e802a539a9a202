import { execFile } from "node:child_process";
import { join } from "node:path";

export const installed = (path) => join(import.meta.dirname, "node_modules", path);

/** Runs Node as a user would, outside this vitest, and resolves whether or not it fails. */
export function node(folder, args, variables = {}) {
  const env = { PATH: process.env.PATH, NO_COLOR: "1", ...variables };
  return new Promise((resolve) => {
    execFile(process.execPath, args, { cwd: folder, env, maxBuffer: 2 ** 26 }, (error, stdout, stderr) =>
      resolve({ failed: error !== null, output: stdout + stderr }),
    );
  });
}
