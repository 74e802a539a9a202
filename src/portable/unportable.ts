// What cannot be saved, and the words for it.

import { ARRAY, kindOf, PLAIN } from "../keys/classify.js";
import { describePath, describeType, describeValue } from "../keys/describe.js";
import type { Fields, Step } from "../keys/rules.js";
import { schemaOfInstance } from "../records/schema.js";

const SHOWN_FIELDS = 4;
const SHOWN_DEPTH = 2;
const SHOWN_STEPS = 12;

/** A value that has no portable encoding. On its way up it gathers the path to that value. */
export class Unportable {
  readonly #value: unknown;
  /** Goes on from "which". */
  readonly #problem: string;
  /** Each container around the value, and the step out of it, from the inside. */
  readonly #trail: [container: object, step: Step][] = [];

  constructor(value: unknown, problem: string) {
    this.#value = value;
    this.#problem = problem;
  }

  /** Notes where `error` came from, if it is one of these, and returns it. */
  static inside(error: unknown, container: object, step: Step): unknown {
    if (error instanceof Unportable) error.#trail.push([container, step]);
    return error;
  }

  /** `root` is the word for the whole, such as "key" or "value". */
  toError(caller: string, root: string, key: unknown): TypeError {
    const trail = this.#trail.toReversed();
    const containers = trail.map(([container]) => container);
    const repeat = containers.findIndex((container, depth) => containers.indexOf(container) !== depth);
    const steps = trail.slice(0, repeat < 0 ? SHOWN_STEPS : repeat).map(([, step]) => step);
    const path =
      root + describePath(steps).slice("key".length) + (repeat < 0 && trail.length > SHOWN_STEPS ? "..." : "");
    const [value, problem] = repeat < 0 ? [this.#value, this.#problem] : [containers[repeat], "contains itself"];
    const [shown, type] = [preview(key), describeType(value)];
    const place = path === "key" && shown === type ? "a key" : `at the key ${shown}, ${path}`;
    return new TypeError(`${caller}: ${place} is ${type}, which ${problem}`);
  }
}

/** Enough of a key to find it by. */
export function preview(key: unknown, depth: number = 0): string {
  if (typeof key === "string") return key.length > 40 ? `${JSON.stringify(key.slice(0, 40))}...` : JSON.stringify(key);
  const kind = kindOf(key);
  if (depth === SHOWN_DEPTH || (kind !== ARRAY && kind !== PLAIN && schemaOfInstance(key) === undefined))
    return describeValue(key);
  const names = Object.keys(key as object);
  const shown = names.slice(0, SHOWN_FIELDS).map((name) => {
    const value = preview((key as Fields)[name], depth + 1);
    return kind === ARRAY ? value : `${preview(name)}: ${value}`;
  });
  const inside = [...shown, ...(names.length > SHOWN_FIELDS ? ["..."] : [])].join(", ");
  return kind === ARRAY ? `[${inside}]` : `{ ${inside} }`;
}
