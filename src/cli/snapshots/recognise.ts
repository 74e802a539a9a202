import { Unreadable } from "../../input/input.js";
import { gunzipped } from "../../input/text/gzip.js";
import { couldStartWith, withHead } from "../../input/text/head.js";
import { MAGIC } from "../../snapshot/magic.js";
import type { FileInput } from "../files/file-input.js";

/** Enough to tell a snapshot, even one whose line ends a copy has changed, from any text. */
const MARK = MAGIC.slice(0, 4);
/** What shows a snapshot whose first bytes are lost or damaged: the rest of its magic, near the start. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: the magic has one
const REST_OF_MAGIC = /^.{0,6}\r\n\x1a\n|^.{1,3}KWS\r?\n\x1a/s;
const HEAD_BYTES = 10;

const verdicts = new WeakMap<FileInput, boolean>();

/** By its content, which may be gzip. */
export async function isSnapshot(input: FileInput): Promise<boolean> {
  const verdict = verdicts.get(input) ?? (await startsWithMark(input));
  verdicts.set(input, verdict);
  return verdict;
}

async function startsWithMark(input: FileInput): Promise<boolean> {
  const isEnough = (head: Uint8Array): boolean => head.length >= HEAD_BYTES;
  try {
    for await (const head of withHead(gunzipped(input.peek().open()), isEnough)) {
      const front = String.fromCharCode(...head.subarray(0, HEAD_BYTES));
      const isCut =
        /\.kw(\.gz)?$/i.test(input.name) &&
        (front.length < MARK.length ? couldStartWith(head, MARK) : front[0] === MARK[0]);
      return front.startsWith(MARK) || REST_OF_MAGIC.test(front) || isCut;
    }
  } catch (error) {
    // Reading it as text will say so, with the place.
    if (!(error instanceof Unreadable)) throw error;
  }
  return false;
}
