import { COMPILE_AFTER_USES } from "../engine/tuning.js";
import { compile, MAX_COMPILED_FIELDS } from "./compile.js";
import type { Fields } from "./rules.js";

export type Build = (values: readonly unknown[]) => Fields;

/** Makes plain objects that have `names` in that order, from values in the order of `sorted`. */
export function builderFor(names: readonly string[], sorted: readonly string[]): Build {
  const positionOf = new Map(sorted.map((name, position) => [name, position]));
  const positions = names.map((name) => positionOf.get(name) as number);
  // Assigning to "__proto__" would set the prototype.
  if (names.some((name) => name in Object.prototype)) {
    return (values) => Object.fromEntries(names.map((name, i) => [name, values[positions[i] as number]]));
  }
  let uses = 0;
  let fast: Build | undefined;
  return (values) => {
    if (fast !== undefined) return fast(values);
    if (++uses === COMPILE_AFTER_USES) fast = unrolled(names, positions);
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
    return function build(values) {
      const object = {};
      ${positions.map((position, i) => `object[name${i}] = values[${position}];`).join("")}
      return object;
    };`,
  );
}
