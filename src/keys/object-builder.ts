import { COMPILE_AFTER_USES } from "../engine/tuning.js";
import { compile, MAX_COMPILED_FIELDS } from "./compile.js";
import type { Fields } from "./rules.js";

/** Gets each value, in sorted order, from `read`. */
export type Build = <Source>(read: (source: Source, position: number) => unknown, source: Source) => Fields;

/** The `read` for values that are in an array. */
export function elementOf(values: readonly unknown[], position: number): unknown {
  return values[position];
}

/** Makes plain objects that have `names` in that order, from values in the order of `sorted`. */
export function builderFor(names: readonly string[], sorted: readonly string[]): Build {
  const positionOf = new Map(sorted.map((name, position) => [name, position]));
  const positions = names.map((name) => positionOf.get(name) as number);
  // Assigning to "__proto__" would set the prototype.
  const isAssignable = !names.some((name) => name in Object.prototype);
  let uses = 0;
  let fast: Build | undefined;
  return (read, source) => {
    if (fast !== undefined) return fast(read, source);
    if (++uses === COMPILE_AFTER_USES && isAssignable) fast = unrolled(names, positions);
    const values = sorted.map((_, position) => read(source, position));
    if (!isAssignable) return Object.fromEntries(names.map((name, i) => [name, values[positions[i] as number]]));
    const object: Fields = {};
    for (let i = 0; i < names.length; i++) object[names[i] as string] = values[positions[i] as number];
    return object;
  };
}

function unrolled(names: readonly string[], positions: readonly number[]): Build | undefined {
  if (names.length > MAX_COMPILED_FIELDS) return undefined;
  return compile(
    { names },
    `${names.map((_, i) => `const name${i} = names[${i}];`).join("")}
    return function build(read, source) {
      ${names.map((_, i) => `const v${i} = read(source, ${i});`).join("")}
      const object = {};
      ${positions.map((position, i) => `object[name${i}] = v${position};`).join("")}
      return object;
    };`,
  );
}
