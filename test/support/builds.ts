import { fileURLToPath } from "node:url";
import { interruptsPlugin } from "./interrupts.js";

const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/**
 * A vitest project on one target of asconfig.json. "debug" checks the table's invariants after each change, and
 * "colliding" also gives every key the same hash. "interrupted" is the release module, which can be made to throw
 * anywhere. All three run with tiny thresholds.
 */
export function onBuild(target, include, exclude = []) {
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
    test: { name: target, root: fromRoot(""), include, exclude, testTimeout: 60_000, provide: { build: target } },
  };
}
