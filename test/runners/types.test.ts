import { readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, test } from "vitest";
import { installPacked, scratchFolder } from "../support/install.js";
import { installed, node } from "./project.js";

const folder = scratchFolder();

const LIBRARY = `
  import { Counter, dataclass, field, HashSet } from "keywise";
  import { RedisCounter, RedisSet, type RedisClient } from "keywise/redis";
  import { deserialize, serialize } from "keywise/snapshot";
  import { countStream } from "keywise/stream";
  export class Owner extends dataclass({ id: field<number>() }, { frozen: true }) {}
  export const owners = deserialize<HashSet<Owner>>(serialize(new HashSet<Owner>()));
  export const counted: Promise<Counter<string>> = countStream<string>([new Uint8Array(1)]);
  export const shared = (client: RedisClient) => [new RedisSet(client, "a"), new RedisCounter(client, "b")];
  // @ts-expect-error: id is required
  new Owner({});`;

const APPLICATION = `
  import type { HashSet } from "keywise";
  import { type Owner, owners } from "./library.cjs";
  export const same: HashSet<Owner> = owners;`;

beforeAll(() => {
  installPacked(folder);
  for (const extension of ["ts", "cts", "mts"]) writeFileSync(join(folder, `library.${extension}`), LIBRARY);
  writeFileSync(join(folder, "application.mts"), APPLICATION);
});
afterAll(() => rmSync(folder, { recursive: true }));

test.concurrent("@arethetypeswrong/cli finds no problem", async ({ expect }) => {
  const tarball = readdirSync(folder).find((name) => /^keywise-.*\.tgz$/.test(name));
  const { failed, output } = await node(folder, [installed("@arethetypeswrong/cli/dist/index.js"), tarball]);
  expect(failed, output).toBe(false);
  expect(output).toContain("No problems found");
});

test.concurrent.for([
  ["node10", "commonjs", ["library.ts"]],
  ["node16", "node16", ["library.cts", "library.mts", "application.mts"]],
  ["bundler", "esnext", ["library.ts"]],
])(
  "TypeScript 5 resolves as %s, with neither Node's types nor the DOM's",
  async ([resolution, module, files], { expect }) => {
    const flags = `--strict --declaration --target es2022 --lib es2022 --outDir ${resolution}`.split(" ");
    const command = [installed("typescript5/bin/tsc"), ...flags, "--module", module, "--moduleResolution", resolution];
    expect(await node(folder, [...command, ...files])).toEqual({ failed: false, output: "" });
  },
);
