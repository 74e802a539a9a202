// A client in a process of its own, on the built package. It says when it is connected, and answers one message.

import { once } from "node:events";
// The package.json in this folder keeps Node from finding keywise by its name.
import { RedisCounter, RedisSet } from "../../dist/redis.js";
import { connect, disconnect } from "./clients.js";

const client = await connect(JSON.parse(process.argv[2]));
process.send("connected");
const [calls] = await once(process, "message");
const handles = new Map();
const answers = [];
for (const { name, by, method, items, id } of calls) {
  if (!handles.has(name)) {
    handles.set(name, method === "addAll" ? new RedisCounter(client, name) : new RedisSet(client, name, { by }));
  }
  answers.push(await handles.get(name)[method](items, { id }));
}
disconnect(client);
process.send(answers, () => process.disconnect());
