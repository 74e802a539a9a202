// A signal ends the process at once, except while a staged file has a name. Then it ends the run as an error does, so
// that the file is removed first.

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

let received: NodeJS.Signals | undefined;

function receive(signal: NodeJS.Signals): void {
  received ??= signal;
}

export class Interrupted extends Error {
  /** Ends the process as the signal would have. */
  raise(): void {
    unwatchSignals();
    process.kill(process.pid, received);
  }
}

/** From here on, a signal has effect only in `checkForSignals`. So one that comes after the last check is ignored. */
export function watchSignals(): void {
  for (const signal of SIGNALS) if (!process.listeners(signal).includes(receive)) process.on(signal, receive);
}

export function unwatchSignals(): void {
  for (const signal of SIGNALS) process.off(signal, receive);
}

export async function checkForSignals(): Promise<void> {
  // Only between two of these is the event loop sure to have polled.
  await new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
  if (received !== undefined) throw new Interrupted(`stopped by ${received}`);
}
