// Why a call failed, in words.

import type { Reply } from "./client.js";
import { messageOf } from "./send.js";

const WORDING: Record<string, (detail: string) => string> = {
  gone: () => "its settings in Redis are gone or have changed, as after FLUSHALL; make a new handle to go on",
  lost: () =>
    "a shard is missing, or is left from an earlier use of the name, so a server has lost data; restore it, or " +
    "clear() to start afresh",
  emptied: () =>
    "a shard's keys are gone, as after eviction, so a server has lost data; restore it, or clear() to start afresh",
  evicts: (policy) =>
    `a server has maxmemory with the policy ${policy}, so it may drop keys unasked; set maxmemory-policy to noeviction`,
  taken: () => "this id was used for a call with other content; nothing has changed",
  late: () =>
    "the id expired before the call finished, and a part may be applied; raise `idSeconds`, and check the servers' clocks",
  heavy: () => "the counts of one shard would add up to 2^79, from where their sum is rounded; use more `shards`",
  cleared: () => "it was cleared again and again during the call",
};

/** A script's "no". */
export class Refusal extends Error {
  readonly word: string;
  readonly detail: Buffer | undefined;

  constructor(word: string, detail: Buffer | undefined) {
    super(WORDING[word]?.(String(detail)) ?? word);
    this.word = word;
    this.detail = detail;
  }

  static is(error: unknown, word: string): error is Refusal {
    return error instanceof Refusal && error.word === word;
  }
}

/** The results after a reply's "ok". */
export function accepted(reply: unknown): Reply {
  // Text has lost bytes by now, and would be read as other keys and other answers.
  if (!Array.isArray(reply) || reply.length === 0 || !reply.every(Buffer.isBuffer)) {
    throw new TypeError(
      "the client's reply is not a list of Buffers; give the client itself, not a pipeline or one that changes replies",
    );
  }
  const [status, ...results] = reply;
  if (String(status) === "ok") return results;
  throw new Refusal(String(status), results[0]);
}

/** A new error for each call, since calls can share one cause. `where` names the call and the collection. */
export function failure(where: string, cause: unknown, id?: string): Error {
  const Kind = cause instanceof RangeError ? RangeError : cause instanceof TypeError ? TypeError : Error;
  const isFinal = cause instanceof Refusal || Kind !== Error;
  const advice = id === undefined || isFinal ? "" : `; to finish the call, repeat it with the id ${JSON.stringify(id)}`;
  const error = new Kind(`${where}: ${messageOf(cause)}${advice}`, cause instanceof Refusal ? {} : { cause });
  return id === undefined ? error : Object.assign(error, { id });
}
