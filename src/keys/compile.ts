// Code that many classes or layouts share sees too many shapes for an engine to make it fast, so a busy one gets its own.

import { rethrowStackOverflow } from "../engine/stack.js";

/** Generated code grows with the fields, and past this many it gains little. */
export const MAX_COMPILED_FIELDS = 64;

let mayCompile = true;
let compiled = 0;

/** What `body` returns, or `undefined` where code cannot be generated. The user's names go in `scope`, never in `body`. */
export function compile<Result>(scope: Record<string, unknown>, body: string): Result | undefined {
  if (!mayCompile) return undefined;
  // The count makes each source unique; engines share what they learn between equal ones.
  const source = `"use strict"; /* ${compiled++} */ const { ${Object.keys(scope).join(", ")} } = scope; ${body}`;
  try {
    return new Function("scope", source)(scope);
  } catch (error) {
    rethrowStackOverflow(error);
    if (error instanceof SyntaxError) throw error;
    // A Content-Security-Policy forbids it, and reports each try.
    mayCompile = false;
    return undefined;
  }
}
