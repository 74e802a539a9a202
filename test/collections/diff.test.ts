import { diff } from "keywise";
import { expect, test } from "vitest";
import { randomBelow, range, SEED } from "../support/keys.js";

test.for([20, 3000])("diff of %i items reports exactly the edits", (length) => {
  const below = randomBelow(SEED + length);
  const before = range(length, (id) => ({
    shop: `s${id % 3}`,
    id,
    n: [1, NaN][below(2)],
    tags: below(9) ? null : [id],
    at: 1,
  }));
  const removed = before.filter(() => below(8) === 0);
  const edits = [({ n, ...rest }) => rest, (item) => ({ ...item, more: undefined }), (item) => ({ ...item, n: "1" })];
  const pairs = before
    .filter((item) => !removed.includes(item))
    .reverse()
    .map((old) => {
      const same = below(4) ? { ...old, at: 2 } : Object.fromEntries(Object.entries(structuredClone(old)).reverse());
      const edit = edits[below(12)];
      return [old, edit?.(same) ?? same, edit !== undefined];
    });
  const added = range(5, (i) => ({ shop: "s9", id: i }));
  const result = diff(before, new Set([...added, ...pairs.map(([, item]) => item)]), {
    by: ["shop", "id"],
    ignore: ["at"],
  });
  expect(result).toEqual({
    added,
    removed,
    changed: pairs.filter(([, , isEdited]) => isEdited).map((pair) => pair.slice(0, 2)),
  });
  expect(result.added[0]).toBe(added[0]);
});

test("a repeated key names itself and both indexes", () => {
  const twice = [{ id: 1 }, { id: 7, v: "x" }, { id: 7, v: "y" }];
  expect(() => diff(twice, [], "id")).toThrow(
    new RangeError("diff: `before` has the key 7 at both index 1 and index 2"),
  );
  expect(() => diff([{ id: 2 }], twice, ["id"])).toThrow("`after` has the key { id: 7 } at both index 1 and index 2");
});

test("an item with no fields is refused, since any two would be equal", () => {
  class Hidden {
    get id() {
      return 1;
    }
  }
  expect(() => diff([new Hidden()], [new Hidden()], "id")).toThrow(TypeError);
  expect(() => diff([], [new Map()], (map) => map.size)).toThrow("has none");
});

test("fields compare under `instances`", () => {
  class Money {
    cents = 5;
  }
  const [before, after] = range(2, () => [{ id: 1, price: new Money(), tags: [new Set([1])] }]);
  expect(diff(before, after, "id").changed).toHaveLength(1);
  expect(diff(before, after, { by: "id", instances: "value" }).changed).toEqual([]);
});

test("without `by`, whole items are matched with their multiplicity", () => {
  expect(diff([..."abaa"], [..."babc"])).toEqual({ added: ["b", "c"], removed: ["a", "a"], changed: [] });
  expect(diff([{ a: 1, t: 1 }], [{ a: 1, t: 2 }], { ignore: "t" })).toEqual({ added: [], removed: [], changed: [] });
});

test("`instances` decides for an object that has `equals` and no `hashCode`", () => {
  class Entity {
    constructor(name) {
      this.name = name;
    }
    equals() {
      return true;
    }
  }
  const changes = (a, b, instances) => diff([{ id: 1, v: a }], [{ id: 1, v: b }], { by: "id", instances }).changed;
  expect(changes([new Entity("a")], [new Entity("b")], "value")).toHaveLength(1);
  expect(changes(new Entity("a"), new Entity("A"), (entity) => entity.name.toLowerCase())).toHaveLength(0);
  expect(changes(new Entity("a"), new Entity("b"), undefined)).toHaveLength(0);
  expect(changes(new Set([1]), new Set([1]), "value")).toHaveLength(0);
});
