import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ROOT } from "./child.js";

export function scratchFolder() {
  return mkdtempSync(join(tmpdir(), "keywise-"));
}

export function run(folder, file, ...args) {
  return execFileSync(file, args, { cwd: folder, encoding: "utf8", stdio: "pipe" }).trim();
}

/** An empty project in `folder` that has installed `specifiers`. */
export function installInto(folder, specifiers, ...flags) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  run(folder, "npm", "install", "--no-audit", "--no-fund", ...flags, ...specifiers);
}

/** Installs the packed package into `folder`. Its dependencies are packed too, so that it needs no network. */
export function installPacked(folder) {
  const { packages } = JSON.parse(readFileSync(join(ROOT, "package-lock.json"), "utf8"));
  const needed = Object.keys(packages).filter((path) => !packages[path].dev && !packages[path].devOptional);
  const folders = needed.map((path) => join(ROOT, path));
  const tarballs = run(folder, "npm", "pack", "--ignore-scripts", "--silent", ...folders).split("\n");
  installInto(folder, tarballs, "--offline");
}
