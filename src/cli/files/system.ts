// Blocking reads and writes. They spare the command Node's streams, a copy of each chunk and any queue of unwritten output.

import { fstatSync, readSync, writeSync } from "node:fs";
import type { Socket } from "node:net";
import { getSystemErrorMap } from "node:util";

/** The descriptors that a run has as its standard streams. */
export type Stdio = Readonly<Record<"stdin" | "stdout" | "stderr", number>>;

/** What to press at a terminal to end standard input. */
export const END_OF_INPUT_KEYS: string = process.platform === "win32" ? "Ctrl-Z and Enter" : "Ctrl-D";

const RETRY_MILLISECONDS = 1;
const IS_DENO = "deno" in process.versions;

/** The system refused something. The message says what and why. */
export class SystemFailure extends Error {
  /** Such as "EPIPE". */
  readonly code: string | undefined;

  constructor(action: string, cause: NodeJS.ErrnoException) {
    super(`cannot ${action}: ${getSystemErrorMap().get(cause.errno ?? 0)?.[1] ?? cause.message}`, { cause });
    this.code = cause.code;
  }

  /** Whether the other end of a pipe was closed. On Windows that is "EOF": for a read, and in Node 20 for a write. */
  get isClosedPipe(): boolean {
    return this.code === "EPIPE" || this.code === "EOF";
  }
}

/** Makes a system call. `action` completes "cannot ...". */
export function attempt<Result>(action: string, call: () => Result, mayRetry: boolean = true): Result {
  for (;;) {
    try {
      return call();
    } catch (error) {
      const failure = error as NodeJS.ErrnoException;
      // Another process may have made a shared pipe non-blocking.
      if (failure.code !== "EAGAIN" || !mayRetry) throw new SystemFailure(action, failure);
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
    if ((error as SystemFailure).isClosedPipe) return buffer.subarray(0, 0);
    throw error;
  }
}

export function writeAll(name: string, descriptor: number, bytes: Uint8Array, position?: number): void {
  // Deno reports EAGAIN even after it has written a part, so there a write must block, and cannot be tried again.
  if (IS_DENO && descriptor <= 2) makeBlocking(descriptor);
  for (let at = 0; at < bytes.length; ) {
    at += attempt(
      `write ${name}`,
      () => writeSync(descriptor, bytes, at, bytes.length - at, position === undefined ? null : position + at),
      !IS_DENO,
    );
  }
}

/** Kept for good, since closing one would close its descriptor. */
const sockets = new Map<number, Socket | undefined>();

function makeBlocking(descriptor: number): void {
  if (sockets.has(descriptor)) return;
  sockets.set(descriptor, undefined);
  const stats = fstatSync(descriptor);
  if (process.platform === "win32" || !(stats.isFIFO() || stats.isSocket())) return;
  try {
    const socket = new (process.getBuiltinModule("node:net").Socket)({ fd: descriptor, readable: false });
    sockets.set(descriptor, socket);
    (socket as unknown as { _handle: { setBlocking(isBlocking: boolean): void } })._handle.setBlocking(true);
  } catch {
    // The handle is not a public interface. Without it, a full non-blocking pipe is reported as an error.
  }
}

export function isTerminal(descriptor: number): boolean {
  // Loading node:tty takes milliseconds, which a pipe or a file need not pay.
  return fstatSync(descriptor).isCharacterDevice() && process.getBuiltinModule("node:tty").isatty(descriptor);
}
