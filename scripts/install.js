// Installs a package's locked dependencies unless they are there, so that every npm script works in a fresh clone.
// Takes the package's folder, which is the root by default, and --with-scripts if its dependencies need theirs.

import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const folder = join(fileURLToPath(new URL("..", import.meta.url)), process.argv[2] ?? ".");
const { packages } = JSON.parse(readFileSync(join(folder, "package-lock.json"), "utf8"));

function isInstalled([path, { version, optional, link }]) {
  if (path === "" || optional || link) return true;
  const manifest = join(folder, path, "package.json");
  return existsSync(manifest) && JSON.parse(readFileSync(manifest, "utf8")).version === version;
}

if (!Object.entries(packages).every(isInstalled)) {
  console.error(`installing dependencies in ${folder}`);
  // npm hands its own flags down through the environment, and those of `npm pack --dry-run` would install nothing.
  const flags = "--include=dev --no-audit --no-fund --dry-run=false --global=false";
  execSync(`npm ci ${flags} --ignore-scripts=${!process.argv.includes("--with-scripts")}`, {
    cwd: folder,
    stdio: ["ignore", 2, 2],
  });
}
