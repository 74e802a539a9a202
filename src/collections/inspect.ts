// How console.log shows a collection in Node, Deno and Bun. Chai, and so vitest, words its failures with the same hook.

import { className } from "../keys/describe.js";

interface InspectOptions {
  depth?: number | null;
  maxArrayLength?: number | null;
  breakLength?: number;
  /** Chai's: about how many characters it wants. */
  truncate?: number;
  /** Chai's. Some versions pass it only here. */
  inspect: Inspect;
  stylize(text: string, style: string): string;
}

type Inspect = (value: unknown, options: InspectOptions) => string;
type Collection = Iterable<unknown> & { size: number };

export const INSPECT: unique symbol = /* @__PURE__ */ Symbol.for("nodejs.util.inspect.custom");

const beingShown = /* @__PURE__ */ new Set<Collection>();

/** Makes the method that shows items, or with `pairs` entries, the way that a native Set or Map is shown. */
export function inspector(
  pairs: boolean,
): (this: Collection, depth: number, options: InspectOptions, inspect?: Inspect) => string {
  return function show(depth, options, inspect = options.inspect) {
    const name = className(this);
    if (beingShown.has(this)) return options.stylize("[Circular]", "special");
    if (depth < 0 && depth !== null) return options.stylize(`[${name}]`, "special");
    const inner = { ...options, depth: depth === null ? null : depth - 1 };
    const lines: string[] = [];
    let room = options.truncate ?? Number.POSITIVE_INFINITY;
    beingShown.add(this);
    try {
      for (const item of this) {
        if (room < 0 || lines.length >= (options.maxArrayLength ?? Number.POSITIVE_INFINITY)) break;
        const parts = pairs ? (item as unknown[]) : [item];
        const line = parts.map((part) => inspect(part, inner)).join(" => ");
        lines.push(line);
        room -= line.length;
      }
    } finally {
      beingShown.delete(this);
    }
    const more = this.size - lines.length;
    if (more > 0) lines.push(`... ${more} more item${more === 1 ? "" : "s"}`);
    return layOut(`${name}(${this.size})`, lines, options.breakLength ?? 80);
  };
}

function layOut(head: string, lines: readonly string[], width: number): string {
  if (lines.length === 0) return `${head} {}`;
  const inline = `${head} { ${lines.join(", ")} }`;
  // biome-ignore lint/suspicious/noControlCharactersInRegex: colour codes take no width
  if (!inline.includes("\n") && inline.replace(/\x1b\[\d+m/g, "").length <= width) return inline;
  return `${head} {\n${lines.join(",\n").replace(/^/gm, "  ")}\n}`;
}
