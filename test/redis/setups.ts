// Runs tests with both clients, on one server and on a cluster.

import { afterAll, beforeAll, describe, onTestFinished } from "vitest";
import { LocalServer, startCluster } from "../../examples/local-redis.js";
import { connect, disconnect } from "./clients.js";
import { Relay } from "./relay.js";

export const LIBRARIES = ["node-redis", "ioredis"];
let names = 0;

export const freshName = () => `name-${names++}`;
export const range = (length, from = 0) => Array.from({ length }, (_, i) => from + i);
export const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

export async function collect(iterable) {
  const all = [];
  for await (const item of iterable) all.push(item);
  return all;
}

/** The error of a promise that has to reject. */
export function errorOf(promise) {
  return promise.then(
    () => Promise.reject(new Error("it did not reject")),
    (error) => error,
  );
}

export class Setup {
  nodes = [];

  constructor(library) {
    this.library = library;
  }

  get address() {
    return { library: this.library, ports: this.nodes.map(({ port }) => port) };
  }

  /** The client is closed when the test ends. */
  async connect(options, whenDone = onTestFinished) {
    const client = await connect({ ...this.address, ...options });
    whenDone(() => disconnect(client));
    return client;
  }

  async relay(whenDone = onTestFinished) {
    const relay = await Relay.before(this.address.ports);
    whenDone(() => relay.close());
    return relay;
  }

  everywhere(...words) {
    return Promise.all(this.nodes.map((node) => node.command(...words)));
  }

  /** A command on whichever node has its key. */
  async onKey(command, key, ...rest) {
    return (await this.nodeOf(key)).command(command, key, ...rest);
  }

  async nodeOf(key) {
    const answers = await Promise.allSettled(this.nodes.map((node) => node.command("EXISTS", key)));
    return this.nodes[answers.findIndex(({ status }) => status === "fulfilled")];
  }

  async redisKeys(pattern) {
    return (await this.everywhere("KEYS", pattern)).flat().sort();
  }
}

export function onEverySetup(define, { flags = [], places = ["one server", "a cluster"] } = {}) {
  const nodesOf = {};
  beforeAll(async () => {
    for (const place of places) {
      nodesOf[place] = place === "a cluster" ? await startCluster(flags) : [await LocalServer.start(flags)];
    }
  });
  afterAll(() => Promise.all(Object.values(nodesOf).flatMap((nodes) => nodes.map((node) => node.stop()))));

  for (const place of places) {
    for (const library of LIBRARIES) {
      describe(`${library} on ${place}`, () => {
        const setup = Object.assign(new Setup(library), { place });
        beforeAll(() => {
          setup.nodes = nodesOf[place];
        });
        define(setup);
      });
    }
  }
}
