// Replacing a file so that, whatever happens, it is either the old one or the new one, whole.

import * as fs from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { InputError } from "../../input/input.js";
import { EXACT, isSameVersion } from "./file-input.js";
import { checkForSignals, watchSignals } from "./signals.js";
import { attempt, writeAll } from "./system.js";
import { TemporaryFile } from "./temporary-file.js";

const CHUNK_BYTES = 1024 * 1024;
/** The content moves in parts of this size, so that it never takes twice its room. */
const PART_BYTES = 64 * CHUNK_BYTES;
const MAX_LINKS = 40;
const PERMISSION_BITS = 0o7777;
const FOLDER_END = sep === "/" ? /(?:^|\/)\.{0,2}$/ : /(?:^|[\\/])\.{0,2}$/;

/**
 * The content is gathered in a file without a name, which even `kill -9` cannot leave behind. Node cannot give such a
 * file a name, so at the end the content moves to one that has one, and that is renamed.
 */
export class Replacement {
  /** The file that is replaced, with any symbolic links followed. */
  readonly target: string;
  readonly content: TemporaryFile;
  readonly name: string;
  /** As it was at the start, if the content is made from it. Whatever is added to it later would be lost. */
  source: fs.BigIntStats | undefined = undefined;
  #staged: string | undefined = undefined;

  constructor(path: string) {
    this.name = path;
    this.target = targetOf(path);
    // A rename would not ask.
    if (fs.existsSync(this.target)) attempt(`write ${path}`, () => fs.accessSync(this.target, fs.constants.W_OK));
    this.content = new TemporaryFile(dirname(this.target), path);
  }

  /** Puts `front` and then the content on the disk, beside the file and with its permissions. */
  async stage(front: Iterable<Uint8Array> = []): Promise<void> {
    watchSignals();
    const old = fs.statSync(this.target, { throwIfNoEntry: false });
    const path = join(dirname(this.target), `.keywise-${crypto.randomUUID()}.tmp`);
    const descriptor = this.#attempt(() => fs.openSync(path, "wx", old === undefined ? 0o666 : 0o600));
    this.#staged = path;
    try {
      let offset = 0;
      for (const chunk of front) offset = await this.#write(descriptor, chunk, offset);
      await this.#moveContent(descriptor, offset);
      if (old !== undefined) this.#attempt(() => copyPermissions(old, descriptor));
      this.#attempt(() => fs.fsyncSync(descriptor));
    } finally {
      this.#attempt(() => fs.closeSync(descriptor));
    }
    await checkForSignals();
  }

  /** Renames the staged file into place. */
  commit(): void {
    const now = this.source && fs.statSync(this.target, { ...EXACT, throwIfNoEntry: false });
    if (this.source !== undefined && (now === undefined || !isSameVersion(now, this.source))) {
      throw new InputError(`${this.name} has changed since it was read, so it is left as it is`);
    }
    this.#attempt(() => fs.renameSync(this.#staged as string, this.target));
    this.#staged = undefined;
  }

  /** Makes the rename last. */
  sync(): void {
    attempt(`sync the folder of ${this.name}`, () => syncFolder(dirname(this.target)));
  }

  /** Removes what has been staged and not committed. */
  close(): void {
    this.content.close();
    if (this.#staged !== undefined) fs.rmSync(this.#staged, { force: true });
  }

  async #moveContent(descriptor: number, offset: number): Promise<void> {
    const { content } = this;
    while (content.length > 0) {
      const start = Math.floor((content.length - 1) / PART_BYTES) * PART_BYTES;
      let position = offset + start;
      for (const chunk of content.chunks(CHUNK_BYTES, start)) position = await this.#write(descriptor, chunk, position);
      content.truncate(start);
    }
  }

  async #write(descriptor: number, bytes: Uint8Array, position: number): Promise<number> {
    writeAll(this.name, descriptor, bytes, position);
    await checkForSignals();
    return position + bytes.length;
  }

  #attempt<Result>(call: () => Result): Result {
    return attempt(`write ${this.name}`, call);
  }
}

/** Commits staged files in order, each durably before the next. A failure says which are in place already. */
export function commitAll(replacements: readonly Replacement[]): void {
  const written: string[] = [];
  try {
    for (const replacement of replacements) {
      replacement.commit();
      written.push(replacement.name);
      replacement.sync();
    }
  } catch (cause) {
    if (written.length === 0) throw cause;
    const rest = replacements[written.length];
    const state = `${written.join(" and ")} ${written.length > 1 ? "were both" : "was"} written`;
    const advice = rest ? `${rest.name} is unchanged, so these records will come again` : "do not run this again";
    throw new Error(`${state}, but then: ${(cause as Error).message}; ${advice}`, { cause });
  }
}

/** The real path of a file, or of where a link to nowhere would have it. */
export function targetOf(path: string): string {
  return attempt(`write ${path}`, () => {
    let target = path;
    for (let links = 0; links < MAX_LINKS; links++) {
      // `basename` would drop this end, and so give the file that the path only passes through.
      if (FOLDER_END.test(target)) throw new Error("this is the name of a folder, and not of a file");
      const folder = fs.realpathSync.native(dirname(target));
      target = join(folder, basename(target));
      if (fs.lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink() !== true) return target;
      const link = fs.readlinkSync(target);
      // Only the system knows where ".." leads after a link to a folder.
      target = isAbsolute(link) ? link : folder + sep + link;
    }
    throw new Error("too many symbolic links");
  });
}

function copyPermissions({ uid, gid, mode }: fs.Stats, descriptor: number): void {
  // Only root may give a file away, but anyone may keep a group of their own.
  for (const owner of [uid, -1]) {
    try {
      fs.fchownSync(descriptor, owner, gid);
      break;
    } catch {}
  }
  fs.fchmodSync(descriptor, mode & PERMISSION_BITS);
}

/** Makes a rename last. Windows and some file systems cannot, and need not. */
function syncFolder(folder: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(folder, "r");
    fs.fsyncSync(descriptor);
  } catch (error) {
    if (!["EISDIR", "EPERM", "EACCES", "EINVAL", "ENOTSUP"].includes(`${(error as NodeJS.ErrnoException).code}`))
      throw error;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}
