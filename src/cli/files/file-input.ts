import { type BigIntStats, closeSync, fstatSync, openSync, statSync } from "node:fs";
import { changed, type Input } from "../../input/input.js";
import { attempt, read } from "./system.js";
import type { TemporaryFile } from "./temporary-file.js";

const CHUNK_BYTES = 128 * 1024;
/** Windows numbers its files with 64 bits, and as doubles two neighbours can be equal. */
export const EXACT = { bigint: true } as const;

/** Hears of the reading, for the progress bar. */
export interface ReadingProgress {
  opened(input: FileInput): void;
  advance(bytes: number): void;
}

/** A file, a pipe or standard input. */
export class FileInput implements Input {
  readonly name: string;
  /** Unknown for a pipe. */
  readonly size: number | undefined;
  /** Whether it can be opened again, and read at any position. */
  readonly isSeekable: boolean;
  readonly progress: ReadingProgress;
  readonly path: string;
  readonly statsWhenNamed: BigIntStats;
  /** As it was when first opened. */
  #stats: BigIntStats | undefined = undefined;
  /** How much of a file the first whole reading took. What is added to it later is left out of the next. */
  #length: number = Infinity;
  readonly #stdin: number;
  /** Present if it will be read more than once: what opens a file to copy a pipe to. */
  #openCopy: ((name: string) => TemporaryFile) | undefined = undefined;
  // Of a pipe: the descriptor while it is open, the chunks that a peek has taken, and the copy of all of it.
  #pipe: number | "ended" | undefined = undefined;
  #peeked: Uint8Array[] = [];
  #copy: TemporaryFile | undefined = undefined;

  /** Throws at once for a file that is not there, so that no time goes into those before it. */
  constructor(path: string, stdin: number, progress: ReadingProgress) {
    this.#stdin = stdin;
    this.path = path;
    this.name = path === "-" ? "standard input" : path;
    const stats = attempt(`read ${this.name}`, () => (path === "-" ? fstatSync(stdin, EXACT) : statSync(path, EXACT)));
    this.size = stats.isFile() ? Number(stats.size) : undefined;
    this.isSeekable = stats.isFile() && !isDescriptorPath(path);
    this.progress = progress;
    this.statsWhenNamed = stats;
  }

  /** A pipe is then copied, so for one it comes before the first `open`. A file may grow, but not change otherwise. */
  expectRereading(openCopy: (name: string) => TemporaryFile): void {
    this.#openCopy = openCopy;
  }

