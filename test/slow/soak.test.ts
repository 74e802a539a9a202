// 100M random operations against a plain model: a native Map from each key's number to its value.

import { Counter, dataclass, field, HashMap, HashSet } from "keywise";
import { expect, test } from "vitest";
import { randomBelow } from "../support/keys.js";

const OPERATIONS = 100e6;
const OPERATIONS_PER_LIFE = 1e6;

class Tag {
  constructor(id) {
    this.id = id;
  }
  equals(other) {
    return other instanceof Tag && other.id === this.id;
  }
  hashCode() {
    return this.id >> 4;
  }
}

class Cell extends dataclass({ id: field(), kind: field({ default: "cell" }) }, { frozen: true }) {}

/** Each makes a fresh key for a number, and reads the number back. */
const DATA_FORMS = [
  [(id) => id, (key) => key],
  [(id) => id + 0.5, (key) => key - 0.5],
  [(id) => `k${id}`, (key) => Number(key.slice(1))],
  [(id) => `${"ż".repeat(id % 150)}:${id}`, (key) => Number(key.split(":")[1])],
  [(id) => [id >> 8, id & 255], ([high, low]) => (high << 8) + low],
  [(id) => (Math.random() < 0.5 ? { id, kind: "o" } : { kind: "o", id }), (key) => key.id],
  [(id) => new Cell({ id }), (key) => key.id],
];
const ALL_FORMS = [
  ...DATA_FORMS,
  [(id) => new Tag(id), (key) => key.id],
  [(id) => [new Tag(id), null], ([tag]) => tag.id],
];

/** The three collections as maps from a key to a number. */
const FACES = [
  {
    make: (options) => new HashMap(undefined, options),
    write: (map, key, value) => map.set(key, value),
    read: (map, key) => map.get(key),
    written: (_old, value) => value,
  },
  {
    make: (options) => new Counter(undefined, options),
    write: (counter, key, value) => counter.add(key, value),
    read: (counter, key) => counter.get(key) || undefined,
    written: (old, value) => (old ?? 0) + value,
  },
  {
    make: (options) => new HashSet(undefined, options),
    write: (set, key) => set.add(key),
    read: (set, key) => (set.has(key) ? 1 : undefined),
    written: () => 1,
  },
];

/** One collection from birth to a last full comparison. Returns the first difference. */
function live(seed) {
  const random = randomBelow(seed);
  const { make, write, read, written } = FACES[seed % FACES.length];
  const forms = random(4) === 0 ? ALL_FORMS : DATA_FORMS;
  const range = [8, 300, 10_000, 400_000][random(4)];
  const keyOf = (id) => forms[id % forms.length][0](id);
  const isKeyOf = (key, id) => forms[id % forms.length][1](key) === id;
  const collection = make({ copyKeys: random(2) === 0 });
  const model = new Map();
  let [ours, theirs] = [collection.keys(), model.keys()];

  for (let done = 0; done < OPERATIONS_PER_LIFE; ) {
    // Runs of one operation reach the queue and the compactions; short ones mix them.
    const operation = random(8);
    const length = Math.min(1 + random(random(50) === 0 ? 20_000 : 4), OPERATIONS_PER_LIFE - done);
    for (const end = done + length; done < end; done++) {
      const id = random(range);
      if (operation < 3) {
        const value = 1 + random(100);
        write(collection, keyOf(id), value);
        model.set(id, written(model.get(id), value));
      } else if (operation < 5) {
        if (collection.delete(keyOf(id)) !== model.delete(id)) return `delete at ${done}`;
      } else if (operation < 7) {
        if (read(collection, keyOf(id)) !== model.get(id)) return `read at ${done}`;
      } else {
        const [mine, expected] = [ours.next(), theirs.next()];
        if (mine.done !== expected.done || !(mine.done || isKeyOf(mine.value, expected.value)))
          return `next at ${done}`;
        if (mine.done) [ours, theirs] = [collection.keys(), model.keys()];
      }
    }
    if (random(3) === 0 && collection.size !== model.size) return `size at ${done}`;
    if (random(5000) === 0) for (const cleared of [collection, model]) cleared.clear();
  }
  const keys = [...collection.keys()];
  const same = [...model].every(([id, value], i) => isKeyOf(keys[i], id) && read(collection, keys[i]) === value);
  return same && keys.length === model.size ? undefined : "contents at the end";
}

test("100M random operations agree with the model", async () => {
  for (let seed = 1; seed <= OPERATIONS / OPERATIONS_PER_LIFE; seed++) {
    expect(live(seed), `seed ${seed}`).toBeUndefined();
    // Lets finalizers run, so that later collections reuse freed memory.
    await new Promise((resolve) => setTimeout(resolve));
  }
});
