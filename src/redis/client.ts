// The user's client, seen as one thing: a way to run a script and get bytes back.

import { describeType } from "../keys/describe.js";

type Method = (...given: never[]) => unknown;

/** A connected client of node-redis or ioredis, for one server or a cluster. */
export type RedisClient = { evalSha: Method } | { callBuffer: Method };

export type Argument = string | Buffer;
/** Every script returns a list of strings, which is the one reply that all clients and both protocols give alike. */
export type Reply = Buffer[];

export interface Connection {
  /** `script` is the source for "eval", and its SHA-1 for "evalSha". */
  run(command: "eval" | "evalSha", script: string, keys: string[], args: Argument[]): Promise<unknown>;
  /** Whether the client has been closed, or has given up reconnecting. */
  isClosed(): boolean;
}

type Send = (...given: unknown[]) => Promise<unknown>;

interface IoRedis {
  evalBuffer: Send;
  evalshaBuffer: Send;
  status: string;
}

interface NodeRedis {
  eval: Send;
  evalSha: Send;
  sendCommand: Send;
  withTypeMapping?(mapping: object): NodeRedis;
  withCommandOptions(options: object): NodeRedis;
  commandOptions?: { typeMapping?: object };
  options?: { legacyMode?: boolean };
  getSlotMaster?: unknown;
  isOpen?: boolean;
}

/** node-redis names each type of reply by its first byte in the protocol. */
const BULK_STRING = "$".charCodeAt(0);

export function connectionTo(caller: string, client: unknown): Connection {
  const candidate = client as Partial<IoRedis & NodeRedis> | null | undefined;
  if (typeof candidate?.evalshaBuffer === "function") return throughIoRedis(client as IoRedis);
  if (typeof candidate?.evalSha === "function" && typeof candidate.sendCommand === "function") {
    refuseLegacyMode(caller, client as NodeRedis);
    const run = runnerOf(client as NodeRedis);
    return { run: "acquire" in candidate ? staggered(run) : run, isClosed: () => candidate.isOpen === false };
  }
  throw new TypeError(`${caller} needs a client of node-redis or ioredis, not ${describeType(client)}`);
}

function throughIoRedis(client: IoRedis): Connection {
  return {
    run: (command, script, keys, args) =>
      client[command === "eval" ? "evalBuffer" : "evalshaBuffer"](script, keys.length, ...keys, ...args),
    isClosed: () => client.status === "end",
  };
}

/** Legacy mode answers by callback, and without one it throws its errors at the user's client. */
function refuseLegacyMode(caller: string, client: NodeRedis): void {
  const refusal = `${caller} cannot use node-redis in legacy mode; give it`;
  if (client.options?.legacyMode && "v4" in client) throw new TypeError(`${refusal} \`client.v4\``);
  // The class is not known by its name, which a bundler may change.
  if ("pushArguments" in Object(client.constructor)) {
    throw new TypeError(`${refusal} the client that \`legacy()\` was called on`);
  }
}

function runnerOf(client: NodeRedis): Connection["run"] {
  if (client.withTypeMapping === undefined) {
    // Version 4. Its cluster wants to be told the key to route by, and that the command may write.
    const route = (keys: string[]): unknown[] => (client.getSlotMaster === undefined ? [] : [keys[0], false]);
    return (...call) => client.sendCommand(...route(call[2]), wordsOf(...call), { returnBuffers: true });
  }
  const typeMapping = { [BULK_STRING]: Buffer };
  const isSentinel = "commandOptions" in client;
  if (isSentinel && client.withCommandOptions({ typeMapping }).commandOptions?.typeMapping !== typeMapping) {
    // Version 5, where `withTypeMapping` changes a Sentinel itself, and does nothing on its lease.
    return (...call) => client.sendCommand(false, wordsOf(...call), { ...client.commandOptions, typeMapping });
  }
  const binary = client.withTypeMapping(typeMapping);
  // Unlike `sendCommand`, these methods apply the `keyPrefix` of version 6.
  return (command, script, keys, args) => binary[command](script, { keys, arguments: args });
}

let lastStart: Promise<void> | undefined;

/**
 * Commands that reach an older Sentinel at the same moment each take a lease, and it never gets those back. Two
 * microtasks apart, they share the first one's.
 */
function staggered(run: Connection["run"]): Connection["run"] {
  return (...call) => {
    lastStart = Promise.resolve(lastStart).then().then();
    return lastStart.then(() => run(...call));
  };
}

function wordsOf(command: string, script: string, keys: string[], args: Argument[]): Argument[] {
  return [command.toUpperCase(), script, String(keys.length), ...keys, ...args];
}