  /** Whether it is a file that has not changed since it was named or first opened, as a log being written would have. */
  isSteady(): boolean {
    const now = this.isSeekable
      ? attempt(`read ${this.name}`, () => statSync(this.name, { ...EXACT, throwIfNoEntry: false }))
      : undefined;
    return now !== undefined && isSameVersion(now, this.#stats ?? this.statsWhenNamed);
  }

  /** The same bytes, for a look at the first of them, which `open` will give again. */
  peek(): Input {
    return {
      name: this.name,
      open: () => (this.isSeekable ? this.#readFile(true) : (this.#copy?.chunks(CHUNK_BYTES) ?? this.#readPipe(true))),
    };
  }

  *open(): Generator<Uint8Array> {
    this.progress.opened(this);
    for (const chunk of this.isSeekable
      ? this.#readFile(false)
      : (this.#copy?.chunks(CHUNK_BYTES) ?? this.#copyPipe())) {
      this.progress.advance(chunk.length);
      yield chunk;
    }
  }

  /** One reading of a seekable file. `end` follows it, with the bytes that it took, and the caller closes the descriptor. */
  beginReading(): { descriptor: number; length: number; end(length: number): void } {
    const descriptor = this.#openDescriptor();
    const check = (): void => {
      const now = fstatSync(descriptor, EXACT);
      this.#stats ??= now;
      const hasGrown = now.ino === this.#stats.ino && now.size > this.#stats.size;
      if (this.#openCopy !== undefined && !hasGrown && !isSameVersion(now, this.#stats)) throw changed(this.name);
    };
    check();
    const end = (length: number): void => {
      check();
      this.#length = length;
    };
    return { descriptor, length: this.#openCopy === undefined ? Infinity : this.#length, end };
  }

  #openDescriptor(): number {
    return attempt(`read ${this.name}`, () => openSync(this.name, "r"));
  }

  *#readFile(isPeek: boolean): Generator<Uint8Array> {
    const { descriptor, length, end } = this.beginReading();
    try {
      const taken = yield* chunksOf(this.name, descriptor, null, length);
      if (!isPeek) end(taken);
    } finally {
      closeSync(descriptor);
    }
  }

  *#copyPipe(): Generator<Uint8Array> {
    this.#copy = this.#openCopy?.(`a copy of ${this.name}`);
    for (const chunk of this.#readPipe(false)) {
      this.#copy?.append(chunk);
      yield chunk;
    }
  }

  *#readPipe(isPeek: boolean): Generator<Uint8Array> {
    yield* isPeek ? [...this.#peeked] : this.#peeked.splice(0);
    const inherited = this.path === "-" ? this.#stdin : socketAt(this.path, this.statsWhenNamed);
    this.#pipe ??= inherited ?? this.#openDescriptor();
    if (this.#pipe === "ended") return;
    for (const chunk of chunksOf(this.name, this.#pipe, null)) {
      if (isPeek) this.#peeked.push(chunk.slice());
      yield chunk;
    }
    if (inherited === undefined) closeSync(this.#pipe);
    this.#pipe = "ended";
  }
}

/** Reads from `start` up to `end`, or with null from wherever the descriptor stands. Each chunk is good until the next. It returns where it stopped. */
export function* chunksOf(
  name: string,
  descriptor: number,
  start: number | null,
  end: number = Infinity,
  buffer: Uint8Array = new Uint8Array(CHUNK_BYTES),
): Generator<Uint8Array, number> {
  for (let position = start ?? 0; position < end; ) {
    const room = buffer.subarray(0, Math.min(buffer.length, end - position));
    const chunk = read(name, descriptor, room, start === null ? null : position);
    if (chunk.length === 0) return position;
    position += chunk.length;
    yield chunk;
  }
  return end;
}

export function isSameVersion(a: BigIntStats, b: BigIntStats): boolean {
  return a.ino === b.ino && a.size === b.size && a.mtimeNs === b.mtimeNs;
}

export function isSameFile(a: BigIntStats, b: BigIntStats): boolean {
  return a.isFile() && a.ino !== 0n && a.ino === b.ino && a.dev === b.dev;
}

/** Whether the path stands for a descriptor that is open already, and not for a file in a folder. */
export function isDescriptorPath(path: string): boolean {
  return /^(?:-$|\/dev\/(?:std(?:in|out|err)$|fd\/)|\/proc\/[^/]+\/fd\/)/.test(path);
}

/** A socket cannot be opened by such a path, so this is the descriptor that it names. */
export function socketAt(path: string, stats: { isSocket(): boolean } | undefined): number | undefined {
  const [, name = "", number] = /^\/dev\/(stdin|stdout|stderr)$|^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path) ?? [];
  const descriptor = Number(number ?? ["stdin", "stdout", "stderr"].indexOf(name));
  return stats?.isSocket() && descriptor >= 0 ? descriptor : undefined;
}

/** Whether what one reads is lost to the other. */
export function isSameStream({ statsWhenNamed: a }: FileInput, { statsWhenNamed: b }: FileInput): boolean {
  return (a.isFIFO() || a.isSocket()) && a.ino !== 0n && a.ino === b.ino && a.dev === b.dev;
}

/** Absent if one is a pipe. */
export function totalSize(inputs: readonly FileInput[]): number | undefined {
  const total = inputs.reduce((sum, { size = Number.NaN }) => sum + size, 0);
  return Number.isNaN(total) ? undefined : total;
}
