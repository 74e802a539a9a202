// Words for error messages. None of this runs a value's own toString.

import type { Step } from "./rules.js";

/** "a Set", "an Owner", "a number", "null". */
export function describeType(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  const name = typeof value === "object" ? className(value) : typeof value;
  return `${/^(?:[aeio]|u(?!int|rl|se))/i.test(name) ? "an" : "a"} ${name}`;
}

/** A short primitive as it would be typed, and anything else by its type. */
export function describeValue(value: unknown): string {
  if (typeof value === "string" && value.length <= 40) return JSON.stringify(value);
  return typeof value === "number" || typeof value === "boolean" ? String(value) : describeType(value);
}

export function className(object: object): string {
  const name: unknown = Object.getPrototypeOf(object)?.constructor?.name;
  return typeof name === "string" && name !== "" && name !== "Object" ? name : "object";
}

/** "key.tags[2]". */
export function describePath(steps: readonly Step[]): string {
  const spelled = steps.map((step) =>
    typeof step === "string" && /^[A-Za-z_$][\w$]*(\(\))?$/.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`,
  );
  return `key${spelled.join("")}`;
}
