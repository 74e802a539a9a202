// Blocking reads and writes. The command has nothing else to do meanwhile, and they
// spare it Node's streams, a copy of each chunk and any queue of unwritten output.

import { fstatSync, readSync, writeSync } from "node:fs";
import { getSystemErrorMap } from "node:util";

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;

const RETRY_MILLISECONDS = 1;

/** The system refused something. The message says what and why. */
export class SystemFailure extends Error {
  /** Such as "EPIPE". */
  readonly code: string | undefined;

  constructor(action: string, cause: NodeJS.ErrnoException) {
    super(`cannot ${action}: ${getSystemErrorMap().get(cause.errno ?? 0)?.[1] ?? cause.message}`, { cause });
    this.code = cause.code;
  }
}

/** Makes a system call. `action` completes "cannot ...". */
export function attempt<Result>(action: string, call: () => Result): Result {
  for (;;) {
    try {
      return call();
    } catch (error) {
      const failure = error as NodeJS.ErrnoException;
      // Another process may have made a shared pipe non-blocking.
      if (failure.code !== "EAGAIN") throw new SystemFailure(action, failure);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
    }
  }
}

/** Returns the part of `buffer` that it filled, which is empty at the end. */
export function read(name: string, descriptor: number, buffer: Uint8Array, position: number | null): Uint8Array {
  try {
    return buffer.subarray(
      0,
      attempt(`read ${name}`, () => readSync(descriptor, buffer, 0, buffer.length, position)),
    );
  } catch (error) {
    // This is how a pipe ends on Windows.
    if ((error as SystemFailure).code === "EOF") return buffer.subarray(0, 0);
    throw error;
  }
}

export function writeAll(name: string, descriptor: number, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; ) at += attempt(`write ${name}`, () => writeSync(descriptor, bytes, at));
}

export function isTerminal(descriptor: number): boolean {
  // Loading node:tty takes milliseconds, which a pipe or a file need not pay.
  return fstatSync(descriptor).isCharacterDevice() && process.getBuiltinModule("node:tty").isatty(descriptor);
}

/** Only a terminal is written to through its stream, which on Windows knows the console's encoding. */
export function terminalAt(descriptor: number): NodeJS.WriteStream | undefined {
  if (!isTerminal(descriptor)) return undefined;
  return descriptor === STDOUT ? process.stdout : process.stderr;
}
