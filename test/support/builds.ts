import { fileURLToPath } from "node:url";
import { interruptsPlugin } from "./interrupts.js";

const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/**
 * A vitest project on one target of asconfig.json, as scripts/build.js has compiled it. "debug" checks the table's
 * invariants after each change, and "colliding" also gives every key the same hash. Both have tiny thresholds.
 */
export function onBuild(target, include, exclude = []) {
  const modules = fromRoot(`.cache/modules/${target}/src`);
  const alias = [
    { find: /^keywise$/, replacement: `${modules}/index.js` },
    { find: /^keywise\/(\w+)$/, replacement: `${modules}/$1/index.js` },
    { find: /^(?:\.\.\/)+src\/(.*)$/, replacement: `${modules}/$1` },
  ];
  const server = { deps: { external: [/\.cache.modules./] } };
  return { resolve: { alias }, test: { ...settingsOf(target, include, exclude), server } };
}

/**
 * The same on the source, for tests that load it afresh. "interrupted" is the release module with tiny thresholds, and
 * can be made to throw anywhere.
 */
export function onSource(target, include, exclude = []) {
  const alias = [
    { find: /^keywise$/, replacement: fromRoot("src/index.ts") },
    { find: /^keywise\/(\w+)$/, replacement: fromRoot("src/$1/index.ts") },
  ];
  const standIn = (find, path) => alias.push({ find, replacement: fromRoot(path) });
  if (target !== "release") standIn(/^.*\/tuning\.js$/, "test/support/tiny-tuning.ts");
  if (target === "interrupted") standIn(/^.*\/compile-module\.js$/, "test/support/interrupted-module.ts");
  else if (target !== "release") standIn(/^.*\/generated\/table\.js$/, `src/generated/table-${target}.ts`);
  return {
    resolve: { alias },
    plugins: target === "interrupted" ? [interruptsPlugin] : [],
    test: { ...settingsOf(target, include, exclude), name: `${target} source` },
  };
}

function settingsOf(target, include, exclude) {
  // Most of a short process's time goes to compiling, so all share what has been compiled.
  const env = { NODE_COMPILE_CACHE: fromRoot(".cache/compiled") };
  return { name: target, root: fromRoot(""), include, exclude, env, testTimeout: 60_000, provide: { build: target } };
}
