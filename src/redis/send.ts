// Getting scripts run in bounded time. Every script is safe to run twice, so whatever may pass is tried again.

import type { Argument, Connection } from "./client.js";

/** How long one command may go without an answer, retries included. Clients may queue for ever while offline. */
const PATIENCE_SECONDS = 10;
const FIRST_PAUSE_MILLISECONDS = 10;
const LONGEST_PAUSE_MILLISECONDS = 250;
/** Enough to keep every node busy, and few enough that no command waits long behind its own call's others. */
const COMMANDS_IN_FLIGHT = 64;

/** A server's error starts with a word in capitals. Any other is the connection's, of which a released lease lasts. */
const LASTING = /^[A-Z]{3,}\b|released RedisSentinelClient lease/;
/** Where a command in a script fails, Redis 6.2 puts the word later, after a dash. */
const PASSING = /(^| -)(TRYAGAIN|CLUSTERDOWN|MOVED|ASK|LOADING|BUSY|MASTERDOWN|READONLY|NOREPLICAS)\b/;

export class Script {
  readonly source: string;
  #sha: Promise<string> | undefined = undefined;

  constructor(source: string) {
    this.source = source;
  }

  sha(): Promise<string> {
    this.#sha ??= crypto.subtle
      .digest("SHA-1", Buffer.from(this.source))
      .then((sum) => Buffer.from(sum).toString("hex"));
    return this.#sha;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message || error.name : String(error);
}

export function send(connection: Connection, script: Script, keys: string[], args: Argument[]): Promise<unknown> {
  return new Promise((resolve, reject) => {
    let seconds = 0;
    let lastError: unknown;
    // Counts ticks and not the time, so that a program that blocks its own event loop is not taken for a dead server.
    const clock = setInterval(() => {
      if (++seconds < PATIENCE_SECONDS) return;
      clearInterval(clock);
      const last = lastError === undefined ? "" : ` (${messageOf(lastError)})`;
      reject(new Error(`Redis gave no answer in ${PATIENCE_SECONDS} seconds${last}`, { cause: lastError }));
    }, 1000);

    const keepTrying = async (): Promise<void> => {
      for (let pause = FIRST_PAUSE_MILLISECONDS; seconds < PATIENCE_SECONDS; pause *= 2) {
        try {
          return resolve(await runOnce(connection, script, keys, args));
        } catch (error) {
          const message = messageOf(error);
          if (connection.isClosed() || (LASTING.test(message) && !PASSING.test(message))) return reject(error);
          lastError = error;
        }
        await new Promise((wake) => setTimeout(wake, Math.min(pause, LONGEST_PAUSE_MILLISECONDS)));
      }
    };
    keepTrying().finally(() => clearInterval(clock));
  });
}

async function runOnce(connection: Connection, script: Script, keys: string[], args: Argument[]): Promise<unknown> {
  try {
    return await connection.run("evalSha", await script.sha(), keys, args);
  } catch (error) {
    if (!messageOf(error).startsWith("NOSCRIPT")) throw error;
    // This also caches the script, on whichever node has the keys by now.
    return connection.run("eval", script.source, keys, args);
  }
}

/** Runs `task` for each index below `count`, several at once. After a failure it starts no more, and waits for the rest. */
export async function inParallel(
  count: number,
  task: (index: number) => Promise<unknown>,
  width: number = COMMANDS_IN_FLIGHT,
): Promise<void> {
  const failures: unknown[] = [];
  let next = 0;
  const work = async (): Promise<void> => {
    try {
      while (next < count && failures.length === 0) await task(next++);
    } catch (error) {
      failures.push(error);
    }
  };
  await Promise.all(Array.from({ length: Math.min(count, width) }, work));
  if (failures.length > 0) throw failures[0];
}
