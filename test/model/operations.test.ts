import assert from "node:assert/strict";
import fc from "fast-check";
import { Counter, HashMap, HashSet } from "keywise";
import { test } from "vitest";
import { check, pool } from "../support/keys.js";
import { ReferenceMap, same } from "../support/reference.js";

const ACTIONS = [
  ...Array(8).fill("write"),
  ...Array(4).fill("delete"),
  ...[
    "burst",
    "burst",
    "read",
    "read",
    "update",
    "step",
    "step",
    "restart",
    "many",
    "lookUpMany",
    "purge",
    "clone",
    "clear",
  ],
];
const steps = fc.array(fc.tuple(fc.constantFrom(...ACTIONS), fc.nat(999)), { maxLength: 150, size: "max" });

// How each collection spells the same few operations, and what its model stores.
const FACES = {
  HashMap: {
    make: (options) => new HashMap(null, options),
    write: (map, key, n) => map.set(key, n),
    writeMany: (map, keys, n) => map.setAll(keys.map((key) => [key, n])),
    update: (map, key, n) => map.update(key, () => n),
    next: (_old, n) => n,
    read: (map, key) => map.get(key),
  },
  HashSet: {
    make: (options) => new HashSet(null, options),
    write: (set, key) => set.add(key),
    writeMany: (set, keys) => set.addAll(keys),
    update: (set, key) => set.intern(key),
    next: () => true,
    read: (set, key) => set.has(key) || undefined,
  },
  Counter: {
    make: (options) => new Counter(null, options),
    write: (counter, key, n) => counter.add(key, n),
    writeMany: (counter, keys) => counter.addAll(keys),
    update: (counter, key, n) => counter.set(key, counter.get(key) + n),
    next: (old, n) => (old ?? 0) + n,
    read: (counter, key) => (counter.has(key) ? counter.get(key) : undefined),
  },
};

const MODES = {
  "keeping keys": { options: { copyKeys: false }, keeps: true },
  "copying keys": { options: { copyKeys: true }, keeps: false },
  "by a function": { options: { by: (item) => item.key }, keeps: true, wrap: true },
  "by fields": { options: { by: ["key", "fixed"] }, keeps: true, wrap: true, nested: true },
};

function run(name, { options, keeps, wrap, nested }, recipes, actions) {
  const face = FACES[name];
  const model = new ReferenceMap(wrap ? (item) => (nested ? [item.key] : item.key) : undefined);
  let collection = face.make(options);
  let iterators = [];
  const keyNumber = (n) => {
    const key = recipes[n % recipes.length]();
    return wrap ? { key, fixed: 1, other: n } : key;
  };
  const keysFrom = (n) => Array.from({ length: n % 150 }, (_, i) => keyNumber(n + i * i));
  const note = (key, n) => model.set(key, face.next(model.find(key)?.value, n));
  const assertEntry = ([key, value], [expectedKey, expectedValue]) => {
    if (keeps) assert.equal(key, expectedKey);
    else assert.ok(same(key, expectedKey));
    if (name !== "HashSet") assert.equal(value, expectedValue);
  };

  for (const [action, n] of actions) {
    const key = keyNumber(n);
    if (action === "write" || action === "update") {
      face[action](collection, key, n);
      note(key, n);
    } else if (action === "burst") {
      for (const each of keysFrom(n)) {
        face.write(collection, each, n);
        note(each, n);
      }
    } else if (action === "many") {
      const keys = keysFrom(n);
      face.writeMany(collection, keys, 1);
      for (const each of keys) note(each, 1);
    } else if (action === "read") {
      assert.equal(face.read(collection, key), model.find(key)?.value);
      assert.equal(collection.size, model.size);
      assert.ok(same(collection.getKey(key), model.find(key)?.key));
    } else if (action === "lookUpMany") {
      const keys = keysFrom(n);
      assert.deepEqual(
        [...collection.hasEach(keys)],
        keys.map((each) => (model.find(each) ? 1 : 0)),
      );
    } else if (action === "delete" || action === "purge") {
      for (const each of action === "delete" ? [key] : keysFrom(n))
        assert.equal(collection.delete(each), model.delete(each));
    } else if (action === "restart") {
      iterators = [[collection.entries(), model[Symbol.iterator]()], ...iterators.slice(0, 2)];
    } else if (action === "step" && iterators.length > 0) {
      const [actual, expected] = iterators[n % iterators.length].map((iterator) => iterator.next());
      assert.equal(actual.done, expected.done);
      if (!expected.done) assertEntry(actual.value, expected.value);
    } else if (action === "clone" && n % 3 === 0) {
      const original = collection;
      collection = original.clone();
      assert.ok(collection.equals(original));
      original.clear();
      iterators = [];
    } else if (action === "clear" && n % 3 === 0) {
      collection.clear();
      model.clear();
    }
  }
  for (const [actual, expected] of [...iterators, [collection.entries(), model]]) {
    const [rest, expectedRest] = [[...actual], [...expected]];
    assert.equal(rest.length, expectedRest.length);
    for (const [i, entry] of rest.entries()) assertEntry(entry, expectedRest[i]);
  }
  assert.deepEqual(collection.mutatedKeys(), []);
}

for (const name of Object.keys(FACES)) {
  test.each(Object.keys(MODES))(`${name} follows the model, %s`, (mode) => {
    check(20, pool, steps, (recipes, actions) => run(name, MODES[mode], recipes, actions));
  });
}
