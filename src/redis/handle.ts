// One name in Redis: opening it, checking it on every call, reading its shards and clearing it.

import { describeValue } from "../keys/describe.js";
import type { Selection } from "../keys/selection.js";
import { Classes } from "../portable/classes.js";
import { type Argument, type Connection, connectionTo, type Reply } from "./client.js";
import { KeyCodec, type KeyList } from "./key-list.js";
import { escapeName, FORMAT, type Kind, MAX_SHARDS, settingsKeys, shardKeys } from "./layout.js";
import { checkWhole, type RedisCounterOptions, savedBy } from "./options.js";
import { type Piece, Plan } from "./plan.js";
import { accepted, failure } from "./refusal.js";
import { inParallel, type Script, send } from "./send.js";
import { CHECK, END_EPOCH, MARK_READY, OPEN } from "./settings-scripts.js";
import { PREPARE, SIZE, WIPE } from "./shard-scripts.js";

const DEFAULT_SHARDS = 128;
const DEFAULT_ID_SECONDS = 86_400;
const MAX_ID_SECONDS = 2 ** 31 - 1;

export interface Settings {
  readonly shards: number;
  readonly seed: number;
  /** The five that never change, as they are stored. */
  readonly fixed: readonly string[];
}

/** What a call knows of its name, once it has checked the settings. */
export interface Visit extends Settings {
  readonly epoch: string;
}

/** Shares the work among callers and keeps its result, but not its failure. */
function once<Result>(work: () => Promise<Result>): () => Promise<Result> {
  let kept: Promise<Result> | undefined;
  return () => {
    kept ??= work().catch((error) => {
      kept = undefined;
      throw error;
    });
    return kept;
  };
}

export class Handle {
  readonly kind: Kind;
  readonly codec: KeyCodec;
  readonly idSeconds: number;
  readonly #connection: Connection;
  readonly #name: string;
  readonly #escaped: string;
  readonly #by: string;
  readonly #shards: number | undefined;
  readonly #settings: () => Promise<Settings> = once(() => this.#readSettings());
  /** The settings, once every shard and its server have been checked. */
  readonly open: () => Promise<Settings> = once(() => this.#prepareShards());

  constructor(
    caller: string,
    kind: Kind,
    client: unknown,
    name: unknown,
    { shards, idSeconds, classes }: RedisCounterOptions,
    selection?: Selection,
  ) {
    this.#connection = connectionTo(caller, client);
    if (typeof name !== "string" || name === "") {
      throw new TypeError(`${caller}: the name must be a string that is not empty, not ${describeValue(name)}`);
    }
    checkWhole(`${caller}: \`shards\``, shards, MAX_SHARDS);
    checkWhole(`${caller}: \`idSeconds\``, idSeconds, MAX_ID_SECONDS);
    this.kind = kind;
    this.codec = new KeyCodec(new Classes(caller, classes), selection?.layout);
    this.idSeconds = idSeconds ?? DEFAULT_ID_SECONDS;
    this.#name = name;
    this.#escaped = escapeName(name);
    this.#by = savedBy(selection);
    this.#shards = shards;
  }

  /** A script is given no more keys than it needs: while a slot migrates, it waits unless all of them exist. */
  async onSettings(script: Script, keys: number, { fixed }: Pick<Settings, "fixed">, args: Argument[]): Promise<Reply> {
    const names = settingsKeys(this.#escaped).slice(0, keys);
    return accepted(await send(this.#connection, script, names, [...fixed, ...args]));
  }

  async onShard(script: Script, keys: number, { seed, epoch }: Visit, shard: number, args: Argument[]): Promise<Reply> {
    const names = shardKeys(this.#escaped, shard).slice(0, keys);
    return accepted(await send(this.#connection, script, names, [String(seed), epoch, ...args]));
  }

  async #readSettings(): Promise<Settings> {
    const newSeed = crypto.getRandomValues(new Uint32Array(1))[0];
    const proposed = [FORMAT, this.kind, this.#by, this.#shards ?? DEFAULT_SHARDS, newSeed].map(String);
    const fixed = (await this.onSettings(OPEN, 1, { fixed: proposed }, [])).map(String);
    const [format, kind, by, shards, seed] = fixed;
    if (format !== String(FORMAT)) {
      throw new Error(
        `it is stored in format ${format || "unknown"}, and this keywise reads ${FORMAT}; upgrade keywise`,
      );
    }
    if (kind !== this.kind) throw new TypeError(`that name holds a ${kind}; choose another name`);
    if (by !== this.#by) throw new TypeError(`its \`by\` was ${by} when it was first used, and is now ${this.#by}`);
    if (this.#shards !== undefined && shards !== String(this.#shards)) {
      throw new TypeError(`it has ${shards} shards, not ${this.#shards}; they are fixed when a name is first used`);
    }
    return { shards: Number(shards), seed: Number(seed), fixed };
  }

  async #prepareShards(): Promise<Settings> {
    const settings = await this.#settings();
    const [epoch, ready] = await this.onSettings(CHECK, 1, settings, []);
    const visit = { ...settings, epoch: String(epoch) };
    await inParallel(settings.shards, (shard) => this.onShard(PREPARE, 2, visit, shard, [String(ready)]));
    if (String(ready) !== "1") await this.onSettings(MARK_READY, 1, settings, []);
    return settings;
  }

  async #visitWith(settings: Settings): Promise<Visit> {
    const [epoch] = await this.onSettings(CHECK, 1, settings, []);
    return { ...settings, epoch: String(epoch) };
  }

  async visit(): Promise<Visit> {
    return this.#visitWith(await this.open());
  }

  /** The error for `caller` to throw. */
  failure(caller: string, cause: unknown, id?: string): Error {
    return failure(`${caller} on the Redis ${this.kind} ${JSON.stringify(this.#name)}`, cause, id);
  }

  async read<Result>(caller: string, work: (visit: Visit) => Promise<Result>): Promise<Result> {
    try {
      return await work(await this.visit());
    } catch (error) {
      throw this.failure(caller, error);
    }
  }

  /** Returns each piece's reply, which is `undefined` where the shard counts as empty. */
  lookUp(caller: string, script: Script, keys: KeyList): Promise<[Plan, (Uint8Array | undefined)[]]> {
    return this.read(caller, async (visit) => {
      const plan = new Plan(keys, visit.seed, visit.shards);
      const replies: (Uint8Array | undefined)[] = [];
      await inParallel(plan.pieces.length, async (number) => {
        const piece = plan.pieces[number] as Piece;
        [replies[number]] = await this.onShard(script, 2, visit, piece.shard, [plan.packed(piece)]);
      });
      return [plan, replies];
    });
  }

  async shardSizes(visit: Visit): Promise<number[]> {
    const sizes: number[] = [];
    await inParallel(visit.shards, async (shard) => {
      const [size = 0] = await this.onShard(SIZE, 2, visit, shard, [this.kind === "set" ? "SCARD" : "HLEN"]);
      sizes[shard] = Number(String(size));
    });
    return sizes;
  }

  size(): Promise<number> {
    return this.read("size", async (visit) => (await this.shardSizes(visit)).reduce((sum, size) => sum + size));
  }

  /** It does not check the shards first, since it is also the way to replace lost ones. */
  async clear(): Promise<void> {
    try {
      const before = await this.#visitWith(await this.#settings());
      const [epoch] = await this.onSettings(END_EPOCH, 3, before, [before.epoch]);
      const after = { ...before, epoch: String(epoch) };
      await inParallel(after.shards, (shard) => this.onShard(WIPE, 3, after, shard, []));
    } catch (error) {
      throw this.failure("clear", error);
    }
  }
}
