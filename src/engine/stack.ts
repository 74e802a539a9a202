// A stack overflow can strike at any call or loop, and the user may catch it and go on. So a change is either
// prepared first and then made by plain assignments, or is a PendingChange, which can be finished later.

/** For a `catch` that draws a conclusion from an error, which a stack overflow would make a wrong one. */
export function rethrowStackOverflow(error: unknown): void {
  if (error instanceof Error && /^(Maximum call stack|too much recursion)/.test(error.message)) throw error;
}
